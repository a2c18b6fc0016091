"""The released program, which the benchmarks measure against, built from this history."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

COMMIT = "fcaf324"
OVERRIDE = "CGOLAY_RELEASED"
ROOT = Path(__file__).parents[2]
CACHE = ROOT / "build" / f"released-{COMMIT}"


def released_source() -> Path:
    source = CACHE / "source"
    if not source.exists():
        archive = subprocess.run(["git", "-C", ROOT, "archive", COMMIT], capture_output=True)
        if archive.returncode:
            sys.exit(f"The benchmarks need a clone with commit {COMMIT}: {archive.stderr.decode()}")
        partial = CACHE / "partial"
        shutil.rmtree(partial, ignore_errors=True)
        partial.mkdir(parents=True)
        subprocess.run(["tar", "-xC", partial], input=archive.stdout, check=True)
        partial.rename(source)
    return source


def released_python() -> Path:
    """Start it with -I, or it may import this checkout. OVERRIDE names one that is installed."""
    if named := os.environ.get(OVERRIDE):
        if not Path(named).is_file():
            sys.exit(f"{OVERRIDE} is {named!r}, which is not an interpreter")
        return Path(named)
    python, installed = CACHE / "venv/bin/python", CACHE / "installed"
    if not installed.exists():
        source = released_source()
        print(f"Installing commit {COMMIT} under {CACHE}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", "--clear", CACHE / "venv"], check=True)
        subprocess.run([python, "-I", "-m", "pip", "install", "--quiet", source], check=True)
        installed.touch()
    return python
