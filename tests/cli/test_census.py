import csv

import pytest

import cgolay_hpc as golay
from cgolay_hpc.census_records import records
from tests.invoking import invoke, objects
from tests.published import PUBLISHED


def test_the_table_tells_published_lengths_from_new_ones(monkeypatch):
    monkeypatch.setattr(records, "LAST_PUBLISHED", 16)
    rows = list(csv.DictReader(invoke("census", "--format", "csv").stdout.splitlines()))
    assert [int(row["length"]) for row in rows] == records.searched_lengths()
    assert list(rows[15].values())[:5] == ["16", "13312", "106496", "204", "published"]
    assert rows[16]["status"] == "new"


@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("table.txt", "16 13,312 106,496 204 published"),
        ("table.md", "| 16 | 13,312 | 106,496 | 204 | published |"),
        ("table.tex", "16 & 13,312 & 106,496 & 204 & published &"),
    ],
)
def test_the_table_is_written_as_its_name_suggests(tmp_path, name, row):
    invoke("census", "-o", tmp_path / name)
    assert row in " ".join((tmp_path / name).read_text().split())


@pytest.mark.parametrize("command", [("census", "1-4"), ("census", 4), ("lengths", "1-4")])
def test_an_unknown_ending_gets_text_and_one_warning(tmp_path, command):
    assert invoke(*command, "-o", tmp_path / "a.html").stderr.count("warning:") == 1
    assert "warning:" not in invoke(*command, "-o", tmp_path / "b.txt").stderr
    assert "warning:" not in invoke(*command, "--format=text", "-o", tmp_path / "c.html").stderr
    assert (tmp_path / "a.html").read_text() == (tmp_path / "b.txt").read_text()


def test_json_has_counts_provenance_and_pairs_that_verify():
    outcome = invoke("census", 3, "--json")
    [entry] = objects(outcome)
    assert entry.pop("canonical") == [["++-", "+i+"]]
    assert entry == objects(invoke("census", "--json"))[2]
    assert (entry["sequences"], entry["pairs"], entry["classes"]) == (16, 128, 1)
    assert entry["confirmations"][0].keys() == {"engine", "command", "commit", "cpu_seconds"}
    assert objects(invoke("verify", "--json", stdin=outcome.stdout))[0]["matches_census"]


def test_no_pairs_is_an_answer_but_never_searched_is_an_error():
    outcome = invoke("census", 7)
    assert not outcome.stdout
    assert outcome.stderr.startswith("A complete search found no pair of length 7.\n")
    assert "known pairs are 6 and 8" in outcome.stderr
    assert "not in the census" in invoke("census", 1000, status=2).stderr


def test_a_range_gives_those_rows_of_the_table():
    assert objects(invoke("census", "3-5", "--json")) == objects(invoke("census", "--json"))[2:5]
    for form, heading in (("text", 1), ("csv", 1), ("markdown", 2)):
        lines = invoke("census", "3-5,8", "--format", form).stdout.splitlines()[heading:]
        assert [line.strip("| ")[0] for line in lines] == [*"3458"]


def test_a_b_file_has_the_published_counts_and_stops_at_the_first_gap(monkeypatch):
    monkeypatch.setattr(records, "searched_lengths", lambda *_: [*range(1, 12), 13])
    outcome = invoke("census", "--format", "bfile", "--what", "pairs")
    assert outcome.stdout == "".join(f"{n} {PUBLISHED[n]['pairs']:.0f}\n" for n in range(1, 12))
    assert "stops before length 12" in outcome.stderr


def test_a_binary_b_file_has_the_zeros_of_the_theorems():
    outcome = invoke("census", "7-10", "--binary", "--format", "bfile")
    assert outcome.stdout == "7 0\n8 5\n9 0\n10 2\n"


def test_pairs_are_listed_in_latex():
    _, *lines = invoke("census", 3, "--format", "latex").stdout.splitlines()
    assert lines == [r"\begin{enumerate}", r"\item \verb|++-| \\ \verb|+i+|", r"\end{enumerate}"]
    assert "enumerate" not in invoke("census", 7, "--format", "latex").stdout


def test_an_entry_has_the_residue_of_the_json():
    assert (
        golay.census(26).residue.to_json() == objects(invoke("census", 26, "--json"))[0]["residue"]
    )


@pytest.mark.parametrize(
    "words",
    [
        "0",
        "-3",
        "x",
        "--what pairs",
        "--binary --what pairs",
        "--format npy",
        "8 --format markdown",
        "1-8 --what pairs",
        "1,8 --format bfile",
        "900-999",
        "900-999 --format bfile",
        "8 --json --what pairs",
    ],
)
def test_what_makes_no_sense_is_refused(words):
    assert not invoke("census", *words.split(), status=2).stdout


def test_the_pairs_of_a_length_can_be_put_on_the_qpsk_constellation():
    written = invoke("census", 3, "--format", "iq", "--constellation", "qpsk").stdout
    assert "0.707" in written
    invoke("verify", "-", stdin=written)


@pytest.mark.parametrize(
    "words", ["", "1-8", "8 --json", "8 --format bfile", "8 --format latex", "8 --format text"]
)
def test_a_constellation_is_refused_where_no_samples_are_written(words):
    outcome = invoke("census", *words.split(), "--constellation", "qpsk", status=2)
    assert not outcome.stdout
    assert "constellation" in outcome.stderr
