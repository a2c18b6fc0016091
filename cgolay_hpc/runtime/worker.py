"""One rank's work. It runs on a thread, so that the rank can answer others and stop at any time."""

import random
import signal
import threading
import time
from queue import SimpleQueue
from typing import Protocol

from cgolay_hpc.runtime.stopping import SIGNALS
from cgolay_hpc.runtime.threads import start_thread

CHECKPOINT_SECONDS = 50.0
_FIRST_CHECKPOINT_SECONDS = 0.5
_FIRST_SAVES_A_SECOND = 50  # From all ranks together, at most.
_LATEST_FIRST = CHECKPOINT_SECONDS / 2


class Journal(Protocol):
    """Does the work of a slot and keeps the outcome. `save` may be called during `run`."""

    def run(self, slot: int) -> None: ...

    def save(self) -> None: ...


class Worker:
    def __init__(self, journal: Journal, ranks: int = 1) -> None:
        self.done = 0
        self.idle = threading.Event()
        self.error: BaseException | None = None
        self._journal = journal
        self._runs: SimpleQueue[range | None] = SimpleQueue()
        self._closed = self._recalled = False
        self._began = time.monotonic()
        # Each later save comes at twice the age, so this chance keeps the ranks of a job, and the
        # parts of an array, out of step for good.
        first = min(max(_FIRST_CHECKPOINT_SECONDS, ranks / _FIRST_SAVES_A_SECOND), _LATEST_FIRST)
        self._save_at = self._began + first * random.SystemRandom().uniform(1, 2)
        self.idle.set()
        self._thread = start_thread("worker", self._work)

    def _work(self) -> None:
        signal.pthread_sigmask(signal.SIG_BLOCK, SIGNALS)
        try:
            while run := self._runs.get():
                for slot in run:
                    if self._closed:
                        return
                    self._journal.run(slot)
                    self.done += 1
                    if self._recalled:
                        break
                self.idle.set()
        except BaseException as error:
            self.error = error

    def take(self, run: range) -> None:
        self.idle.clear()
        self._runs.put(run)

    def recall(self) -> None:
        """Leave the rest of the run undone, once the unit in hand is finished."""
        self._recalled = True

    def checkpoint(self) -> None:
        """Save if it is time: soon after the start, then ever less often, up to the limit."""
        now = time.monotonic()
        if now >= self._save_at:
            self._save_at = now + min(now - self._began, CHECKPOINT_SECONDS)
            self._save()

    def close(self) -> None:
        """Save what is finished, and abandon the unit in hand."""
        if not self._closed:
            self._closed = True
            self._runs.put(None)
            self._save()

    def join(self) -> None:
        self._thread.join()

    def _save(self) -> None:
        try:
            self._journal.save()
        except Exception as error:
            self.error = self.error or error
