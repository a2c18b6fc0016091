"""The `cgolay` command: finds the subcommand, and turns each failure into a message and a status.

Results go to standard output and everything else to standard error.
"""

import importlib
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

import click

from cgolay_hpc.errors import CgolayError, InputError, describe
from cgolay_hpc.runtime.launcher import launched_rank, limit_threads

FAILED, BAD_INPUT, STOPPED, INTERRUPTED, BROKEN_PIPE = 1, 2, 75, 130, 141

_NAMES = (
    *("search", "status", "reduce", "merge", "audit", "estimate", "submit"),
    *("export", "verify", "partners", "construct", "explain", "census", "plot", "info"),
)
COMMANDS = tuple(name for name in _NAMES if Path(__file__).with_name(f"{name}.py").exists())


class _LazyGroup(click.Group):
    """Imports a subcommand only when it is used, so that none pays for another's libraries."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"{__name__}.{cmd_name}").command
        return command


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="cgolay_hpc", prog_name="cgolay")
def cgolay() -> None:
    """Find every complex Golay pair of a length, and check, build and export pairs.

    Exit status: 0 done, 1 failed, 2 bad usage or input, 75 stopped early with the work saved.

    \b
    Examples:
      mpirun -n 2 cgolay search 20 --out runs/20
      cgolay export runs/20
    """


def exit_status(error: BaseException) -> int:
    return BAD_INPUT if isinstance(error, InputError) else FAILED


def report(error: BaseException) -> int:
    """Tell the user of a failure, and give the exit status that belongs to it."""
    click.echo(f"cgolay: {describe(error)}", err=True)
    return exit_status(error)


def _run(arguments: Sequence[str] | None) -> int:
    # Click's own `main` would take Ctrl-C and a broken pipe for plain failures.
    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        try:
            with cgolay.make_context("cgolay", words) as context:
                cgolay.invoke(context)
        finally:
            sys.stdout.flush()
    except click.exceptions.Exit as end:
        return end.exit_code
    except click.ClickException as error:
        if isinstance(error, click.UsageError) and launched_rank() != 0:
            return 0  # Rank 0 has the same arguments, and fails for all.
        error.show()
        return error.exit_code
    except BrokenPipeError:
        _discard_output()
        return BROKEN_PIPE
    except OSError as error:
        _discard_output()
        return report(error)
    except (CgolayError, MemoryError) as error:
        return report(error)
    except (KeyboardInterrupt, click.Abort):
        click.echo("cgolay: interrupted", err=True)
        return INTERRUPTED
    return 0


def _discard_output() -> None:
    """Keep the interpreter's last flush from failing over what could not be written."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _stand_in_for_closed_streams() -> None:
    """Python makes a stream that the shell closed None. Treat it as the null device."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open(mode))  # noqa: SIM115


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    limit_threads()
    _stand_in_for_closed_streams()
    sys.exit(_run(arguments))
