"""Files that go stale, and errors that must not pass for an empty folder."""

import errno
import os
import shutil
from pathlib import Path

import pytest

from tests.fixtures import namespaces  # noqa: F401
from tests.invoking import invoke, objects
from tests.published import published_counts
from tests.running import CGOLAY, cgolay, contents, counts
from tests.tampering import shards_of


def fail(monkeypatch, owner, name, victim, number, times=10**9, then=lambda: None):
    """Make a call fail for one path. Root may read everything, so modes would not do."""
    real, left = getattr(owner, name), [times]

    def failing(path, *arguments, **options):
        if path == victim and left[0]:
            left[0] -= 1
            then()
            raise OSError(number, os.strerror(number))
        return real(path, *arguments, **options)

    monkeypatch.setattr(owner, name, failing)


def commands(folder):
    return (
        ["status", folder],
        ["reduce", folder],
        ["search", 10, "--out", folder],
        ["search", 10, "--out", folder, "--part", "0/4"],
        ["merge", folder, "--out", folder.parent / "out"],
        ["audit", folder],
    )


@pytest.mark.parametrize("number", [errno.EACCES, errno.EIO])
@pytest.mark.parametrize("name", ["shards", "manifest.json", "result.h5", "a shard"])
def test_an_error_is_reported_with_its_cause(unreduced, monkeypatch, name, number):
    before = contents(unreduced)
    victim = shards_of(unreduced)[0] if name == "a shard" else unreduced / name
    with monkeypatch.context() as faulty:
        fail(
            faulty, *((os, "listdir") if name == "shards" else (Path, "read_bytes")), victim, number
        )
        for command in commands(unreduced):
            assert f"{victim}: {os.strerror(number)}" in invoke(*command, status=1).stderr
    assert contents(unreduced) == before


@pytest.mark.usefixtures("namespaces")
def test_shards_that_may_not_be_read(unreduced):
    """In a user namespace of its own, even root has to obey the modes."""
    (unreduced / "shards").chmod(0)
    failed = cgolay("status", unreduced, program=("unshare", "--user", *CGOLAY), status=1)
    (unreduced / "shards").chmod(0o700)
    assert failed.stderr == f"cgolay: cannot read {unreduced}/shards: Permission denied\n"


def test_shards_on_a_disk_that_is_not_mounted(unreduced):
    shutil.rmtree(unreduced / "shards")
    (unreduced / "shards").symlink_to(unreduced / "scratch/shards")
    assert "cannot read" in invoke("status", unreduced, status=1).stderr


def test_a_folder_of_lengths_that_cannot_be_listed(tmp_path, monkeypatch):
    fail(monkeypatch, os, "listdir", tmp_path, errno.EACCES)
    assert "Permission denied" in invoke("status", tmp_path, status=1).stderr


def test_a_stale_shard_is_a_missing_one(unreduced, monkeypatch):
    victim = shards_of(unreduced)[1]
    fail(monkeypatch, Path, "read_bytes", victim, errno.ESTALE)
    [record] = objects(invoke("status", unreduced, "--json"))
    assert (record["damaged"], record["units"]["done"] < record["units"]["total"]) == ([], True)
    [record] = objects(invoke("search", 10, "--out", unreduced, "--part", "1/4", "--json"))
    assert counts(record) == published_counts(10)


@pytest.mark.parametrize("number", [errno.ENOENT, errno.ESTALE])
def test_the_successor_of_a_shard_that_vanishes_is_found(unreduced, monkeypatch, number):
    victim = shards_of(unreduced)[1]

    def save_again():
        if victim.exists():
            victim.rename(victim.with_name("successor.h5"))

    fail(monkeypatch, Path, "read_bytes", victim, number, then=save_again)
    assert counts(objects(invoke("reduce", unreduced, "--json"))[0]) == published_counts(10)


@pytest.mark.parametrize("name", ["manifest.json", "result.h5"])
def test_a_file_that_was_replaced_is_read_afresh(finished, monkeypatch, name):
    shutil.rmtree(finished / "shards")
    fail(monkeypatch, Path, "read_bytes", finished / name, errno.ESTALE, times=1)
    assert objects(invoke("status", finished, "--json"))[0]["complete"]


def test_a_lone_result_is_complete_and_is_left_as_it_is(finished, tmp_path):
    (lone := tmp_path / "lone").mkdir()
    shutil.copy(finished / "result.h5", lone)
    before = contents(lone)
    assert counts(objects(invoke("reduce", lone, "--json"))[0]) == published_counts(10)
    assert contents(lone) == before
