"""The ranks of one job. `World` is a process that works alone; `mpi.MpiWorld` is several."""

import os
import socket
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn, TypeVar

from numpy.typing import DTypeLike, NDArray

from cgolay_hpc.engines.interface import Arrays, Fill, share_with_nobody
from cgolay_hpc.errors import EXPECTED, CgolayError, InputError, describe

T = TypeVar("T")

POLL_SECONDS = 0.005


def pause_since(moment: float, longest: float = POLL_SECONDS) -> float:
    """How long to sleep between polls: briefly at first, since most waits are short."""
    return min(longest, 5e-5 + (time.monotonic() - moment) / 8)


class World:
    """Every rank makes the same calls in the same order, but for `send`, `receive` and `abort`."""

    rank = 0
    size = 1
    ranks_on_node = 1
    library = ""

    failure: BaseException | None = None
    """The error that all ranks are raising together, if any."""

    def broadcast(self, value: T, root: int = 0) -> T:
        return value

    def gather(self, value: T) -> list[T]:
        """Every rank's value, in the order of the ranks, on every rank."""
        return [value]

    def first_rank_where(self, condition: bool) -> int | None:
        return 0 if condition else None

    def send(self, rank: int, message: object) -> None:
        raise ValueError(f"there is no rank {rank}")

    def receive(self) -> tuple[int, Any] | None:
        """A waiting message and its sender, without blocking."""
        return None

    def share(self, shape: tuple[int, ...], dtype: DTypeLike, fill: Fill) -> NDArray[Any]:
        """See `engines.interface.Share`."""
        return share_with_nobody(shape, dtype, fill)

    def spread(self, arrays: Arrays) -> Arrays:
        """Rank 0's arrays, read-only and held once a node."""
        for array in arrays.values():
            array.flags.writeable = False
        return arrays

    def abort(self, status: int) -> NoReturn:
        """End all ranks now."""
        os._exit(status)

    def leave(self, status: int) -> NoReturn:
        """End together, without waiting for a unit that was abandoned on its thread."""
        os._exit(status)

    def blame(self, error: BaseException) -> CgolayError:
        """The error as other ranks can be told of it, naming this one."""
        if not isinstance(error, EXPECTED):
            traceback.print_exception(error)
        if isinstance(error, InputError):
            return InputError(str(error))
        place = f"rank {self.rank} on {socket.gethostname()}: " if self.size > 1 else ""
        return CgolayError(place + describe(error))

    def fail(self, error: CgolayError) -> NoReturn:
        """Raise an error that every rank is raising."""
        self.failure = error
        raise error

    def on_all(self, action: Callable[[], T]) -> T:
        """Each rank's own outcome of `action`. If it fails on any rank, it fails on all."""
        error = None
        try:
            value = action()
        except EXPECTED as caught:
            error = self.blame(caught)
        if (first := self.first_rank_where(error is not None)) is not None:
            self.fail(self.broadcast(error or CgolayError(), first))
        return value

    def on_root(self, action: Callable[[], T]) -> T:
        """Rank 0's outcome of `action`, or its failure, on every rank."""
        values = self.on_all(lambda: [action()] if self.rank == 0 else [])
        return self.broadcast(values)[0]

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Abort on a failure that the other ranks do not know of, or they would wait for ever."""
        try:
            yield
        except Exception as error:
            if self.size > 1 and error is not self.failure:
                print(f"cgolay: {self.blame(error)}", file=sys.stderr, flush=True)
                self.abort(1)
            raise
