"""Handing out slots as ranks come free, and bringing all ranks to an end together.

Rank 0 deals while its own worker thread works. Every other rank sends it reports, of which the
last is marked, and gets back runs of slots and then exactly one None. So no message is left over
for a later round, however a stop or a failure crosses with a request.
"""

import sys
import time
from collections.abc import Callable
from typing import NamedTuple

from cgolay_hpc.errors import CgolayError
from cgolay_hpc.runtime.schedule import Schedule
from cgolay_hpc.runtime.stopping import Stop
from cgolay_hpc.runtime.worker import Journal, Worker
from cgolay_hpc.runtime.world import POLL_SECONDS, World, pause_since

REPORTS_A_SECOND = 200  # From all ranks together, at most.
DEALER_POLL_SECONDS = 0.02  # At most. Each poll takes the core from rank 0's own unit.
_BUSY_POLL_SECONDS = 0.05
_SWITCH_SECONDS = 2e-4


class StoppedError(CgolayError):
    """The search was told to stop, and has saved its work. The message is the reason."""


class _Report(NamedTuple):
    done: int
    idle: bool = False
    last: bool = False
    halt: CgolayError | None = None


def _graver(first: CgolayError | None, second: CgolayError | None) -> CgolayError | None:
    """A failure outranks a stop; otherwise the first stands."""
    halts = [halt for halt in (first, second) if halt]
    return min(halts, key=lambda halt: isinstance(halt, StoppedError), default=None)


def _own_halt(world: World, worker: Worker, stop: Stop) -> CgolayError | None:
    if error := worker.error:
        worker.error = None
        return world.blame(error)
    return StoppedError(stop.reason) if stop.reason else None


def _lead(
    world: World, worker: Worker, stop: Stop, schedule: Schedule, progress: Callable[[int], None]
) -> CgolayError | None:
    undismissed, unfinished = set(range(1, world.size)), set(range(world.size))
    done = [0] * world.size
    halt, asked = None, time.monotonic()
    while unfinished:
        while message := world.receive():
            rank, report = message
            done[rank], halt = report.done, _graver(halt, report.halt)
            if report.idle:  # Requests come thick near the end. Mere progress is no cause to hurry.
                asked = time.monotonic()
            if report.last:
                unfinished.remove(rank)
            elif report.idle and rank in undismissed:
                run = schedule.next_run()
                world.send(rank, run)
                if run is None:
                    undismissed.remove(rank)
        halt = _graver(halt, _own_halt(world, worker, stop))
        while halt and undismissed:
            world.send(undismissed.pop(), None)
        if 0 in unfinished and (halt or worker.idle.is_set()):
            if not halt and (run := schedule.next_run()):
                worker.take(run)
            else:
                worker.close()
                unfinished.remove(0)
                halt = _graver(halt, _own_halt(world, worker, stop))
        worker.checkpoint()
        done[0] = worker.done
        progress(sum(done))
        pause = pause_since(asked, DEALER_POLL_SECONDS if world.size > 1 else _BUSY_POLL_SECONDS)
        if 0 in unfinished:
            worker.idle.wait(pause)
        elif unfinished:
            time.sleep(pause)
    return halt


def _follow(world: World, worker: Worker, stop: Stop) -> None:
    interval = max(0.25, world.size / REPORTS_A_SECOND)
    asked, dismissed, reported = False, False, time.monotonic()
    while not (halt := _own_halt(world, worker, stop)):
        if message := world.receive():
            if dismissed := message[1] is None:
                break
            worker.take(message[1])
            asked = False
        idle = worker.idle.is_set()
        if not asked and (idle or time.monotonic() - reported > interval):
            world.send(0, _Report(worker.done, idle))
            asked, reported = idle, time.monotonic()
        worker.checkpoint()
        if asked:
            time.sleep(pause_since(reported))
        else:
            worker.idle.wait(_BUSY_POLL_SECONDS)
    worker.close()
    halt = _graver(halt, _own_halt(world, worker, stop))
    world.send(0, _Report(worker.done, last=True, halt=halt))
    while not dismissed:
        time.sleep(POLL_SECONDS)
        dismissed = (message := world.receive()) is not None and message[1] is None


def work_through(
    world: World, todo: list[range], journal: Journal, stop: Stop, progress: Callable[[int], None]
) -> None:
    """Run and save rank 0's `todo` on all ranks; a stop or a failure on one is raised on all."""
    stop.heeded = True
    worker, halt = Worker(journal), None
    switch_seconds = sys.getswitchinterval()
    try:
        if world.rank > 0:
            _follow(world, worker, stop)
        else:
            if world.size > 1:  # Each MPI call waits this long for a worker that runs Python.
                sys.setswitchinterval(_SWITCH_SECONDS)
            halt = _lead(world, worker, stop, Schedule(todo, world.size), progress)
    except KeyboardInterrupt:  # Only in a calling program, which lives on and keeps its handlers.
        worker.close()
        worker.join()
        raise
    finally:
        worker.close()
        sys.setswitchinterval(switch_seconds)
    if halt := world.broadcast(halt):
        world.fail(halt)
    stop.heeded = False
