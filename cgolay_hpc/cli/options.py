"""The flags that several commands have."""

from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import click

from cgolay_hpc.cluster import setting_values
from cgolay_hpc.cluster.job import Job, read_job
from cgolay_hpc.errors import InputError
from cgolay_hpc.formats.writing import choose_format, has_known_ending
from cgolay_hpc.process.output import tell

Decorator = Callable[[Callable[..., None]], Callable[..., None]]

_TABLE_SUFFIXES = {".md": "markdown", ".tex": "latex"}
_TABLE_ENDINGS = ".txt, .md, .tex, .csv, .json"

json_flag: Decorator = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object for each length."
)


def parsed_by(parse: Callable[[Any], object]) -> Callable[..., object]:
    """A click callback that reads a flag as the job file would."""

    def callback(_context: click.Context, _option: click.Option, value: object) -> object:
        try:
            return None if value is None else parse(value)
        except InputError as error:
            raise click.BadParameter(str(error)) from None

    return callback


def part_flag(help_text: str) -> Decorator:
    return click.option(
        "--part", metavar="K/M", callback=parsed_by(setting_values.part), help=help_text
    )


def setting_flags(*names: str) -> Decorator:
    """Give a command the flags of these settings of a job. One that is not given is None."""
    settings = {setting.name: setting for setting in fields(Job)}

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        for name in reversed(names):
            command = click.option(
                f"--{name.replace('_', '-')}",
                is_flag=settings[name].type is bool,
                default=None,
                callback=parsed_by(settings[name].metadata["parse"]),
                **settings[name].metadata["flag"],
            )(command)
        return command

    return decorate


class LengthsCommand(click.Command):
    """A command that takes lengths. It reports `-3` as a bad length, not as an unknown flag."""

    def check_length(self, word: str) -> None:
        setting_values.lengths(word)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and args[0].startswith("-") and args[0][1:2].isdecimal():
            self.check_length(args[0])
        return super().parse_args(ctx, args)


def suggested_format(format_name: str | None, output: Path | None) -> str:
    """The format that was named, or else the one that the file's ending suggests."""
    suffix = output.suffix.lower() if output else ""
    return format_name or _TABLE_SUFFIXES.get(suffix) or choose_format(None, output)


def table_format(format_name: str | None, output: Path | None) -> str:
    """`suggested_format`, with a warning where an unknown ending leaves it at text."""
    chosen = suggested_format(format_name, output)
    if chosen == "text" and output and not (format_name or has_known_ending(output)):
        click.echo(
            f"warning: {output} gets the table as text, since its ending is none of "
            f"{_TABLE_ENDINGS}. --format chooses the format",
            err=True,
        )
    return chosen


def job_from(target: str, flags: dict[str, Any]) -> Job:
    """The job that `target` names, as lengths or as a job file. Flags override the file."""
    is_file = target.lower().endswith(".toml") or (
        not target[:1].isdecimal() and Path(target).is_file()
    )
    job = read_job(Path(target)) if is_file else Job(setting_values.lengths(target))
    job = replace(job, **{name: value for name, value in flags.items() if value is not None})
    mention_the_engine(job)
    return job


def mention_the_engine(job: Job) -> None:
    if remark := job.engine_remark():
        tell(remark)
