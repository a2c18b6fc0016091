"""What ran, and on what."""

import platform
import secrets
import subprocess
import time
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from cgolay_hpc import kernels
from cgolay_hpc.ranks.world import World
from cgolay_hpc.store.ledger import Origin

_PACKAGE = Path(__file__).resolve().parents[1]
_VERSIONED = ("cgolay_hpc", "numpy", "pyfftw", "python-sat", "h5py", "mpi4py")
# Recording one length in the census must not make the code that searches the next look edited.
_CODE = (".", ":(exclude)census_records/data")


def commit() -> str:
    """The commit of the running code, with `-dirty` if it was edited; empty if unknown.

    In an editable install the kernels may be older than the checkout, and the commit then says so.
    """
    if (_PACKAGE.parent / ".git").exists() and (_PACKAGE.parent / "pyproject.toml").exists():
        status = ["git", "--no-optional-locks", "status", "--porcelain=v2", "--branch", "-uno"]
        with suppress(OSError, subprocess.SubprocessError):
            lines = subprocess.check_output(
                [*status, *_CODE], cwd=_PACKAGE, stderr=subprocess.DEVNULL, text=True, timeout=20
            ).splitlines()
            edited = any(not line.startswith("#") for line in lines)
            checkout = lines[0].removeprefix("# branch.oid ") + ("-dirty" if edited else "")
            if kernels.are_stale():
                return f"{checkout}, with kernels of {kernels.built_commit() or 'another'}"
            return checkout
    return kernels.built_commit()


@cache
def versions() -> dict[str, str]:
    found = {"python": platform.python_version()}
    for package in _VERSIONED:
        with suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    return found


def processor() -> str:
    with suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        for line in lines:
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.machine()


def origin(world: World, command: str) -> Origin:
    """This rank's origin. The ranks of a job differ in their processors at most."""
    library = {"mpi": world.library} if world.library else {}
    job, started, code, software = world.on_root(
        lambda: (secrets.token_hex(8), time.time(), commit(), versions() | library)
    )
    instruction_set = world.on_all(kernels.instruction_set)
    return Origin(job, started, world.size, command, code, software, processor(), instruction_set)
