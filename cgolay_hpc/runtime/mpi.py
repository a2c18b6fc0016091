"""Several ranks, over MPI.

A blocking MPI call spins while it waits. So every wait that may be long polls a nonblocking call
and sleeps in between.
"""

import ctypes
import io
import mmap
import pickle
import time
from math import prod
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from cgolay_hpc.engines.interface import Arrays, Fill
from cgolay_hpc.errors import InputError
from cgolay_hpc.runtime import shared_memory
from cgolay_hpc.runtime.launcher import launched_size
from cgolay_hpc.runtime.world import World, pause_since

if TYPE_CHECKING:
    from mpi4py import MPI

T = TypeVar("T")

_PIECE_BYTES = 1 << 28  # MPI counts in 32 bits.

_HOW_TO_LAUNCH = (
    "Use the mpirun that belongs to the library, or `srun --mpi=pmi2` for MPICH and "
    "`srun --mpi=pmix` for Open MPI. For a single process, use `srun -n 1`"
)


def library_name() -> str:
    """The MPI library that mpi4py finds, or nothing. Does not start MPI."""
    import mpi4py

    mpi4py.rc.initialize = False
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError):
        return ""
    name, version = MPI.get_vendor()
    return f"{name} {'.'.join(map(str, version))}"


def connect() -> World:
    """The ranks that were launched together. A lone process does not load MPI at all."""
    launched = launched_size()
    if launched == 1:
        return World()
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError):
        raise InputError(
            "several tasks were launched, but mpi4py finds no MPI library. Load the cluster's "
            "MPI module, or `pip install mpich`, or run without a launcher"
        ) from None
    if launched and MPI.COMM_WORLD.size != launched:
        raise InputError(
            f"{launched} tasks were launched, but {library_name()} sees {MPI.COMM_WORLD.size}: "
            f"the launcher does not match the MPI library. {_HOW_TO_LAUNCH}"
        )
    world = MpiWorld(MPI.COMM_WORLD)  # Collective, so every rank has its segments by now.
    shared_memory.unname_mpich_segments()
    return world


def _wait(request: "MPI.Request") -> None:
    began = time.monotonic()
    while not request.Test():
        time.sleep(pause_since(began))


def _broadcast(comm: "MPI.Comm", value: T, root: int = 0) -> T:
    content = bytearray(pickle.dumps(value))
    length = np.array([len(content)])
    _wait(comm.Ibcast(length, root))
    if comm.rank != root:
        content = bytearray(int(length[0]))
    _wait(comm.Ibcast(content, root))
    return value if comm.rank == root else pickle.loads(content)


class MpiWorld(World):
    def __init__(self, comm: "MPI.Intracomm") -> None:
        from mpi4py import MPI

        self._mpi = MPI
        self.rank, self.size, self.library = comm.rank, comm.size, library_name()
        self._all = comm.Dup()  # Keeps our messages apart from a calling program's.
        self._node = self._all.Split_type(MPI.COMM_TYPE_SHARED, self.rank)
        self._leaders = self._all.Split(MPI.UNDEFINED if self._node.rank else 0, self.rank)
        self.ranks_on_node = self._node.size
        self._sending: list[MPI.Request] = []

    def close(self) -> None:
        for comm in (self._leaders, self._node, self._all):
            comm.free()

    def broadcast(self, value: T, root: int = 0) -> T:
        while self._sending:
            _wait(self._sending.pop())
        return _broadcast(self._all, value, root)

    def gather(self, value: T) -> list[T]:
        own = pickle.dumps(value)
        lengths = np.empty(self.size, np.int64)
        _wait(self._all.Iallgather(np.array([len(own)], np.int64), lengths))
        content = bytearray(int(lengths.sum()))
        _wait(self._all.Iallgatherv(own, [content, lengths.tolist()]))
        stream = io.BytesIO(content)
        return [pickle.load(stream) for _ in range(self.size)]

    def first_rank_where(self, condition: bool) -> int | None:
        own, first = np.array([self.rank if condition else self.size]), np.array([0])
        _wait(self._all.Iallreduce(own, first, self._mpi.MIN))
        return int(first[0]) if first[0] < self.size else None

    def send(self, rank: int, message: object) -> None:
        self._sending.append(self._all.isend(message, rank))
        self._sending = [request for request in self._sending if not request.Test()]

    def receive(self) -> tuple[int, Any] | None:
        status = self._mpi.Status()
        # A probe may only make progress, and leave it to the next to see what has arrived.
        message = self._all.improbe(status=status) or self._all.improbe(status=status)
        return None if message is None else (status.source, message.recv())

    def _allocate(self, shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
        size = max(1, prod(shape) * np.dtype(dtype).itemsize)
        leader = self._node.rank == 0
        _wait(self._node.Ibarrier())  # The file has a name for as short a time as can be.
        path = _broadcast(self._node, shared_memory.create() if leader else "")
        with open(path, "r+b") as file:  # noqa: PTH123
            _wait(self._node.Ibarrier())
            self.on_all(lambda: shared_memory.reserve(file, size) if leader else None)
            return np.ndarray(shape, dtype, mmap.mmap(file.fileno(), size))

    def _publish(self, array: NDArray[Any]) -> NDArray[Any]:
        _wait(self._node.Ibarrier())
        array.flags.writeable = False
        return array

    def share(self, shape: tuple[int, ...], dtype: DTypeLike, fill: Fill) -> NDArray[Any]:
        array = self._allocate(shape, dtype)
        start, stop = (len(array) * (self._node.rank + end) // self._node.size for end in (0, 1))
        if start < stop:
            fill(array, start, stop)
        return self._publish(array)

    def spread(self, arrays: Arrays) -> Arrays:
        layouts = self.broadcast({name: (a.shape, a.dtype) for name, a in arrays.items()})
        shared = {}
        for name, (shape, dtype) in layouts.items():
            array = self._allocate(shape, dtype)
            if self.rank == 0:
                array[...] = arrays[name]
            if self._node.rank == 0:
                _wait(self._leaders.Ibarrier())
                content = array.reshape(-1).view(np.uint8)
                for start in range(0, len(content), _PIECE_BYTES):
                    self._leaders.Bcast(content[start : start + _PIECE_BYTES])
            shared[name] = self._publish(array)
        return shared

    def abort(self, status: int) -> NoReturn:
        time.sleep(0.2)  # The launcher drops the output that it has not forwarded yet.
        self._mpi.COMM_WORLD.Abort(status)

    def leave(self, status: int) -> NoReturn:
        # A launcher may kill all ranks when one exits, so rank 0 must have had its say.
        _wait(self._all.Ibarrier())
        self._mpi.Finalize()
        # MPICH signs off in a C exit handler. Without that, mpirun kills the slower ranks and
        # reports the signal in place of our status. PyDLL keeps the GIL, so Python threads halt.
        ctypes.PyDLL(None).exit(status)
        raise SystemExit(status)
