"""What the names of variables, labels and columns say."""

import re
from collections.abc import Collection, Iterable, Iterator

_PARTS = (("real", "imag"), ("real", "imaginary"), ("re", "im"), ("i", "q"), ("r", "i"))
_NUMBER = re.compile(r"[\W\d_]+")


def partners_by_name(names: Collection[str]) -> dict[str, str]:
    """Each name of an A with that of its B, such as ga128 with gb128."""
    known = set(names)
    return {name: other for name in names for other, _ in _swaps(name, "a", "b") if other in known}


def parts_by_name(names: Collection[str]) -> dict[str, tuple[str, str]]:
    """Each name of a real part, with that of the imaginary part and what is left of both."""
    known = set(names)
    return {
        name: (other, rest)
        for real, imaginary in reversed(_PARTS)
        for name in names
        for other, rest in _swaps(name, real, imaginary)
        if other in known
    }


def sided(names: Collection[str]) -> set[str]:
    """Those that name an A or a B whose partner is there too."""
    partners = partners_by_name(names)
    return {*partners, *partners.values()}


def stem(name: str) -> str:
    """The letters of a name, without its number."""
    return _NUMBER.sub("", name)


def listing(names: Iterable[str]) -> str:
    """Names for a message."""
    shown = [repr(name[:30]) for name in dict.fromkeys(names)]
    return ", ".join(shown[:5]) + (f" and {len(shown) - 5:,} more" if len(shown) > 5 else "")


def _swaps(name: str, old: str, new: str) -> Iterator[tuple[str, str]]:
    """The name with each `old` in turn replaced, and removed."""
    start = name.find(old, 0, 100)
    while start >= 0:
        before, after = name[:start], name[start + len(old) :]
        yield before + new + after, (before + after).strip("_-. ()")
        start = name.find(old, start + 1, 100)
