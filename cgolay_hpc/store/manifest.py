"""The manifest says whose folder this is. If it is lost, the other files are asked."""

import hashlib
import json
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from cgolay_hpc.errors import InputError
from cgolay_hpc.store import disk
from cgolay_hpc.store.atomic import remove_old_drafts, set_aside, write_atomically
from cgolay_hpc.store.identity import PlanIdentity, Search
from cgolay_hpc.store.lists import LISTS
from cgolay_hpc.store.result import RESULT, Result
from cgolay_hpc.store.sealed import FORMAT, BadFileError, open_sealed, refuse_newer
from cgolay_hpc.store.shards import SHARDS, shard_paths

MANIFEST = "manifest.json"


class Manifest(NamedTuple):
    search: Search
    plan: PlanIdentity | None = None
    """None until the lists are made and the units planned."""
    preprocess_seconds: float = 0.0


def manifest_of(result: Result) -> Manifest:
    return Manifest(result.search, result.plan, result.seconds.get("preprocess", 0.0))


def _checksum(record: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(record, sort_keys=True).encode()).hexdigest()


def write_manifest(folder: Path, manifest: Manifest, *, replace: bool = True) -> None:
    record: dict[str, Any] = {"format": FORMAT, "search": manifest.search._asdict(), "plan": None}
    if plan := manifest.plan:
        record["plan"] = {
            "units": plan.units,
            "lists_digest": plan.lists_digest,
            "list_sizes": dict(plan.list_sizes),
            "fingerprint": plan.fingerprint,
            "preprocess_seconds": manifest.preprocess_seconds,
        }
    text = json.dumps(record | {"sha256": _checksum(record)}, indent=2) + "\n"
    write_atomically(folder / MANIFEST, [text.encode()], replace=replace)


def load_manifest(folder: Path) -> Manifest | None:
    """The folder's manifest, if it has one. Raises BadFileError if that cannot be trusted."""
    path = folder / MANIFEST
    try:
        record = json.loads(disk.read_file(path))
    except FileNotFoundError:
        return None
    except (ValueError, IsADirectoryError):
        raise BadFileError(path, "is not JSON") from None
    if not isinstance(record, dict) or record.pop("sha256", None) != _checksum(record):
        raise BadFileError(path, "fails its checksum")
    refuse_newer(path, record["format"])
    search, plan = Search(**record["search"]), record["plan"]
    if plan is None:
        return Manifest(search)
    identity = PlanIdentity(
        search, plan["units"], plan["lists_digest"], plan["list_sizes"], plan.get("fingerprint", "")
    )
    return Manifest(search, identity, plan["preprocess_seconds"])


def _reconstruct(folder: Path) -> Manifest | None:
    """What most of the folder's sound files say."""
    witnesses = [(folder / RESULT, "result"), (folder / LISTS, "lists")]
    claims, seconds = [], {}
    for path, kind in witnesses + [(path, "shard") for path in shard_paths(folder)]:
        try:
            with open_sealed(path, kind) as file:
                search = Search.read(file)
                if kind == "lists":
                    seconds[search] = float(file.attrs["seconds"])
                claims.append((search, None if kind == "lists" else PlanIdentity.read(file)))
        except (FileNotFoundError, BadFileError):
            continue
    if not claims:
        return None
    [(owner, _)] = Counter(search for search, _ in claims).most_common(1)
    # A folder that was carried on keeps the shards of its earlier revision, however many.
    owner = max(search for search, _ in claims if search.continues(owner))
    plan = next((plan for search, plan in claims if plan and search == owner), None)
    return Manifest(owner, plan, seconds.get(owner, 0.0))


def identify(folder: Path) -> tuple[Manifest | None, list[BadFileError]]:
    """Whose folder this is, if anything in it says, and what is wrong with its manifest."""
    if disk.exists(folder) and not folder.is_dir():
        raise InputError(f"{folder} is a file, not a run folder")
    try:
        return load_manifest(folder) or _reconstruct(folder), []
    except BadFileError as error:
        return _reconstruct(folder), [error]


def check_owner(folder: Path, search: Search) -> tuple[Manifest | None, list[BadFileError]]:
    """`identify`, but refusing the folder of another search or of a later revision."""
    manifest, bad = identify(folder)
    if manifest and not search.continues(manifest.search):
        raise InputError(
            f"{folder} holds a search of {manifest.search}, not of {search}; choose another --out"
        )
    if manifest is None:
        suspects = [error.path for error in bad] + [folder / RESULT, folder / LISTS]
        present = [path for path in suspects if disk.exists(path)]
        # A search makes this folder before those files, so they are someone else's.
        if present and not (folder / SHARDS).is_dir():
            raise InputError(f"{present[0]} was not written by a search; choose another --out")
    return manifest, bad


def claim(folder: Path, search: Search) -> tuple[Manifest, list[BadFileError]]:
    """Make the folder this search's own, or refuse it untouched. Replaces a damaged manifest."""
    manifest, bad = check_owner(folder, search)
    (folder / SHARDS).mkdir(parents=True, exist_ok=True)
    if bad:
        set_aside(folder, folder / MANIFEST)
    if not disk.exists(folder / MANIFEST):
        write_manifest(folder, manifest or Manifest(search), replace=False)
    manifest, _ = check_owner(folder, search)  # Another search may have come at the same moment.
    remove_old_drafts(folder)
    remove_old_drafts(folder / SHARDS)
    return manifest or Manifest(search), bad


def claim_all(searches: Mapping[Path, Search]) -> None:
    """Claim the new folders of a job, unless one of its folders is another search's.

    A refusal then comes before hours go into other lengths, and a length that has not begun shows
    as unfinished.
    """
    unclaimed = [
        folder for folder, search in searches.items() if check_owner(folder, search) == (None, [])
    ]
    for folder in unclaimed:
        claim(folder, searches[folder])
