"""A job as an sbatch script. The script holds every setting, so the job file may change later."""

import re
import shlex
import sys
from importlib import metadata
from math import ceil
from pathlib import Path

from cgolay_hpc.errors import InputError
from cgolay_hpc.jobs.job import Job, Resources
from cgolay_hpc.slurm.commands import WARNING_SECONDS

# The shell decides on a requeue because it outlives ranks that were killed. The scripts in slurm/
# end in the same lines.
_RUN_AND_REQUEUE = r"""
saved_work() {
  find "$out/" -name "${shards}rank*.h5" -o -name 'pieces-*.h5' -o -name lists.h5 \
    -o -name result.h5 2>/dev/null | sort
}

trap : TERM USR1  # Stay until the ranks have saved their work.
before=$(saved_work)
search
status=$?
case $status in 0 | 2) exit $status ;; esac  # Finished, or refused for good.

if [ "$(squeue --noheader --jobs="$job" --format=%T)" != RUNNING ]; then
  echo "Slurm is ending job $job, so it does not requeue itself." >&2
elif [ -z "$(comm -13 <(echo "$before") <(saved_work))" ]; then
  echo "Job $job saved no new work, so it does not requeue itself." >&2
elif [ "${SLURM_RESTART_COUNT:-0}" -ge "$requeues" ]; then
  echo "Job $job has had its $requeues requeues. Submit it again to resume." >&2
else
  echo "Requeueing job $job." >&2
  scontrol requeue "$job"
fi
exit $status
"""

_WHEEL_PLUGINS = {"mpich": "pmi2", "openmpi": "pmix"}


def _quoted(text: str) -> str:
    """One word of an #SBATCH line. There a backslash escapes, and `$` means nothing."""
    if re.fullmatch(r"[\w%+,./:=@-]+", text, re.ASCII):
        return text
    return '"' + re.sub(r'(["\\])', r"\\\1", text) + '"'


def _directives(job: Job) -> list[str]:
    slurm, folder = job.slurm, str(job.home.absolute())
    if re.search(r"[\\\n\r]", folder):
        raise InputError(f"Slurm cannot keep a log in {folder!r}: it has a backslash or line break")
    log = "slurm-%A_%a.log" if slurm.parts > 1 else "slurm-%j.log"
    warning = min(WARNING_SECONDS, ceil(slurm.time / 10)) if slurm.time else WARNING_SECONDS
    minutes = ceil((slurm.time or 0) / 60)
    settings = {
        "job-name": slurm.name or f"cgolay-{job.lengths}",
        "account": slurm.account,
        "partition": slurm.partition,
        "nodes": slurm.nodes,
        "ntasks": slurm.tasks,
        "cpus-per-task": slurm.cpus_per_task,
        "mem": slurm.memory,
        "time": minutes and f"{minutes // 60}:{minutes % 60:02}:00",
        "array": slurm.parts > 1 and f"0-{slurm.parts - 1}",
        "output": f"{folder.replace('%', '%%')}/{log}",
        "open-mode": "append",
        "signal": f"USR1@{warning}",
    }
    given = [f"--{name}={_quoted(str(value))}" for name, value in settings.items() if value]
    extra = [line.strip().removeprefix("#SBATCH").strip() for line in slurm.directives]
    return [f"#SBATCH {line}" for line in (*given, "--requeue", *extra)]


def _launcher(slurm: Resources) -> list[str]:
    program, *flags = slurm.launcher
    if Path(program).name != "srun":
        return [program, *flags]
    if not any(flag.startswith("--mpi") for flag in flags):
        # mpi4py prefers a wheel's library to the site's, and the site's default may not suit it.
        for wheel, plugin in _WHEEL_PLUGINS.items():
            if any(metadata.distributions(name=wheel)):
                flags.append(f"--mpi={plugin}")
                break
    # Some versions of srun do not inherit the processors per task from the job.
    return [program, "--kill-on-bad-exit", f"--cpus-per-task={slurm.cpus_per_task}", *flags]


def _search(job: Job) -> str:
    words = ["search", str(job.lengths), "--engine", job.engine]
    if job.paper:
        words.append("--paper")
    if job.time_limit:
        words += ["--time-limit", f"{job.time_limit:f}".rstrip("0").rstrip(".") + "s"]
    line = shlex.join(words) + ' --out "$out"'
    if job.slurm.parts > 1:
        line += f' --part "$SLURM_ARRAY_TASK_ID/{job.slurm.parts}"'
    return line


def script(job: Job) -> str:
    slurm, array = job.slurm, job.slurm.parts > 1
    setup = ["", "set -e", *slurm.setup, "set +e"] if slurm.setup else []
    lines = [
        "#!/bin/bash",
        *_directives(job),
        *setup,
        "",
        f"out={shlex.quote(str(job.home.absolute()))}",
        f"requeues={slurm.requeues}",
        "job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID" if array else "job=$SLURM_JOB_ID",
        f"shards=part${{SLURM_ARRAY_TASK_ID}}of{slurm.parts}-" if array else "shards=",
        "",
        "search() {",
        f"  {shlex.join(_launcher(slurm))} \\",
        f"    {shlex.quote(sys.executable)} -P -m cgolay_hpc.cli \\",
        f"    {_search(job)}",
        "}",
    ]
    return "\n".join(lines) + "\n" + _RUN_AND_REQUEUE
