"""What the driver asks of a search engine. An engine touches no file and knows nothing of MPI.

    pieces --preprocess--> arrays --merge--> lists --plan--> units --run--> pairs

The driver spreads the pieces and the units over the ranks, and stores the lists in the run folder.
It calls an engine from one thread at a time, not always the main one, and native code must release
the GIL so that the driver can hand out units and answer signals meanwhile.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np
from numpy.typing import DTypeLike, NDArray

from cgolay_hpc.golay.sequences import Exponents

Arrays = Mapping[str, NDArray[Any]]

Fill = Callable[[NDArray[Any], int, int], None]
"""`fill(array, start, stop)` writes `array[start:stop]`."""

Share = Callable[[tuple[int, ...], DTypeLike, Fill], NDArray[Any]]
"""`share(shape, dtype, fill)` gives a read-only array that is held once a node.

The node's ranks fill it together, so every rank must make the same calls in the same order.
"""


def share_with_nobody(shape: tuple[int, ...], dtype: DTypeLike, fill: Fill) -> NDArray[Any]:
    """The `Share` of a process that works alone."""
    array = np.empty(shape, dtype)
    fill(array, 0, len(array))
    array.flags.writeable = False
    return array


class Memory(NamedTuple):
    """An upper estimate in bytes: a node needs `node` once, and `rank` for each of its ranks."""

    node: int
    rank: int

    def on_node(self, ranks: int) -> int:
        return self.node + ranks * self.rank


MODULUS = 2**61 - 1


class Residue(NamedTuple):
    """A count and a checksum of near misses, which a second search must repeat."""

    count: int = 0  # type: ignore[assignment]
    checksum: int = 0

    def __add__(self, other: "Residue") -> "Residue":  # type: ignore[override]
        return Residue(
            *((mine + theirs) % MODULUS for mine, theirs in zip(self, other, strict=True))
        )


@dataclass(frozen=True)
class UnitResult:
    """What one unit found. The reducer adds up `tallies` by name modulo MODULUS, and `seconds`."""

    pairs: Exponents
    tallies: Mapping[str, int] = field(default_factory=dict)
    seconds: Mapping[str, float] = field(default_factory=dict)
    """Processor time by stage."""


class Plan(Protocol):
    """A search divided into units, which together find at least one pair of every class.

    The units depend on the length, the settings and the lists, never on the ranks or the processor.
    A unit takes seconds at most. There may be billions, so nothing lists them.
    """

    @property
    def units(self) -> int:
        """How many there are, at least 1."""

    @property
    def list_sizes(self) -> Mapping[str, int]:
        """The sizes to report beside the counts; empty for an engine without such lists."""

    @property
    def fingerprint(self) -> str:
        """A digest of whatever else, beside the lists, decides which unit finds a pair."""

    def run(self, unit: int) -> UnitResult:
        """Search one unit. The pairs and tallies are the same every time, on every machine."""

    def carried_over(self, revision: int, done: NDArray[np.int64]) -> NDArray[np.int64]:
        """The units that are wholly covered by these, of one of the engine's earlier revisions."""

    def searched_again(self, revision: int, done: NDArray[np.int64]) -> int:
        """How many of those earlier units do not lie within the units carried over."""


class Engine(Protocol):
    """A method of search, set up for one length. Making one is instant."""

    @property
    def name(self) -> str: ...

    @property
    def revision(self) -> int:
        """Changes whenever a unit's number or the stored lists would mean something else."""

    @property
    def earlier_revisions(self) -> tuple[int, ...]:
        """Those whose run folders it can carry on."""

    @property
    def residue_version(self) -> int:
        """Of the definition of its near misses; 0 if it keeps no residues."""

    @property
    def count_name(self) -> str:
        """The tally that counts the near misses. Their checksum is the tally `checksum`."""

    @property
    def length(self) -> int: ...

    @property
    def paper(self) -> bool:
        """Whether it keeps to the paper's own normalisation and stages."""

    @property
    def pieces(self) -> int:
        """How many independent pieces the preprocessing has; 0 if it needs none."""

    def memory(self) -> Memory: ...

    def preprocess(self, piece: int) -> Arrays:
        """One piece of the preprocessing, as one-dimensional arrays. Takes seconds at most."""

    def merge(self, pieces: Sequence[Arrays]) -> Arrays:
        """The lists to store, from all the pieces in order."""

    def plan(self, lists: Arrays, share: Share) -> Plan:
        """Divide the search into units. `lists` is read-only; large tables go through `share`."""


class Sample(NamedTuple):
    """The processor time of all the units of a plan, as a sample predicts it."""

    seconds: float
    error: float
    """The standard error."""
    units: int
    """How many the sample drew on."""


@runtime_checkable
class SamplesItself(Protocol):
    """An engine may offer this if its cost lies in work too rare for a sample of whole units."""

    def sample(self, plan: Plan, seconds: float) -> Sample | None:
        """Sample its own plan for about `seconds`; None if there is time to run every unit."""
