import subprocess

from cgolay_hpc import kernels
from cgolay_hpc.driver import provenance


def test_edited_code_makes_a_commit_dirty_and_a_new_record_does_not(tmp_path, monkeypatch):
    def git(*arguments):
        command = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost", *arguments]
        return subprocess.check_output(command, cwd=tmp_path, text=True).strip()

    package = tmp_path / "cgolay_hpc"
    code, record = package / "census_records/records.py", package / "census_records/data/01.txt"
    record.parent.mkdir(parents=True)
    for path in (code, record, tmp_path / "pyproject.toml"):
        path.write_text("")
    git("init")
    git("add", ".")
    git("commit", "--message=First")
    monkeypatch.setattr(provenance, "_PACKAGE", package)
    monkeypatch.setattr(kernels, "are_stale", lambda: False)

    record.write_text("another search")
    assert provenance.commit() == git("rev-parse", "HEAD")
    code.write_text("an edit")
    assert provenance.commit() == git("rev-parse", "HEAD") + "-dirty"
