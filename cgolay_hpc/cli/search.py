"""`cgolay search`."""

import shlex
import sys
import time
from pathlib import Path
from typing import Any, NoReturn

import click

from cgolay_hpc import cli
from cgolay_hpc.cli import options
from cgolay_hpc.cli.progress import Display
from cgolay_hpc.cli.summary import Summary, record, spoken
from cgolay_hpc.engines.interface import Engine
from cgolay_hpc.errors import CgolayError
from cgolay_hpc.jobs import values
from cgolay_hpc.jobs.job import Job
from cgolay_hpc.runtime import provenance
from cgolay_hpc.runtime.dealing import StoppedError
from cgolay_hpc.runtime.driver import Driver, Observer
from cgolay_hpc.runtime.keeper import search_of
from cgolay_hpc.runtime.memory import check_memory
from cgolay_hpc.runtime.mpi import connect
from cgolay_hpc.runtime.stopping import Stop, fatal_signals
from cgolay_hpc.runtime.world import World
from cgolay_hpc.slurm import commands as slurm
from cgolay_hpc.store.manifest import claim_all
from cgolay_hpc.store.reading import read_state
from cgolay_hpc.store.slots import WHOLE, Part

_HOURS = 2 * 3600


@click.command("search", cls=options.LengthsCommand)
@click.argument("target", metavar="N|A-B|JOB.toml")
@options.setting_flags("out", "engine", "paper", "time_limit")
@click.option(
    "--part",
    metavar="K/M",
    callback=options.parsed_by(values.part),
    help="Do only the Kth of M equal parts, counting from 0. The last to finish reduces.",
)
@options.json_flag
def command(target: str, part: Part | None, as_json: bool, **flags: Any) -> None:
    """Find every pair of a length, alone or under mpirun or srun.

    The same command resumes, on any number of ranks. Ctrl-C, SIGTERM, SIGUSR1 and time limits
    save the finished work and exit with status 75.

    \b
    Examples:
      mpirun -n 2 cgolay search 24 --out runs/24
      cgolay search 1-30 --engine lift --json
      mpirun -n 2 cgolay search jobs/workstation.toml
    """
    stop = Stop()
    with fatal_signals():  # MPI waits for ever for a rank that failed to start.
        world = connect()
    with stop.on_signals(), stop.enforced(lambda: _give_up(world, stop)):
        try:
            with world.guard():
                job = world.on_root(lambda: options.job_from(target, flags))
                _search(world, job, part or WHOLE, stop, Summary(as_json))
        except CgolayError as error:
            _end(world, stop, error)


def _end(world: World, stop: Stop, error: CgolayError) -> NoReturn:
    """Every rank has this error. One speaks, and all exit alike."""
    status = cli.exit_status(error)
    if isinstance(error, StoppedError):
        status = cli.STOPPED
        error = CgolayError(f"stopped by {error}. The work is saved; the same command resumes")
    if world.rank == 0:
        cli.report(error)
    if stop.heeded or world.size > 1:
        world.leave(status)
    raise click.exceptions.Exit(status)


def _give_up(world: World, stop: Stop) -> None:
    if world.rank > 0:
        time.sleep(1)  # Rank 0 is usually about to say the same.
    click.echo(f"cgolay: stopped by {stop.reason}; the same command resumes", err=True)
    world.abort(cli.STOPPED)


def _search(world: World, job: Job, part: Part, stop: Stop, summary: Summary) -> None:
    searches = world.on_all(lambda: _searches_that_fit(job, world))
    world.on_root(lambda: _prepare(job, searches, stop))
    origin = provenance.origin(world, shlex.join(["cgolay", *sys.argv[1:]]))
    driver = Driver(world, origin, part, stop, Display() if world.rank == 0 else Observer())
    for engine, folder in searches:
        try:
            state = driver.search(engine, folder)
        except StoppedError:
            if world.rank == 0:
                summary.add(record(folder, read_state(folder)))
            raise
        if world.rank == 0:
            remarks = [] if state.result else [f"part {part.number}/{part.parts} is finished"]
            summary.add(record(folder, state), *remarks)
    summary.close()


def _searches_that_fit(job: Job, world: World) -> list[tuple[Engine, Path]]:
    searches = job.searches()
    for engine, _ in searches:
        check_memory(engine, world.ranks_on_node)
    return searches


def _prepare(job: Job, searches: list[tuple[Engine, Path]], stop: Stop) -> None:
    claim_all({folder: search_of(engine) for engine, folder in searches})
    if job.time_limit:
        stop.after(job.time_limit, "the time limit")
    if (seconds := slurm.seconds_to_work()) is not None:
        stop.after(seconds, "Slurm's time limit")
    rough = sum(engine.rough_seconds() for engine, _ in searches)
    if job.engine == "join" and rough >= _HOURS:
        click.echo(
            f"cgolay: the join needs roughly {spoken(rough)} of CPU time here; "
            "--engine lift finds the same pairs far quicker",
            err=True,
        )
