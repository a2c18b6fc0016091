"""`cgolay merge`."""

from pathlib import Path

import click

from cgolay_hpc.cli import options
from cgolay_hpc.cli.summary import Summary, record
from cgolay_hpc.store import slots
from cgolay_hpc.store.merging import Merged, merge
from cgolay_hpc.store.reading import run_folders

_SHOWN = 10


@click.command("merge")
@click.argument(
    "folders", metavar="DIR...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
@click.option(
    "--out",
    required=True,
    metavar="OUT",
    type=click.Path(path_type=Path),
    help="The run folder that gets the work. It may be the outcome of an earlier merge.",
)
@click.option(
    "--only-with-residues",
    is_flag=True,
    help="Leave out the work that has no residues, so that resuming OUT searches it again.",
)
@options.json_flag
def command(folders: tuple[Path, ...], out: Path, only_with_residues: bool, as_json: bool) -> None:
    """Join run folders of one search, made anywhere and with any overlap.

    Leaves the folders alone, and compares the units that were searched twice. If units are missing
    it says which, and OUT can be resumed or merged again. Otherwise it writes the result.

    \b
    Example:
      cgolay merge from-cork/60 from-galway/60 --out runs/60
    """
    summary = Summary(as_json)
    for target, sources in _by_target(folders, out).items():
        merged = merge(sources, target, only_with_residues=only_with_residues)
        for remark in merged.remarks:
            click.echo(f"cgolay: {remark}", err=True)
        entry, ledger = record(target, merged.state), merged.state.ledger
        if merged.state.result:
            summary.add(entry)
            continue
        gaps = slots.missing(range(ledger.plan.units), ledger.done) if ledger else None
        entry["missing"] = gaps and [[gap.start, gap.stop] for gap in gaps]
        resume = f"`{merged.state.manifest.search.command} --out {target}` searches what is missing"
        summary.add(entry, *_describe(gaps or [], merged), resume)
    summary.close()


def _by_target(folders: tuple[Path, ...], out: Path) -> dict[Path, list[Path]]:
    """Searches of several lengths have a folder for each, and are merged length by length."""
    inside = [run_folders(folder) for folder in folders]
    if any(runs == [folder] for runs, folder in zip(inside, folders, strict=True)):
        return {out: list(folders)}
    targets: dict[Path, list[Path]] = {}
    for run in sorted((run for runs in inside for run in runs), key=lambda run: run.name.zfill(9)):
        targets.setdefault(out / run.name, []).append(run)
    return targets


def _describe(gaps: list[range], merged: Merged) -> list[str]:
    if not gaps or not (plan := merged.state.manifest.plan):
        return []
    lines = [f"missing: the units in slots {_listing(gaps)}"]
    if merged.parts:
        # Slot s lies in the last part that starts at or before it.
        def part_of(slot: int, parts: int = merged.parts) -> int:
            return ((slot + 1) * parts - 1) // plan.units

        numbers = slots.union(range(part_of(gap[0]), part_of(gap[-1]) + 1) for gap in gaps)
        lines.append(f"unfinished: --part K/{merged.parts} for K = {_listing(numbers)}")
    return lines


def _listing(runs: list[range]) -> str:
    words = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:_SHOWN]]
    more = f" and {slots.size(runs[_SHOWN:]):,} more" if runs[_SHOWN:] else ""
    return ", ".join(words) + more
