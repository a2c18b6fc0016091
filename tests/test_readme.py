"""The README and the manual say what the package holds, and point at what exists."""

import re

import pytest

from cgolay_hpc.census_records import records, tables
from tests.running import ROOT


def test_the_readme_has_the_census():
    readme = (ROOT / "README.md").read_text()
    census = [*map(records.read_record, records.searched_lengths())]
    with_pairs = [row for row in tables.rows(census) if row.counts.pairs]
    if "primitive |" in readme:
        assert tables.markdown(with_pairs) in readme
    else:
        searched = tables.markdown([row for row in with_pairs if row.record])
        assert re.sub(r"[^|]*\|$", "", searched, flags=re.MULTILINE) in readme
    for published, label in ((True, "as published"), (False, "new")):
        empty = [r.length for r in census if r.published == published and not r.counts.pairs]
        assert f"No pair, {label}: {', '.join(map(str, empty))}." in readme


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
