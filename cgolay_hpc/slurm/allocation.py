"""The Slurm job that this process runs in, and its time limit."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from cgolay_hpc.errors import InputError
from cgolay_hpc.jobs.values import duration
from cgolay_hpc.runtime.output import tell
from cgolay_hpc.runtime.threads import start_thread
from cgolay_hpc.slurm import commands

WARNING_SECONDS = 120
"""How long before its limit a job stops. A short job keeps a tenth of its time instead."""
_LEAST_SECONDS = 20


class Limit(NamedTuple):
    """The steps towards a job's end, as times of `time.monotonic`. Each backs up the one before."""

    stop: float
    """Rank 0 has all ranks save and exit."""
    warn: float
    """The supervisor signals the ranks, in case rank 0 is silent."""
    abort: float
    """Rank 0 waits no longer for a silent rank."""
    kill: float
    """The supervisor waits no longer for the launcher, and requeues the job."""
    end: float


def limit_in(seconds: float) -> Limit:
    end = time.monotonic() + seconds
    margin = min(WARNING_SECONDS, max(seconds / 10, min(_LEAST_SECONDS, seconds / 3)))
    return Limit(*(end - margin * fraction for fraction in (1, 0.8, 0.6, 0.45, 0)))


def job_id() -> str | None:
    if array := os.environ.get("SLURM_ARRAY_JOB_ID"):  # One part's id names the whole array too.
        return f"{array}_{os.environ.get('SLURM_ARRAY_TASK_ID')}"
    return os.environ.get("SLURM_JOB_ID")


def learn_limit(heed: Callable[[Limit], None]) -> None:
    """Call `heed` if Slurm limits this job's time: now, or from a thread once Slurm answers."""
    if (job := job_id()) is None:
        return
    end = os.environ.get("SLURM_JOB_END_TIME", "")  # Since Slurm 23.02.
    if end.isdecimal() and int(end) > time.time():  # If it has passed, the limit was raised.
        heed(limit_in(int(end) - time.time()))
    else:
        start_thread("squeue", lambda: _ask_for_limit(job, heed))


def _ask_for_limit(job: str, heed: Callable[[Limit], None]) -> None:
    told = False
    with suppress(commands.RefusedError, InputError):  # UNLIMITED is no duration.
        while True:
            try:
                left = commands.ask("squeue", "--noheader", "--format=%L", f"--jobs={job}")
            except commands.NoAnswerError as error:
                if not told:
                    tell(f"the job's time limit is not known yet, since {error}")
                told = True
                time.sleep(4 * commands.PAUSES[-1])
            else:
                return heed(limit_in(duration(left)))
