"""Which search a file belongs to. Every file of a run folder carries this."""

import json
from collections.abc import Mapping
from typing import NamedTuple, Self

from cgolay_hpc.store.sealed import Group

CHECKSUM = "checksum"


class Search(NamedTuple):
    """What was asked for. A folder never holds two."""

    length: int
    engine: str
    paper: bool
    revision: int

    def __str__(self) -> str:
        mode = " with --paper" if self.paper else ""
        return f"length {self.length} by the {self.engine} engine (revision {self.revision}){mode}"

    def write(self, group: Group) -> None:
        group.attrs.update(self._asdict())

    @classmethod
    def read(cls, group: Group) -> Self:
        length, engine, paper, revision = (group.attrs[name] for name in cls._fields)
        return cls(int(length), str(engine), bool(paper), int(revision))


class Cut(NamedTuple):
    """How a search was cut into units. Shards of different cuts do not add up."""

    search: Search
    units: int
    lists_digest: str
    list_sizes: Mapping[str, int]

    def lists(self, totals: Mapping[str, int]) -> dict[str, int]:
        """The sizes of the paper's three lists; empty for an engine that has none."""
        if not self.list_sizes:
            return {}
        return {**self.list_sizes, **{name: n for name, n in totals.items() if name != CHECKSUM}}

    def write(self, group: Group) -> None:
        self.search.write(group)
        sizes = json.dumps(dict(self.list_sizes))
        group.attrs.update(units=self.units, lists_digest=self.lists_digest, list_sizes=sizes)

    @classmethod
    def read(cls, group: Group) -> Self:
        units, digest, sizes = (group.attrs[name] for name in cls._fields[1:])
        return cls(Search.read(group), int(units), str(digest), json.loads(sizes))
