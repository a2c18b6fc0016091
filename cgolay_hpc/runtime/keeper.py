"""Rank 0's care of the run folder: what is left to do, what is damaged, and when to reduce."""

import time
from collections.abc import Callable, Iterable
from pathlib import Path

from cgolay_hpc.engines.interface import Engine
from cgolay_hpc.errors import InputError
from cgolay_hpc.store import lists, manifest, result, shards, slots
from cgolay_hpc.store.atomic import SET_ASIDE, set_aside
from cgolay_hpc.store.identity import Cut, Search
from cgolay_hpc.store.ledger import Ledger
from cgolay_hpc.store.lists import Lists
from cgolay_hpc.store.reading import State
from cgolay_hpc.store.sealed import BadFileError
from cgolay_hpc.store.slots import Part


def search_of(engine: Engine) -> Search:
    return Search(engine.length, engine.name, engine.paper, engine.revision)


class Keeper:
    """Only rank 0 calls these methods. Making a keeper does nothing."""

    def __init__(
        self, engine: Engine, folder: Path, part: Part, note: Callable[[str], None]
    ) -> None:
        self._engine, self._folder, self._part, self._note = engine, folder, part, note
        self._search = search_of(engine)
        self._manifest = manifest.Manifest(self._search)
        self._ledger: Ledger | None = None
        self._result: result.Result | None = None
        self.lists: Lists | None = None
        self.todo: list[range] = []
        """The slots, of pieces or of units, that the last call found missing."""

    @property
    def state(self) -> State:
        return State(self._manifest, self._ledger, self._result, [])

    def _discard(self, errors: Iterable[BadFileError]) -> None:
        for error in errors:
            self._note(f"{error}; moved to {self._folder / SET_ASIDE}")
            set_aside(self._folder, error.path)

    def open(self) -> bool:
        """Claim the folder, and say whether there is work to do."""
        self._manifest, bad = manifest.claim(self._folder, self._search)
        for error in bad:
            self._note(f"{error}; replaced")
        try:
            self._result = result.load_result(self._folder, self._search)
        except BadFileError as error:
            self._discard([error])
        if self._result and self._result.cut != self._manifest.cut:
            self._record(self._result.cut, self._result.seconds.get("preprocess", 0.0))
        return self.find_units() if self._manifest.cut else True

    def find_pieces(self) -> bool:
        """Say whether preprocessing is left to do. If not, `lists` holds the folder's lists."""
        count = self._engine.pieces
        if count == 0:
            self.lists = Lists(self._engine.merge([]), 0.0)
        elif not self._load_lists():
            pieces = lists.load_pieces(self._folder, self._search)
            self.todo = slots.missing(range(count), (range(slot, slot + 1) for slot in pieces))
            if not self.todo:
                lists.write_lists(self._folder, self._search, self._merge(pieces))
            # Another job may have been first, and its lists then stand.
            self._load_lists()
        return self.lists is None

    def _merge(self, pieces: dict[int, Lists]) -> Lists:
        began, count = time.thread_time(), len(pieces)
        seconds = sum(piece.seconds for piece in pieces.values())
        stride = slots.stride(count)
        in_order = sorted(pieces, key=lambda slot: slot * stride % count)
        arrays = self._engine.merge([pieces.pop(slot).arrays for slot in in_order])
        return Lists(arrays, seconds + time.thread_time() - began)

    def _load_lists(self) -> bool:
        try:
            self.lists = lists.load_lists(self._folder, self._search)
        except BadFileError as error:
            self._discard([error])
        if self.lists:
            lists.remove_pieces(self._folder)
        return self.lists is not None

    def adopt(self, cut: Cut, preprocess_seconds: float) -> bool:
        """Record the plan, and say whether there is work to do."""
        before = self._manifest.cut
        if before == cut:
            return True
        if before and before.lists_digest == cut.lists_digest:
            raise InputError(
                f"{self._folder} was planned as {before.units:,} units, but this program plans "
                f"{cut.units:,}; resume it with the version that began it, or choose another --out"
            )
        if before:
            self._note("the lists came out differently this time, so the search starts again")
        self._record(cut, preprocess_seconds)
        return self.find_units()

    def _record(self, cut: Cut, preprocess_seconds: float) -> None:
        self._manifest = manifest.Manifest(self._search, cut, preprocess_seconds)
        manifest.write_manifest(self._folder, self._manifest)

    def find_units(self) -> bool:
        """Say whether this part has units left. Reduces when no part has."""
        cut = self._manifest.cut
        assert cut is not None
        found = shards.survey(self._folder, cut)
        self._discard(found.bad)
        self._ledger = found.ledger
        if self._result and self._ledger.units_left:
            self._ledger = result.load_work(self._folder)
            shards.write_shard(self._folder, self._ledger, "merged")
        self.todo = slots.missing(self._part.slots(cut.units), self._ledger.done)
        if self.todo:
            shards.compact(self._folder, found, self._part)
        elif not self._result and not self._ledger.units_left:
            seconds = self._manifest.preprocess_seconds
            self._result = result.reduce(self._folder, self._ledger, seconds)
        return bool(self.todo)
