"""Job files, and the scripts that are made from them."""

import subprocess
import sys
from pathlib import Path

import pytest

from cgolay_hpc.errors import InputError
from cgolay_hpc.jobs import values
from cgolay_hpc.jobs.job import Job, Resources, read_job
from cgolay_hpc.slurm import batch
from tests.invoking import invoke
from tests.running import ROOT


def job_file(tmp_path, text, encoding="utf-8"):
    (tmp_path / "job.toml").write_bytes(text.encode(encoding))
    return tmp_path / "job.toml"


@pytest.mark.parametrize(
    ("text", "seconds"),
    {
        "90s": 90, "30m": 1800, "3h": 10800, "1h30m": 5400, "1.5H": 5400, "2d": 172800,
        "10:30": 630, "2:00:01": 7201, "1-2": 93600, "1-2:03": 93780, "1-02:03:04": 93784,
    }.items(),
)  # fmt: skip
def test_times(text, seconds):
    assert values.duration(text) == seconds


@pytest.mark.parametrize("text", ["90", "", "-5s", "0s", "1:2:3:4", "soon", "nan", "1e9s"])
def test_bad_times(text):
    with pytest.raises(InputError):
        values.positive_duration(text)


@pytest.mark.parametrize("given", [28, "28", "5-5", "1-28", [5], [31, 29, "1-3"], "29,31"])
def test_lengths_survive_the_trip_through_a_script(given):
    assert values.lengths(str(values.lengths(given))) == values.lengths(given)


def test_a_later_format_is_named_before_its_unknown_keys(tmp_path):
    with pytest.raises(InputError, match=r"format: .* up to 1, not 2: upgrade"):
        read_job(job_file(tmp_path, "lengths = 8\ngpus = 4\nformat = 2\n"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows(tmp_path, encoding):
    text = 'lengths = 8\r\nout = "läufe"\r\n[slurm]\r\ntime = 04:00:00\r\n'
    expected = Job(values.lengths(8), Path("läufe"), slurm=Resources(time=14400))
    assert read_job(job_file(tmp_path, text, encoding)) == expected


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("lenghts = 8", "unknown key 'lenghts'; did you mean 'lengths'?"),
        ("lengths = 8\n[slurm]\npartiton = 'a'", "'partiton'; did you mean 'partition'?"),
        ("lengths = 8\nnodes = 2", "did you mean 'nodes' under [slurm]?"),
        ("lengths = 8\n[slurm]\nengine = 'lift'", "'engine' at the top of the file?"),
        ("engine = 'lift'", "'lengths' is missing"),
        ("lengths = 8.5", "must be a positive integer"),
        ("lengths = true", "must be a positive integer"),
        ("lengths = []", "must be a positive integer"),
        ("lengths = [8, '6-9']", "8 is given twice"),
        ("lengths = 8\nengine = ['lift']", "there is no engine"),
        ("lengths = 8\npaper = 'no'", "true or false"),
        ("lengths = 8\nslurm = 3", "expected a table"),
        ('lengths = 8\nout = "a\\nb"', "line break"),
        ('lengths = 8\n[slurm]\nname = "a\\rb"', "line break"),
        ('lengths = 8\n[slurm]\ndirectives = ["--a\\nrm b"]', "line break"),
        ("lengths = 8\n[slurm]\nnodes = 0", "nodes: expected a whole number from 1"),
        ("lengths = 8\n[slurm]\nmemory = 16", "such as 500M"),
        ("lengths = 8\n[slurm]\nlauncher = '\"srun'", "cannot split"),
        ("lengths = 8\nout = runs", "line 2"),
        ("lengths = 99", "not 99"),
        ("lengths = 28\n[slurm]\nmemory = '100M'", "but the job asks for 100M"),
        ("lengths = 8\nout = 'a\\b'", "backslash"),
    ],
)
def test_a_bad_job_file_gets_its_reason(tmp_path, monkeypatch, text, complaint):
    monkeypatch.chdir(tmp_path)
    assert complaint in invoke("submit", job_file(tmp_path, text), "--dry-run", status=2).stderr


@pytest.mark.parametrize("path", sorted(ROOT.glob("jobs/*.toml")), ids=lambda path: path.name)
def test_the_shipped_jobs_make_valid_scripts_and_a_dry_run_writes_nothing(
    path, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    script = invoke("submit", path, "--dry-run").stdout
    assert subprocess.run(["bash", "-n"], input=script, text=True).returncode == 0
    assert f"search {read_job(path).lengths} " in script
    assert list(tmp_path.iterdir()) == []


EVERYTHING = """
lengths = "30-32"
engine = "lift"
out = "/scratch/my runs"
time_limit = "90m"
[slurm]
account = "maths"
partition = "long"
nodes = 2
tasks = 64
cpus_per_task = 2
memory = "8 GB"
time = "1-0"
parts = 10
requeues = 3
launcher = "srun --mpi=pmix"
setup = ["module load openmpi"]
directives = ["--qos=low", "#SBATCH --exclusive"]
"""

RECORDED = f"""\
#!/bin/bash
#SBATCH --job-name=cgolay-30-32
#SBATCH --account=maths
#SBATCH --partition=long
#SBATCH --nodes=2
#SBATCH --ntasks=64
#SBATCH --cpus-per-task=2
#SBATCH --mem=8G
#SBATCH --time=24:00:00
#SBATCH --array=0-9
#SBATCH --output="/scratch/my runs/slurm-%A_%a.log"
#SBATCH --open-mode=append
#SBATCH --signal=USR1@120
#SBATCH --requeue
#SBATCH --qos=low
#SBATCH --exclusive

set -e
module load openmpi
set +e

out='/scratch/my runs'
requeues=3
job=${{SLURM_ARRAY_JOB_ID}}_$SLURM_ARRAY_TASK_ID
shards=part${{SLURM_ARRAY_TASK_ID}}of10-

search() {{
  srun --kill-on-bad-exit --cpus-per-task=2 --mpi=pmix \\
    {sys.executable} -P -m cgolay_hpc.cli \\
    search 30-32 --engine lift --time-limit 5400s --out "$out" --part "$SLURM_ARRAY_TASK_ID/10"
}}
"""


def test_the_script_is_the_recorded_one_and_ends_as_the_plain_scripts_do(tmp_path):
    script = batch.script(read_job(job_file(tmp_path, EVERYTHING)))
    assert script[: len(RECORDED)] == RECORDED
    for name in ("search", "array"):
        assert (ROOT / f"slurm/{name}.sbatch").read_text().endswith(script[len(RECORDED) :])


def test_shell_syntax_in_a_path_stays_text(tmp_path):
    out = tmp_path / "a b'c\"d $(touch x) `touch y`;$HOME*"
    echo = ("printf", "%s\n")
    script = batch.script(Job(values.lengths(8), out, slurm=Resources(launcher=echo)))
    ran = subprocess.run(["bash"], input=script, text=True, capture_output=True, cwd=tmp_path)
    assert ran.stdout.splitlines()[-2:] == ["--out", str(out)]
    assert list(tmp_path.iterdir()) == []


def test_submitting_without_slurm_says_what_to_do(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "cgolay search" in invoke("submit", job_file(tmp_path, "lengths = 8"), status=1).stderr
