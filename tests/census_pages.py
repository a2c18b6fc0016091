"""Rewrites the parts of README.md and docs/census.md that follow from the census.

`make census-pages` runs this. Each part stands between `<!-- census: NAME -->` and `<!-- end -->`.
"""

import re
from collections import defaultdict
from pathlib import Path

from cgolay_hpc.census_records import coverage, lookup, records, tables
from cgolay_hpc.golay.alphabets import BINARY

ROOT = Path(__file__).parents[1]
PAGES = (ROOT / "README.md", ROOT / "docs/census.md")


def by_searches(census):
    """A table in which lengths with the same status and the same searches share a row."""
    lengths = defaultdict(list)
    for record in census:
        lengths[record.status, coverage.summary(record)].append(record.length)
    lines = [("lengths", "status", "searches"), ("---",) * 3]
    lines += [(records.in_ranges(some), *alike) for alike, some in lengths.items()]
    return markdown(lines)


def in_brief(census):
    """The same in fewer rows: lengths that differ only in their parts share one."""
    alike = defaultdict(list)
    for record in census:
        complete = tuple(search for search in record.searches if search.complete)
        alike[record.status, coverage.summary(record._replace(searches=complete))].append(record)
    lines = [("lengths", "status", "complete searches", "parts"), ("---",) * 4]
    for (status, searches), some in alike.items():
        parts = (f"{each.length}: {text}" for each in some if (text := parts_of(each)))
        lengths = records.in_ranges([each.length for each in some])
        lines.append((lengths, status, searches, "; ".join(parts)))
    return markdown(lines)


def parts_of(record):
    return ", ".join(phrase for phrase in coverage.summary(record).split(", ") if "%" in phrase)


def with_pairs(rows):
    """The counts of the lengths that have pairs. Those of an unsearched one are lower bounds."""
    lines = [("length", "sequences", "pairs", "classes"), ("--:",) * 4]
    for row in rows:
        if row.counts.pairs:
            sign = "" if row.record else "≥ "
            lines.append((str(row.length), *(f"{sign}{count:,}" for count in row.counts)))
    return markdown(lines)


def markdown(lines):
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def parts():
    census = [*map(records.read_record, records.searched_lengths())]
    rows, binary = tables.rows(census), tables.rows(lookup.table(BINARY), BINARY)
    binary_census = [row.record for row in binary if row.record]
    return {
        "lengths with pairs": with_pairs(rows),
        "searches": by_searches(census),
        "searches in brief": in_brief(census),
        "binary lengths with pairs": with_pairs(binary),
        "binary searches": by_searches(binary_census),
        "binary searches in brief": in_brief(binary_census),
    }


def rewritten(text, parts):
    def anew(old):
        return f"<!-- census: {old[1]} -->\n{parts[old[1]]}<!-- end -->"

    return re.sub(r"<!-- census: (.*?) -->.*?<!-- end -->", anew, text, flags=re.DOTALL)


if __name__ == "__main__":
    fresh = parts()
    for page in PAGES:
        page.write_text(rewritten(page.read_text(), fresh))
