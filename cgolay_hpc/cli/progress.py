"""How far a search is: a bar on a terminal, and an occasional line in a log."""

import os
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cgolay_hpc.cli.summary import spoken
from cgolay_hpc.runtime.driver import Observer

if TYPE_CHECKING:
    from rich.progress import Progress

_LAUNCHERS = ("mpirun", "mpiexec", "prterun", "orterun")
_BAR_DELAY, _BAR_REFRESH = 0.5, 0.2
_FIRST_LINE, _LONGEST_SILENCE = 10.0, 600.0


def _on_terminal() -> bool:
    """Under `mpirun` a rank writes to a pipe, and it is the launcher that has the terminal."""
    if os.environ.get("TERM", "dumb") == "dumb":
        return False
    if sys.stderr.isatty():
        return True
    ancestor = Path("/proc", str(os.getppid()))
    with suppress(OSError):
        for _ in range(2):  # MPICH puts a proxy in between.
            if (ancestor / "comm").read_text().startswith(_LAUNCHERS):
                return str((ancestor / "fd/2").readlink()).startswith(("/dev/pts/", "/dev/tty"))
            parent = (ancestor / "stat").read_text().rpartition(")")[2].split()[1]
            ancestor = Path("/proc", parent)
    return False


class Display(Observer):
    def __init__(self) -> None:
        self._terminal = _on_terminal()
        self._bar: Progress | None = None

    def note(self, text: str) -> None:
        click.echo(f"cgolay: {text}", err=True)

    def begin(self, task: str, done: int, total: int) -> None:
        self._task, self._before, self._total = task, done, total
        self._began = time.monotonic()
        self._due = _BAR_DELAY if self._terminal else _FIRST_LINE
        if done:
            click.echo(f"{task}: resuming with {done:,} of {total:,} done", err=True)

    def advance(self, done: int) -> None:
        elapsed = time.monotonic() - self._began
        if elapsed < self._due:
            return
        reached = self._before + done
        left = f", {spoken(elapsed / done * (self._total - reached))} left" if done else ""
        text = f"{reached:,} of {self._total:,} ({reached / self._total:.0%}){left}"
        if self._terminal:
            self._due = elapsed + _BAR_REFRESH
            self._draw(reached, text)
        else:
            self._due = elapsed + min(elapsed, _LONGEST_SILENCE)
            click.echo(f"{time.strftime('%F %T')} {self._task}: {text}", err=True)

    def _draw(self, reached: int, text: str) -> None:
        if self._bar is None:
            from rich.console import Console
            from rich.progress import BarColumn, Progress

            self._bar = Progress(
                self._task,
                BarColumn(),
                "{task.description}",
                console=Console(stderr=True, force_terminal=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._bar.add_task(text, total=self._total)
            self._bar.start()
            self._bar.console.show_cursor()  # A killed rank could not bring it back.
        self._bar.update(self._bar.task_ids[0], completed=reached, description=text, refresh=True)

    def end(self) -> None:
        if self._bar:
            self._bar.stop()
        self._bar = None
