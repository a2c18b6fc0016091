"""Changing a run's files and sealing them again, from docs/run-folder.md alone."""

import hashlib
from contextlib import contextmanager

import h5py
import numpy as np


@contextmanager
def resealed(path):
    """The open file. Whatever the block does to it, it passes its checksum afterwards."""
    with h5py.File(path, "r+") as file:
        yield file
    rest = path.read_bytes()[64:]
    path.write_bytes(hashlib.sha256(rest).hexdigest().encode() + rest)


def replace(group, name, content):
    del group[name]
    group[name] = content


def keep_pairs(group, wanted=lambda pairs: np.zeros(len(pairs), bool)):
    """As if the search had found only these, or by default none."""
    kept = wanted(group["pairs"][()])
    for name in ("pairs", "pair_slots"):
        if name in group:
            replace(group, name, group[name][()][kept])


def rotate(group, tally):
    """Give each unit its neighbour's value, which leaves the total as it was."""
    rows = group["tallies"][tally][()]
    assert len(set(rows[:, 1])) > 1
    rows[:, 1] = np.roll(rows[:, 1], 1)
    group["tallies"][tally][...] = rows


def shards_of(folder):
    return sorted(folder.glob("shards/*.h5"))
