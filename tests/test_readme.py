"""The README and the manual say what the package holds, and point at what exists."""

import re

import pytest

from tests import census_pages
from tests.invoking import invoke
from tests.running import ROOT, cgolay

README = (ROOT / "README.md").read_text()


def shown(command, page=README):
    """What a page shows under a command."""
    [output] = re.findall(rf"^\$ .*{command}.*\n([^`]*)```", page, re.MULTILINE)
    return output


@pytest.fixture(scope="module")
def census_parts():
    return census_pages.parts()


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("README.md", ["lengths with pairs", "searches in brief"]),
        ("README.md", ["binary lengths with pairs", "binary searches in brief"]),
        ("docs/census.md", ["searches", "binary searches"]),
    ],
)
def test_the_page_has_the_census(census_parts, page, names):
    text = (ROOT / page).read_text()
    assert all(census_parts[name] in text for name in names), "run `make census-pages`"
    assert census_pages.rewritten(text, census_parts) == text


@pytest.mark.slow
def test_the_search_is_as_shown_but_for_its_times(tmp_path):
    real = cgolay("search", 20, "--out", tmp_path, ranks=2).stdout
    first, second = (re.sub(r" +[\d.]+ s\b", "", text) for text in (real, shown("make run")))
    assert first == second


@pytest.mark.slow
def test_the_binary_search_is_as_shown_but_for_its_times(tmp_path):
    real = invoke("search", 106, "--binary", "--out", tmp_path).stdout
    texts = (real, shown("cgolay search 106 --binary"))
    first, second = (re.sub(r" +[\d.]+ s\b", "", text) for text in texts)
    assert first == second


@pytest.mark.slow
def test_the_audit_is_as_shown_but_for_its_samples(tmp_path):
    cgolay("search", 35, "--engine", "lift", "--out", tmp_path)
    real = cgolay("audit", tmp_path, "--sample", "2s").stdout
    first, second = (
        re.sub(r"Audit of.*|(plants|checker|recheck|files) .*", r"\1", text)
        for text in (real, shown("cgolay audit", (ROOT / "docs/census.md").read_text()))
    )
    assert first == second


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name
)
def test_every_link_leads_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "code", page.read_text(), flags=re.DOTALL)
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
