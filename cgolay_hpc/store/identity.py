"""Which search a file belongs to. Every file of a run folder carries this."""

import json
from collections.abc import Mapping
from typing import NamedTuple, Self

from cgolay_hpc.engines.interface import Engine, Plan
from cgolay_hpc.store.sealed import Group

CHECKSUM = "checksum"
"""The tally that holds the checksum of a unit's residue. The other tally holds its count."""


class Search(NamedTuple):
    """What was asked for. A folder never holds two, though it may outlive a revision."""

    length: int
    engine: str
    paper: bool
    revision: int

    def __str__(self) -> str:
        mode = " with --paper" if self.paper else ""
        return f"length {self.length} by the {self.engine} engine (revision {self.revision}){mode}"

    @property
    def command(self) -> str:
        mode = " --paper" if self.paper else ""
        return f"cgolay search {self.length} --engine {self.engine}{mode}"

    def continues(self, other: "Search") -> bool:
        """Whether this is the other search, in the same revision or a later one."""
        return self._replace(revision=other.revision) == other and self.revision >= other.revision

    def write(self, group: Group) -> None:
        group.attrs.update(self._asdict())

    @classmethod
    def read(cls, group: Group) -> Self:
        length, engine, paper, revision = (group.attrs[name] for name in cls._fields)
        return cls(int(length), str(engine), bool(paper), int(revision))


class PlanIdentity(NamedTuple):
    """All that decides which unit finds a pair. Shards of different plans do not add up."""

    search: Search
    units: int
    lists_digest: str
    list_sizes: Mapping[str, int]
    fingerprint: str = ""
    """Empty in format 1, whose revisions each had only one plan for the same lists."""

    def admits(self, other: "PlanIdentity") -> bool:
        """Whether a unit's number means the same in both."""
        if self.fingerprint and other.fingerprint:
            return self == other
        return self._replace(fingerprint=other.fingerprint) == other

    def lists(self, totals: Mapping[str, int]) -> dict[str, int]:
        """The sizes of the paper's three lists; empty for an engine that has none."""
        if not self.list_sizes:
            return {}
        return {**self.list_sizes, **{name: n for name, n in totals.items() if name != CHECKSUM}}

    def write(self, group: Group) -> None:
        self.search.write(group)
        group.attrs.update(
            units=self.units,
            lists_digest=self.lists_digest,
            list_sizes=json.dumps(dict(self.list_sizes)),
            fingerprint=self.fingerprint,
        )

    @classmethod
    def read(cls, group: Group) -> Self:
        attributes = group.attrs
        return cls(
            Search.read(group),
            int(attributes["units"]),
            str(attributes["lists_digest"]),
            json.loads(attributes["list_sizes"]),
            str(attributes.get("fingerprint", "")),
        )


def search_of(engine: Engine) -> Search:
    return Search(engine.length, engine.name, engine.paper, engine.revision)


def identity_of(engine: Engine, plan: Plan, lists_digest: str) -> PlanIdentity:
    sizes = dict(plan.list_sizes)
    return PlanIdentity(search_of(engine), plan.units, lists_digest, sizes, plan.fingerprint)
