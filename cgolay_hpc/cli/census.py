import json
import sys
from pathlib import Path

import click

from cgolay_hpc.census_records import existence, lookup, publishing, records, tables
from cgolay_hpc.census_records.table_forms import FORMS
from cgolay_hpc.cli.options import LengthsCommand, json_flag, suggested_format, table_format
from cgolay_hpc.cli.pair_options import (
    binary_option,
    constellation_option,
    emit,
    emit_items,
    emit_search,
    output_option,
    what_option,
)
from cgolay_hpc.cluster import setting_values
from cgolay_hpc.cluster.setting_values import Lengths
from cgolay_hpc.errors import InputError, parse_length
from cgolay_hpc.formats.saving import refuse_to_replace
from cgolay_hpc.formats.writing import FORMATS
from cgolay_hpc.golay import equivalence
from cgolay_hpc.golay.alphabets import Alphabet, alphabet_of
from cgolay_hpc.golay.sequences import to_symbols
from cgolay_hpc.process.output import tell


@click.command("census", cls=LengthsCommand)
@click.argument("word", metavar="[N|A-B]", required=False)
@what_option
@binary_option
@click.option(
    "--format",
    "format_name",
    type=click.Choice([*(FORMATS | FORMS), "bfile"], case_sensitive=False),
    help="For the table: text, markdown, csv, latex, or bfile for the count that --what names. "
    "For pairs: latex, or as for export.",
)
@constellation_option
@output_option
@json_flag
def command(
    word: str | None,
    what: str | None,
    binary: bool,
    format_name: str | None,
    constellation: str,
    output: Path | None,
    as_json: bool,
) -> None:
    """Show the table of this project's complete searches, its rows A-B, or the pairs of length N.

    With --json, each length comes with all that is recorded of its searches.

    \b
    Examples:
      cgolay census
      cgolay census 1-64 --binary --format latex
      cgolay census --format bfile --what pairs
      cgolay census 26 -o pairs.m
      cgolay census 26 --binary --what pairs
    """
    refuse_to_replace(output, records.DATA.rglob("*"))
    if as_json and (what or format_name):
        raise click.UsageError("--json takes no --what or --format; for lists, try --format json")
    one_length = word is not None and word.isdecimal() and format_name != "bfile"
    if constellation != "axes" and (as_json or not one_length):
        raise click.UsageError("--constellation is for the samples of a single length N")
    alphabet = alphabet_of(binary=binary)
    if word is not None and one_length:
        length = parse_length(word)
        existence.require_census(length, alphabet)
        if as_json:
            _show_record(length, alphabet, output)
        else:
            _show_pairs(length, alphabet, what, format_name, output, constellation)
        return
    lengths = None if word is None else setting_values.lengths(word)
    if format_name == "bfile":
        _show_b_file(lengths, what or "classes", alphabet, output)
    elif what:
        raise click.UsageError("--what needs a single length N, or --format bfile")
    else:
        _show_table(lengths, alphabet, "json" if as_json else format_name, output)


def _show_record(length: int, alphabet: Alphabet, output: Path | None) -> None:
    record, pairs = lookup.look_up(length, alphabet)
    canonical = [list(map(to_symbols, pair)) for pair in pairs]
    emit([_json_line(record.to_json() | {"canonical": canonical})], output)


def _show_pairs(
    length: int,
    alphabet: Alphabet,
    what: str | None,
    format_name: str | None,
    output: Path | None,
    constellation: str,
) -> None:
    _, pairs = lookup.look_up(length, alphabet)
    if suggested_format(format_name, output) == "latex":
        if constellation != "axes":
            raise click.UsageError("a LaTeX list names the symbols, and takes no --constellation")
        items = equivalence.listed(pairs, what or "classes", alphabet)
        emit(map(str.encode, publishing.latex_list(items)), output)
    elif format_name and format_name not in FORMATS:
        raise click.UsageError(f"--format {format_name} is for the table; give a range or no N")
    elif lookup.is_searched(length, alphabet):
        emit_search(pairs, what, format_name, output, alphabet, constellation)
    else:
        emit_items(pairs, format_name, output, constellation)
    if not len(pairs):
        tell(existence.in_words(existence.of_length(length, alphabet), alphabet))


def _show_b_file(
    lengths: Lengths | None, what: str, alphabet: Alphabet, output: Path | None
) -> None:
    if lengths and len(lengths.ranges) > 1:
        raise click.UsageError("a b-file has no gap, so give one range A-B")
    wanted = lengths.ranges[0] if lengths else range(1, lookup.LONGEST)
    existence.require_census(wanted.start, alphabet)
    lines = publishing.b_file(wanted, what, alphabet)
    emit(map(str.encode, lines), output)
    if (gap := wanted.start + len(lines)) in wanted:
        tell(f"the b-file stops before length {gap}, which {records.name_of(alphabet)} lacks")


def _show_table(
    lengths: Lengths | None, alphabet: Alphabet, format_name: str | None, output: Path | None
) -> None:
    table, format_name = lookup.table(alphabet), table_format(format_name, output)
    last = tables.last_length(table)
    only = lengths.among(range(1, last + 1)) if lengths else range(1, last + 1)
    beyond = f"the table ends at length {last}; `cgolay lengths` says what is known of longer ones"
    if not only:
        raise InputError(beyond)
    if format_name == "json":
        emit([_json_line(record.to_json()) for record in table if record.length in only], output)
    elif format_name in FORMS:
        emit([tables.written(format_name, table, alphabet, only).encode()], output)
    else:
        raise click.UsageError(f"the format {format_name} is for pairs, and needs a length N")
    sys.stdout.flush()
    if format_name == "text":
        click.echo(f"\n{tables.legend(alphabet)}", err=True)
    if lengths and lengths.longest > last:
        tell(beyond)


def _json_line(fields: object) -> bytes:
    return json.dumps(fields).encode() + b"\n"
