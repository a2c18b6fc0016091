"""The residue of each length by stretches of u, so that anyone can search a sample again.

A stretch's residue is defined by the mathematics alone. So these files outlast the plan of the
search that made them, and an audit needs no run folder.
"""

import json
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cgolay_hpc.census_records import records
from cgolay_hpc.census_records.records import Record
from cgolay_hpc.engines.interface import MODULUS, Residue
from cgolay_hpc.engines.lift import LiftEngine
from cgolay_hpc.engines.lift.bits import u_values
from cgolay_hpc.engines.lift.plan import LiftPlan
from cgolay_hpc.errors import CgolayError
from cgolay_hpc.formats.saving import save
from cgolay_hpc.store import slots
from cgolay_hpc.store.identity import CHECKSUM, identity_of
from cgolay_hpc.store.ledger import Ledger

ENGINE = "lift"

_SECONDS = 0.5  # What a stretch should cost, unless that makes too few or too many.
_FEWEST, _MOST = 32, 20_000  # The most make a file of a megabyte.
_COLUMNS = "u_start u_stop count checksum seconds"


class Stretch(NamedTuple):
    u: range
    residue: Residue
    seconds: float
    """The processor time that it took in the recorded search."""


def path_of(length: int) -> Path:
    return records.path_of(length).with_suffix(".residues")


def stretches_of(folder: Path, work: Ledger) -> list[Stretch]:
    """A complete search's blocks, joined until each stretch has cost enough."""
    engine = LiftEngine(work.plan.search.length)
    plan = LiftPlan(engine.length)
    if identity_of(engine, plan, work.plan.lists_digest) != work.plan:
        raise CgolayError(
            f"this program cannot tell which u the units of {folder} searched; use the version "
            "that made it. The census is unchanged"
        )
    total = work.milliseconds.total / 1000
    enough = max(min(_SECONDS, total / _FEWEST), total / _MOST)
    stretches: list[Stretch] = []
    for block in _blocks(plan, work, engine.count_name):
        # A dear block stays on its own, or its cheap neighbours would be out of an audit's reach.
        if stretches and max((last := stretches[-1]).seconds, block.seconds) < enough:
            u = range(last.u.start, block.u.stop, block.u.step)
            stretches[-1] = Stretch(u, last.residue + block.residue, last.seconds + block.seconds)
        else:
            stretches.append(block)
    return stretches


def _blocks(plan: LiftPlan, work: Ledger, count_name: str) -> Iterator[Stretch]:
    in_order = slots.slots_of(np.arange(plan.units), plan.units)
    columns = (work.tallies[count_name], work.tallies[CHECKSUM], work.milliseconds)
    values = np.stack([column.take(in_order) for column in columns])
    for block in range(plan.blocks):
        units, u = plan.units_of(block), plan.u_of(block)
        count, checksum, milliseconds = map(sum, values[:, units.start : units.stop].tolist())
        if u:
            u = range(u.start, u[-1] + plan.u_values.step, plan.u_values.step)
            yield Stretch(u, Residue(count % MODULUS, checksum % MODULUS), milliseconds / 1000)


def write_stretches(record: Record, stretches: Sequence[Stretch]) -> None:
    head = {"version": records.VERSION, "length": record.length, "u_step": stretches[0].u.step}
    lines = [f"# {json.dumps(head)}", f"# {_COLUMNS}"]
    for u, (count, checksum), seconds in stretches:
        lines.append(f"{u.start} {u.stop} {count} {checksum:016x} {seconds:.3f}")
    records.DATA.mkdir(exist_ok=True)
    save(path_of(record.length), [f"{line}\n".encode() for line in lines])


def read_stretches(length: int) -> list[Stretch]:
    """As they stand in the file; `covers_every_u` and their sum tell whether that is whole."""
    path = path_of(length)
    try:
        first, _, *lines = path.read_text("ascii").splitlines()
        head = json.loads(first[1:])
        records.refuse_newer(path, head["version"])
        return [
            Stretch(
                range(int(start), int(stop), head["u_step"]),
                Residue(int(count), int(checksum, 16)),
                float(seconds),
            )
            for start, stop, count, checksum, seconds in map(str.split, lines)
        ]
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        raise records.damaged(path) from None


def covers_every_u(length: int, stretches: Sequence[Stretch]) -> bool:
    """Whether each value of u is in exactly one stretch."""
    values = u_values(length)
    ends = [0, *accumulate(len(stretch.u) for stretch in stretches)]
    expected = [values[start:stop] for start, stop in pairwise(ends)]
    return ends[-1] == len(values) and expected == [stretch.u for stretch in stretches]
