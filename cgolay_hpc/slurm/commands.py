"""Talking to Slurm: the time left in a job, and submitting one."""

import os
import subprocess
import time
from pathlib import Path

from cgolay_hpc.errors import CgolayError, InputError
from cgolay_hpc.jobs.values import duration

WARNING_SECONDS = 120
"""How long before its limit a job stops. A short job keeps a tenth of its time instead."""


def _seconds_left() -> float | None:
    job = os.environ.get("SLURM_JOB_ID")
    if job is None:
        return None
    if array := os.environ.get("SLURM_ARRAY_JOB_ID"):  # One part's id names the whole array too.
        job = f"{array}_{os.environ.get('SLURM_ARRAY_TASK_ID')}"
    if (end := os.environ.get("SLURM_JOB_END_TIME", "")).isdecimal():  # Since Slurm 23.02.
        return int(end) - time.time()
    try:
        query = ["squeue", "--noheader", "--format=%L", f"--jobs={job}"]
        answer = subprocess.check_output(query, stderr=subprocess.DEVNULL, text=True, timeout=20)
        return duration(answer)
    except (OSError, subprocess.SubprocessError, InputError):  # UNLIMITED is no duration.
        return None


def seconds_to_work() -> float | None:
    """How long this job may go on, if Slurm limits it. The warning signal may never arrive."""
    left = _seconds_left()
    if left is None:
        return None
    return left - min(WARNING_SECONDS, max(left / 10, min(10, left / 2)))


def submit(script: Path) -> str:
    """Queue a script, and give the job's id."""
    try:
        answer = subprocess.run(["sbatch", "--parsable", script], capture_output=True, text=True)
    except FileNotFoundError:
        raise CgolayError(
            "there is no sbatch here; without Slurm, run the job file with `cgolay search`"
        ) from None
    if answer.returncode or not answer.stdout.strip():
        raise CgolayError(f"sbatch refused {script}:\n{answer.stderr.strip()}")
    return answer.stdout.splitlines()[-1].partition(";")[0]
