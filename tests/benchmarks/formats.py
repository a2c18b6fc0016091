"""Exporting and verifying all pairs of length 24, against a plain Python loop that checks them;
and reading them in each format, against reading them as text.
"""

import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from cgolay_hpc.census_records import records
from cgolay_hpc.formats.reading import read_file
from cgolay_hpc.formats.writing import FORMATS, save_items
from cgolay_hpc.golay.equivalence import all_pairs

LENGTH = 24
THINNING = 8  # the plain loop takes the same steps for every pair
ENTRIES = {"+": 1, "i": 1j, "-": -1, "j": -1j}


def plain_check(line):
    a, b = ([ENTRIES[symbol] for symbol in word] for word in line.split())
    for shift in range(1, len(a)):
        total = 0
        for k in range(len(a) - shift):
            total += a[k] * a[k + shift].conjugate() + b[k] * b[k + shift].conjugate()
        if total:
            return False
    return True


def cgolay(*arguments):
    """The CPU time of a whole command, with its start-up."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "cgolay_hpc.cli", *map(str, arguments)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def reading():
    pairs, seconds = all_pairs(records.read_pairs(LENGTH)), {}
    print(f"Reading the {len(pairs):,} pairs of length {LENGTH}; the best of three, in CPU seconds")
    with TemporaryDirectory() as folder:
        for name in FORMATS:
            save_items(path := Path(folder, "pairs"), pairs, name)
            for _ in range(3):
                start = time.process_time()
                [listing] = read_file(path).listings
                seconds[name] = min(time.process_time() - start, seconds.get(name, 1e9))
            assert (listing.items == pairs).all()
            size, ratio = path.stat().st_size / 1e6, seconds[name] / seconds["text"]
            print(f"  {name:7} {size:4.0f} MB  {seconds[name]:5.2f}  {ratio:3.1f} times text")


def main():
    reading()
    with TemporaryDirectory() as folder:
        path = Path(folder, "pairs.txt")
        export = cgolay("census", LENGTH, "--what", "pairs", "--output", path)
        verify = cgolay("verify", path)
        lines = path.read_text().splitlines()
    start = time.process_time()
    verdicts = [plain_check(line) for line in lines[::THINNING]]
    plain = (time.process_time() - start) * len(lines) / len(verdicts)
    assert all(verdicts)
    print(f"The {len(lines):,} pairs of length {LENGTH}, in CPU seconds")
    print(f"  plain Python loop  {plain:6.2f}  (extrapolated from one pair in {THINNING})")
    print(f"  export             {export:6.2f}")
    print(f"  verify             {verify:6.2f}")
    print(f"  export and verify together are {plain / (export + verify):.1f} times as fast")


if __name__ == "__main__":
    main()
