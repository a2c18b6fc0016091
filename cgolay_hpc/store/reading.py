"""Looking at a run folder. Nothing here changes it, so all of it is safe while a search runs."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from cgolay_hpc.errors import CgolayError, InputError
from cgolay_hpc.store import disk
from cgolay_hpc.store.ledger import Ledger
from cgolay_hpc.store.manifest import MANIFEST, Manifest, identify, manifest_of
from cgolay_hpc.store.result import RESULT, Result, load_result
from cgolay_hpc.store.sealed import BadFileError
from cgolay_hpc.store.shards import SHARDS
from cgolay_hpc.store.slots import WHOLE, Part
from cgolay_hpc.store.survey import Survey, survey


class State(NamedTuple):
    """How far a run has come."""

    manifest: Manifest
    work: Survey | None
    """None if the search proper has not begun, or if the result has taken its place."""
    result: Result | None
    bad: Sequence[BadFileError] = ()

    @property
    def ledger(self) -> Ledger | None:
        return self.work.ledger if self.work else None

    @property
    def units_done(self) -> int:
        if self.result:
            return self.result.plan.units
        return self.work.units_done if self.work else 0


def _is_run_folder(path: Path) -> bool:
    return any(disk.exists(path / name) for name in (MANIFEST, RESULT, SHARDS))


def run_folders(path: Path) -> list[Path]:
    """The folder itself, or those that a search of several lengths made in it, shortest first."""
    if _is_run_folder(path) or not path.is_dir():
        return [path]
    names = sorted(disk.names_in(path), key=lambda name: (len(name), name))
    children = (path / name for name in names if name[0].isdecimal())
    return [child for child in children if _is_run_folder(child)] or [path]


def read_manifest(folder: Path) -> tuple[Manifest, list[BadFileError]]:
    if not disk.exists(folder):
        raise InputError(f"there is no folder {folder}")
    manifest, bad = identify(folder)
    if manifest:
        return manifest, bad
    if _is_run_folder(folder):
        raise CgolayError(f"nothing in {folder} can be trusted; run the search again")
    if (inside := run_folders(folder)) != [folder]:
        raise InputError(f"{folder} holds a folder for each length; name one, such as {inside[-1]}")
    raise InputError(f"{folder} is not a run folder: it has no {MANIFEST}")


def read_result(folder: Path) -> Result:
    """The result of a complete search. Anything less is refused, with the reason."""
    manifest, _ = read_manifest(folder)
    try:
        result = load_result(folder, manifest.search)
    except BadFileError as error:
        raise CgolayError(f"{error}; `cgolay reduce` rebuilds it from the shards") from None
    if result is None:
        raise CgolayError(
            f"the search in {folder} is not complete; run it again to resume, "
            "or see how far it is with `cgolay status`"
        )
    return result


def read_heading(folder: Path) -> State:
    """The manifest and the result, without the work. A sound result overrules the manifest."""
    manifest, bad = read_manifest(folder)
    try:
        result = load_result(folder, manifest.search)
    except BadFileError as error:
        return State(manifest, None, None, [*bad, error])
    return State(manifest_of(result) if result else manifest, None, result, bad)


def read_state(folder: Path, part: Part = WHOLE) -> State:
    """All that the folder holds. For a part, its ledger may leave out the other parts' work."""
    manifest, _, result, bad = state = read_heading(folder)
    if manifest.plan is None or (result and part != WHOLE):
        return state
    work = survey(folder, manifest.plan, part, result=result is not None)
    return State(manifest, work, result, [*work.bad, *bad])
