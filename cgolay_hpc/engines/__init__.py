"""The search engines, by name."""

from cgolay_hpc.engines.interface import Engine
from cgolay_hpc.errors import InputError, positive_length

ENGINES = ("join", "lift")

LONGEST_JOIN = 32
"""A half of a sequence is packed into 32 bits."""


def default_engine(length: int) -> str:
    """The engine for a search that names none: the join, as far as it reaches."""
    return "join" if length <= LONGEST_JOIN else "lift"


def engine_name(name: object) -> str:
    """The name as ENGINES has it. Users may write it in capitals."""
    if (plain := str(name).strip().lower()) not in ENGINES:
        raise InputError(f"there is no engine {name!r}; choose {' or '.join(ENGINES)}")
    return plain


def create_engine(name: str, length: int, *, paper: bool = False) -> Engine:
    """The named engine for one length. Each engine refuses the lengths past its own limit."""
    length, name = positive_length(length), engine_name(name)
    # Imported on demand: the join brings FFTW and a SAT solver with it.
    if name == "join":
        from cgolay_hpc.engines.join import JoinEngine

        return JoinEngine(length, paper=paper)
    if name == "lift":
        from cgolay_hpc.engines.lift import LiftEngine

        if paper:
            raise InputError("--paper repeats the paper's search, which only the join engine does")
        return LiftEngine(length)
    raise AssertionError(f"{name} is in ENGINES, but has no case here")
