"""Signals and deadlines: the reasons to save the finished work and go."""

import os
import select
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from math import inf

SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1)

_GRACE = 4.0
_SAVING_GRACE = 60.0


@contextmanager
def _handled_by(handler: Callable[[int, object], None] | signal.Handlers) -> Iterator[None]:
    before = {number: signal.signal(number, handler) for number in SIGNALS}
    for number in SIGNALS:
        signal.siginterrupt(number, False)  # MPI does not expect its system calls to fail.
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, signal.SIG_DFL if earlier is None else earlier)


def fatal_signals() -> AbstractContextManager[None]:
    """Let the signals end the process, around native code that may never return to Python."""
    return _handled_by(signal.SIG_DFL)


class Stop:
    """Whether this rank should stop, and why."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._deadline, self._limit = inf, ""
        self._signal = ""
        self.heeded = False
        """Whether the driver is watching this, and may have work to save."""

    @property
    def reason(self) -> str:
        """Empty while the search may go on."""
        return self._signal or (self._limit if time.monotonic() >= self._deadline else "")

    def after(self, seconds: float, reason: str) -> None:
        """Stop this long after the start, unless an earlier deadline is set."""
        if self._began + seconds < self._deadline:
            self._limit = reason
            self._deadline = self._began + seconds

    def _note(self, number: int) -> None:
        if number in SIGNALS:
            self._signal = "Ctrl-C" if number == signal.SIGINT else signal.Signals(number).name

    def on_signals(self) -> AbstractContextManager[None]:
        """Take Ctrl-C, SIGTERM and SIGUSR1 as requests to stop."""
        return _handled_by(lambda number, _: self._note(number))

    @contextmanager
    def enforced(self, give_up: Callable[[], None]) -> Iterator[None]:
        """Call `give_up` from another thread if the block outlasts a stop.

        Planning and reducing have nothing to save, and do not look up from their work. A stop in
        good order takes for ever if another rank's node has died.
        """
        # Python runs a handler only once the main thread is back from native code. The pipe
        # hears of the signal at once.
        reader, writer = os.pipe()
        os.set_blocking(writer, False)
        before = signal.set_wakeup_fd(writer, warn_on_full_buffer=False)
        over = threading.Event()

        def watch() -> None:
            with open(reader, "rb", buffering=0) as numbers:  # noqa: PTH123
                while not (self.reason or over.is_set()):
                    if select.select([numbers], [], [], 1.0)[0] and (number := numbers.read(1)):
                        self._note(number[0])
                last_moment = time.monotonic() + _SAVING_GRACE
                while not over.wait(_GRACE):
                    if not self.heeded or time.monotonic() > last_moment:
                        give_up()

        threading.Thread(target=watch, name="watchdog", daemon=True).start()
        try:
            yield
        finally:
            signal.set_wakeup_fd(before)
            over.set()
            os.close(writer)
