"""What a rank does with a slot, and how it saves the outcome: one way for pieces, one for units."""

import math
import socket
import threading
import time
from collections.abc import Mapping
from pathlib import Path

from cgolay_hpc.engines.interface import Engine, Plan
from cgolay_hpc.store import disk
from cgolay_hpc.store.identity import PlanIdentity, Search
from cgolay_hpc.store.ledger import Ledger, Origin, Span
from cgolay_hpc.store.lists import Lists, write_pieces
from cgolay_hpc.store.shards import write_shard
from cgolay_hpc.store.slots import Part, stride

SHARD_BYTES = 1 << 20


class PieceJournal:
    def __init__(self, engine: Engine, folder: Path, search: Search) -> None:
        self._engine, self._folder, self._search = engine, folder, search
        self._stride = stride(engine.pieces)
        self._unsaved: dict[int, Lists] = {}
        self._lock = threading.Lock()

    def run(self, slot: int) -> None:
        began = time.thread_time()
        arrays = self._engine.preprocess(slot * self._stride % self._engine.pieces)
        with self._lock:
            self._unsaved[slot] = Lists(arrays, time.thread_time() - began)

    def save(self) -> None:
        with self._lock:
            pieces, self._unsaved = self._unsaved, {}
        if pieces:
            write_pieces(self._folder, self._search, pieces)


class UnitJournal:
    """Keeps one shard up to date until it is full, and then starts another."""

    def __init__(
        self,
        plan: Plan,
        identity: PlanIdentity,
        folder: Path,
        part: Part,
        origin: Origin,
        rank: int,
        residue_version: int,
    ) -> None:
        self._plan, self._identity, self._stride = plan, identity, stride(identity.units)
        self._folder, self._part, self._origin, self._rank = folder, part, origin, rank
        self._host, self._residue_version = socket.gethostname(), residue_version
        self._lock = threading.Lock()
        self._unsaved_seconds: Mapping[str, float] = {}
        self._start_shard()

    def _start_shard(self) -> None:
        self._ledger = Ledger(self._identity, [self._origin])
        self._span: Span | None = None
        self._path: Path | None = None
        self._saved = True

    def charge(self, stage: str, seconds: float) -> None:
        """Record processor time that was spent outside any unit."""
        self._unsaved_seconds = {stage: seconds}

    def run(self, slot: int) -> None:
        began, clock = time.time(), time.thread_time()
        result = self._plan.run(slot * self._stride % self._identity.units)
        spent = time.thread_time() - clock
        with self._lock:
            span = self._span
            if span is None or span.stop != slot:
                span = Span(
                    self._origin.job, self._rank, slot, slot, began, began, self._unsaved_seconds
                )._replace(host=self._host, residue_version=self._residue_version)
                self._unsaved_seconds = {}
            seconds = dict(span.seconds)
            rest = max(0.0, spent - sum(result.seconds.values()))
            for stage, more in (
                *result.seconds.items(),
                ("other" if result.seconds else "search", rest),
            ):
                seconds[stage] = seconds.get(stage, 0.0) + more
            self._ledger.add_pairs(result.pairs, slot)
            self._ledger.add_tallies(slot, result.tallies)
            self._ledger.milliseconds[slot] = math.ceil(
                1000 * max(spent, sum(result.seconds.values()))
            )
            # Last, because the span is the claim that the slot's pairs are here.
            self._span = span._replace(stop=slot + 1, ended=time.time(), seconds=seconds)
            self._ledger.add_span(self._span)
            self._saved = False

    def save(self) -> None:
        with self._lock:
            if self._saved:
                return
            path = write_shard(self._folder, self._ledger, f"rank{self._rank}", self._part)
            if self._path:
                disk.remove(self._path)
            self._path, self._saved = path, True
            if self._ledger.size >= SHARD_BYTES:
                self._start_shard()
