"""Comparing words as people type them."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from bimscrew.text import fold

_JOINERS = re.compile(r"[\s_-]+")


def keyword(text: str) -> str:
    """Folded, and the same whether words are joined by a space, a hyphen or an underscore."""
    return _JOINERS.sub("_", fold(text))


def nearest(text: str, known: Iterable[str]) -> str | None:
    by_fold = {fold(word): word for word in known}
    matches = get_close_matches(fold(text)[:200], by_fold, n=1, cutoff=0.7)
    return by_fold[matches[0]] if matches else None


def advice(text: str, known: Iterable[str]) -> str:
    """What to write in place of an unknown word."""
    words = list(known)
    match = nearest(text, words)
    return f"did you mean {match!r}?" if match else f"use one of: {', '.join(words)}"


def shown(value: object) -> str:
    """A user's value for a message: short, and with control characters spelled out."""
    if isinstance(value, int) and abs(value) > 1e30:
        return "a huge number"
    text = repr(value)
    return text if len(text) <= 80 else f"{text[:76]}..."
