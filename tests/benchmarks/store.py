"""What the run folder costs: an array's reads against its size, and rank 0's memory."""

import random
import subprocess
import sys
import time
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

import numpy as np

from cgolay_hpc.chains.closure import constructed_classes
from cgolay_hpc.chains.kit import kit_of
from cgolay_hpc.driver.recorders import UnitRecorder
from cgolay_hpc.engines.fold import FoldEngine
from cgolay_hpc.engines.interface import MODULUS, UnitResult, share_with_nobody
from cgolay_hpc.engines.lift import LiftEngine
from cgolay_hpc.golay.alphabets import COMPLEX
from cgolay_hpc.golay.sequences import no_pairs
from cgolay_hpc.store.active_run import ActiveRun
from cgolay_hpc.store.identity import identity_of
from cgolay_hpc.store.ledger import Ledger, Origin, Span
from cgolay_hpc.store.manifest import Manifest, write_manifest
from cgolay_hpc.store.shards import write_shard
from cgolay_hpc.store.slots import WHOLE, Part
from cgolay_hpc.store.state import read_state

UNITS_A_PART = 4
RANKS, SPANS_A_RANK = 1000, 10
LONG_SEARCHES = {"lift": LiftEngine(60), "fold": FoldEngine(202)}


@dataclass
class Instant:
    """An engine and its plan, whose units take no time."""

    length: int
    units: int

    name, revision, paper, fingerprint = "instant", 1, False, "instant"
    alphabet, residue_version, count_name = COMPLEX, 1, "near_misses"
    list_sizes = property(lambda self: {})

    def run(self, unit):
        return UnitResult(no_pairs(self.length), {"near_misses": 1, "checksum": unit})


def origin(job):
    return Origin(job, time.time(), 1, "", "", {}, "", "")


def start(engine, folder, part, finish):
    """What one start of a part asks of the store. Unless it finishes, it is stopped halfway."""
    active_run, identity = ActiveRun(engine, folder, part, print), identity_of(engine, engine, "")
    active_run.open()
    active_run.adopt(identity, 0.0)
    recorder = UnitRecorder(engine, identity, folder, part, origin(f"{part.number}{finish}"), 0, 1)
    todo = [slot for run in active_run.todo for slot in run]
    for slot in todo if finish else todo[: len(todo) // 2]:
        recorder.run(slot)
    recorder.save()
    return active_run.find_units() if finish else read_state(folder, part)


def array(parts):
    """Every part is stopped once and requeued, in random order. Gives files read and CPU time."""
    engine, rng = Instant(7, UNITS_A_PART * parts), random.Random(0)
    counting = mock.patch.object(Path, "read_bytes", autospec=True, side_effect=Path.read_bytes)
    with TemporaryDirectory() as folder, counting as reads:
        began = time.process_time()
        for finish in (False, True):
            for number in rng.sample(range(parts), parts):
                start(engine, Path(folder), Part(number, parts), finish)
        assert Path(folder, "result.h5").exists()
        return reads.call_count, time.process_time() - began


def write_long_search(engine, folder):
    """Shards with random residues, and ten forms of each constructed class."""
    identity = identity_of(engine, engine.plan({}, share_with_nobody), "")
    rng = np.random.default_rng(0)
    pairs = np.array_split(constructed_classes(engine.length, kit_of(engine.alphabet)), RANKS // 10)
    write_manifest(folder, Manifest(identity.search, identity))
    for rank in range(RANKS):
        ledger = Ledger(identity, [origin("job")])
        for number in range(rank, RANKS * SPANS_A_RANK, RANKS):
            run = Part(number, RANKS * SPANS_A_RANK).slots(identity.units)
            ledger.add_span(Span("job", rank, run.start, run.stop, 0, 1, {"search": 1}, "host", 1))
            slots = np.array(run)
            ledger.tallies["near_misses"].put(slots, rng.integers(1, 10**5, len(run)))
            ledger.tallies["checksum"].put(slots, rng.integers(1, MODULUS, len(run)))
            ledger.milliseconds.put(slots, rng.integers(100, 5000, len(run)))
        ledger.add_pairs(pairs[rank % len(pairs)], run.start)
        write_shard(folder, ledger, f"rank{rank}")
    return identity.units


def open_as_rank_0(name, folder):
    """With all else that a rank holds: the command's modules, MPI and the plan."""
    engine, modules = LONG_SEARCHES[name], ["cgolay_hpc.cli.search", "mpi4py.MPI"]
    _held = [*map(import_module, modules), engine.plan({}, share_with_nobody)]
    began = time.process_time()
    assert not ActiveRun(engine, Path(folder), WHOLE, print).open()
    # Unlike ru_maxrss, this does not start at the size of the parent process.
    peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    print(f"{int(peak) / 1024:.0f} MiB at most, {time.process_time() - began:.1f} s")


def seconds_to_read(folder):
    began = time.process_time()
    read_state(folder)
    return time.process_time() - began


def long_search(name):
    engine = LONG_SEARCHES[name]
    with TemporaryDirectory() as folder:
        units = write_long_search(engine, Path(folder))
        print(f"{name} at {engine.length}, {units:,} simulated units in {RANKS} shards")
        before = seconds_to_read(Path(folder))
        for task in ("reducing them", "opening the finished folder"):
            print(f"  rank 0 {task}: ", end="", flush=True)
            code = f"from {__spec__.name} import open_as_rank_0; open_as_rank_0{name, folder}"
            subprocess.run([sys.executable, "-c", code], check=True)
        ratio = seconds_to_read(Path(folder)) / before
        print(f"  `status` after the reduction: {ratio:.1f} times its {before:.1f} s before it")


def main():
    (few_reads, few_seconds), (reads, seconds) = array(100), array(1000)
    print(
        f"an array of 1,000 parts against one of 100, each requeued once, without the search: "
        f"{reads / few_reads:.1f} times the reads ({reads:,}), "
        f"{seconds / few_seconds:.1f} times the CPU time ({seconds:.1f} s)"
    )
    for name in LONG_SEARCHES:
        long_search(name)


if __name__ == "__main__":
    main()
