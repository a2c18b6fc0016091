"""`cgolay submit`."""

import shlex
from math import ceil
from pathlib import Path

import click

from cgolay_hpc.cli.options import mention_the_engine
from cgolay_hpc.errors import InputError
from cgolay_hpc.jobs.job import Job, read_job
from cgolay_hpc.runtime.memory import gibibytes
from cgolay_hpc.slurm import batch, submission
from cgolay_hpc.store.atomic import write_atomically
from cgolay_hpc.store.identity import search_of
from cgolay_hpc.store.manifest import check_owner, claim_all


@click.command("submit")
@click.argument("job_file", metavar="JOB.toml", type=click.Path(path_type=Path))
@click.option("--dry-run", is_flag=True, help="Print the sbatch script, and do nothing else.")
def command(job_file: Path, dry_run: bool) -> None:
    """Submit a job file to Slurm, and print the job's id.

    The job saves its work before its time runs out and requeues itself. Submitting it again
    resumes too.

    \b
    Example:
      cgolay submit jobs/length-28.toml --dry-run
    """
    job = read_job(job_file)
    _check(job)
    script, flags = batch.script(job), submission.flags_of(batch.directives(job))
    mention_the_engine(job)
    if dry_run:
        click.echo(script, nl=False)
        return
    home = job.home.absolute()
    write_atomically(home / "job.sbatch", [script])
    number, cluster = submission.submit(home / "job.sbatch", flags)
    click.echo(number)
    claim_all({folder: search_of(engine) for engine, folder in job.searches()})
    folder = shlex.quote(str(home))
    log = f"slurm-{number}_*.log" if job.slurm.parts > 1 else f"slurm-{number}.log"
    there, to_it = (f" on cluster {cluster}", f"-M {cluster} ") if cluster else ("", "")
    click.echo(
        f"Submitted job {number}{there}. To follow it, or to end it:\n"
        f"  squeue {to_it}-j {number}\n"
        f"  cgolay status {folder}\n"
        f"  tail -f {folder}/{log}\n"
        f"  scancel {to_it}{number}",
        err=True,
    )


def _check(job: Job) -> None:
    """Refuse now what the job would refuse after its wait in the queue."""
    resources = job.slurm
    ranks = ceil((resources.tasks or 1) / resources.nodes) if resources.nodes else 1
    for engine, folder in job.searches():
        check_owner(folder, search_of(engine))
        needed = engine.memory().on_node(ranks)
        if resources.memory_bytes and resources.memory_bytes < needed:
            raise InputError(
                f"length {engine.length} needs {gibibytes(needed)} on a node with {ranks} "
                f"rank(s), but the job asks for {resources.memory}"
            )
