"""Jobs on a real Slurm, which these tests start for themselves with slurm/one-machine."""

import json
import os
import shutil
import subprocess

import pytest

from cgolay_hpc.engines import create_engine
from cgolay_hpc.runtime.driver import Observer
from cgolay_hpc.runtime.forecast import plan_alone
from cgolay_hpc.store.reading import read_result
from tests.published import published_counts
from tests.running import (
    CGOLAY,
    PATIENCE,
    ROOT,
    Rig,
    cgolay,
    environment,
    kill,
    records,
    units_done,
    wait_until,
)

PROGRAMS = ("munged", "slurmctld", "slurmd", "sbatch", "srun")

UNITS = plan_alone(create_engine("join", 12), Observer()).units
SOME = UNITS // 3 + 1
"""Two ranks that hang after this many units each leave less than that for the next start."""


class Cluster:
    def __init__(self, folder):
        self.variables = {"SLURM_CONF": str(folder / "slurm.conf")}

    def run(self, *words, rig=None, check=True, cwd=None):
        variables = environment(rig, **self.variables)
        words = list(map(str, words))
        return subprocess.run(
            words,
            env=variables,
            cwd=cwd,
            text=True,
            capture_output=True,
            timeout=PATIENCE,
            check=check,
        )

    def submit(self, out, rig=None, top="", status=0, **resources):
        """Submit a job file for length 12, and give the job's id or else what was said."""
        table = "".join(f"{key} = {json.dumps(value)}\n" for key, value in resources.items())
        job = out.parent / "job.toml"
        job.write_text(f"lengths = 12\nout = {json.dumps(str(out))}\n{top}\n[slurm]\n{table}")
        answer = cgolay("submit", job, rig=rig, env=self.variables, cwd=out.parent, status=status)
        return answer.stderr if status else answer.stdout.strip()

    def ending(self, job):
        """Wait for a job to leave the queue, and give its state and how often it restarted."""
        wait_until(lambda: not self.run("squeue", "--noheader", "--jobs", job).stdout)
        columns = "--Format=State,RestartCnt"
        rows = self.run("squeue", "--noheader", "--states=all", "--jobs", job, columns).stdout
        return sorted((state, int(count)) for state, count in map(str.split, rows.splitlines()))


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    search_path = f"{os.environ['PATH']}:/usr/sbin"
    if lacking := [name for name in PROGRAMS if not shutil.which(name, path=search_path)]:
        excuse = pytest.fail if os.environ.get("CGOLAY_TEST_SLURM") else pytest.skip
        excuse(f"Slurm is not installed: there is no {', '.join(lacking)}")
    folder = tmp_path_factory.mktemp("slurm")
    subprocess.run([ROOT / "slurm/one-machine", "start", folder], env=environment(), check=True)
    yield Cluster(folder)
    subprocess.run([ROOT / "slurm/one-machine", "stop", folder], env=environment(), check=True)


@pytest.fixture(scope="module", autouse=True)
def one_minute_job(cluster, tmp_path_factory):
    """Slurm's shortest limit is a minute, so this job runs beside the other tests."""
    out = tmp_path_factory.mktemp("minute") / "run"
    no_warning = ["--signal=CONT@1"]
    return out, cluster.submit(out, Rig("hang", after=2 * SOME), time="1m", directives=no_warning)


def log(out):
    return "".join(path.read_text() for path in sorted(out.glob("slurm-*.log")))


def test_an_interrupted_job_requeues_resumes_and_finishes(cluster, tmp_path):
    out = tmp_path / 'it\'s a "run" of $HOME, 5%j #1'
    name = 'a "job" of $USER\'s \\ #1'
    job = cluster.submit(out, Rig("hang", after=SOME), tasks=2, cpus_per_task=2, name=name)
    wait_until(lambda: units_done(out) == 2 * SOME)
    assert cluster.run("squeue", "--noheader", "--format=%j", "--jobs", job).stdout == f"{name}\n"
    assert " CPUs=4 Tasks=2 " in cluster.run("scontrol", "show", "step", f"{job}.0").stdout

    cluster.run("scancel", "--signal=USR1", job)
    assert cluster.ending(job) == [("COMPLETED", 1)]
    assert read_result(out).counts == published_counts(12)
    assert "stopped by SIGUSR1" in log(out)  # The second start has not overwritten this.
    assert f"resuming with {2 * SOME} of" in log(out)


def test_a_job_whose_rank_dies_requeues_a_bounded_number_of_times(cluster, out, notices):
    rig = Rig("hang", after=2, notice=str(notices))
    job = cluster.submit(out, rig, tasks=2, requeues=1)

    def stuck_ranks(done):
        wait_until(lambda: units_done(out) == done and len(list(notices.iterdir())) == 2)
        found = list(notices.iterdir())
        for notice in found:
            notice.unlink()
        return [int(notice.name) for notice in found]

    kill(stuck_ranks(4)[0])
    kill(*stuck_ranks(8))
    assert cluster.ending(job) == [("FAILED", 1)]
    assert "has had its 1 requeues" in log(out)


def test_a_job_without_progress_does_not_requeue(cluster, out):
    cgolay("search", 12, "--out", out, "--part", "0/2")
    job = cluster.submit(out, Rig("hang"), top='time_limit = "1s"')
    assert cluster.ending(job) == [("FAILED", 0)]
    assert "saved no new work" in log(out)


def test_scancel_saves_the_work_and_ends_the_job_for_good(cluster, out, notices):
    job = cluster.submit(out, Rig("hang", after=3, notice=str(notices)), tasks=2)
    wait_until(lambda: len(list(notices.iterdir())) == 2)
    cluster.run("scancel", job)
    assert cluster.ending(job) == [("CANCELLED", 0)]
    assert units_done(out) == 6
    assert "stopped by SIGTERM" in log(out)
    assert "Requeueing" not in log(out)


def test_an_array_requeues_only_its_interrupted_part_and_ends_in_one_result(cluster, out):
    job = cluster.submit(out, Rig("hang", after=SOME), parts=2)
    wait_until(lambda: units_done(out) == 2 * SOME)
    cluster.run("scancel", "--signal=USR1", f"{job}_1")  # This part has the array's own id.
    wait_until(lambda: units_done(out) >= SOME + UNITS // 2)
    [record] = records(cgolay("status", out, "--json"))
    assert (record["complete"], record["classes"]) == (False, None)

    cluster.run("scancel", "--signal=USR1", f"{job}_0")
    assert cluster.ending(job) == [("COMPLETED", 1)] * 2
    assert read_result(out).counts == published_counts(12)


def test_mpirun_and_set_up_lines_work_in_a_job(cluster, out):
    setup = ["export CGOLAY_ISA=portable"]
    job = cluster.submit(out, tasks=2, launcher="mpirun", setup=setup)
    assert cluster.ending(job) == [("COMPLETED", 0)]
    [origin] = read_result(out).origins
    assert (origin.ranks, origin.instruction_set) == (2, "portable")


@pytest.mark.parametrize(("script", "flag"), [("search", "--ntasks=2"), ("array", "--array=0-2")])
def test_the_plain_scripts(cluster, out, script, flag):
    words = ("sbatch", "--parsable", flag, ROOT / f"slurm/{script}.sbatch", 10, out, "--paper")
    job = cluster.run(*words, cwd=out.parent).stdout.strip()
    assert set(cluster.ending(job)) == {("COMPLETED", 0)}
    assert read_result(out).counts == published_counts(10)
    assert read_result(out).search.paper


def test_an_array_that_slurm_refuses_is_a_failure_in_slurms_words(cluster, out):
    assert "Invalid job array specification" in cluster.submit(out, parts=5000, status=1)


def test_srun_without_the_right_plugin_is_refused(cluster, out):
    words = ("srun", "--mpi=none", "--ntasks=2", *CGOLAY, "search", 8, "--out", out)
    refused = cluster.run(*words, check=False)
    assert refused.returncode == 2
    assert "srun --mpi=pmi2" in refused.stderr
    assert not out.exists()


def test_a_job_keeps_its_own_deadline_when_no_warning_comes(cluster, one_minute_job):
    out, job = one_minute_job
    assert cluster.ending(job) == [("COMPLETED", 1)]
    assert "stopped by Slurm's time limit" in log(out)
    assert read_result(out).counts == published_counts(12)
