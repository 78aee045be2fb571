"""Read sizes, assessment numbers and the words for heads, threads, steels and points out of a screw's name."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from bimscrew.catalogue.data_files import read_data

ASPECTS = ("head", "thread", "steel", "point")
_INCH = 25.4
_LETTERS = str.maketrans({"ø": "o", "æ": "ae"})
_TIMES = r"\s{0,3}[x\u00d7*]\s{0,3}"
_START = r"(?<!\d)(?<!\d[.,/])"
_D = r"(\d{1,2}(?:[.,]\d{1,3})?)(?:\s?mm)?"
_LENGTH = r"(\d{2,4}(?:[.,]\d{1,3})?)(?!\d)(?:\s?mm)?"
_THREADS = r"(?:\s?/\s?(\d{2,4}(?:[.,]\d)?)(?!\d))?" * 2
# A lookahead, so that both pairs of `4 x 10 x 200` are found.
_METRIC = re.compile(rf"{_START}(?=({_D}{_TIMES}{_LENGTH}{_THREADS}))", re.IGNORECASE)
_LABELLED = re.compile(rf"((?:[ø⌀∅]|\bd)\s?=?\s?{_D}[\s,;/x-]{{1,4}}l?\s?=?\s?{_LENGTH}{_THREADS})", re.IGNORECASE)
_INCHES = r"(?:\d{1,2}[ -])?\d{1,2}/\d{1,2}|\d{0,2}\.\d{1,4}|\d{1,2}"
_MARK = r"\s?(?:\"|''|\u201d|inch(?:es)?\b|in\b)"
_IMPERIAL = re.compile(
    rf"{_START}(?:#\s?(\d{{1,2}})|(\d{{1,2}}/\d{{1,2}})(?:{_MARK})?|(0?\.\d{{1,4}}){_MARK})"
    rf"{_TIMES}({_INCHES})(?![\d/]|\s?mm)",
    re.IGNORECASE,
)
_ASSESSMENT = re.compile(r"(?<![a-z])(?:eta|ete|ate)\W{0,3}_?(\d\d)\s?[\W_]?\s?(\d{4})(?!\d)", re.IGNORECASE)
_HEAD_DIAMETER = re.compile(r"\bd_?[hk]\s?=?\s?(\d{1,2}(?:[.,]\d{1,2})?)(?!\d)", re.IGNORECASE)


@dataclass(frozen=True)
class WrittenSize:
    """`8x300/80/60`: diameter, length, thread from the point, thread under the head; in mm."""

    text: str
    d: float
    length: float
    thread_length: float | None = None
    head_thread_length: float | None = None


def parse_size(text: str) -> tuple[float, float] | None:
    """Diameter and length in mm from the first line that gives them.

    >>> parse_size("SPAX 4,5 x 60"), parse_size('1/4"x1 3/4"')
    ((4.5, 60.0), (6.35, 44.45))
    """
    size = written_size(text)
    return (size.d, size.length) if size else None


def written_size(text: str) -> WrittenSize | None:
    return next(filter(None, map(_size_in, text.splitlines())), None)


@lru_cache(1024)
def _size_in(line: str) -> WrittenSize | None:
    sizes = [size for size in _sizes(_plain_figures(line)) if 2 <= size.d <= 36 and size.length >= 2.5 * size.d]
    diameters = {size.d for size in sizes}
    # A batten's section may stand beside the screw's size, or a count before it: `4 x 10` in `4 x 10 x 200`.
    return min(sizes, key=lambda size: size.d > 16 or size.length in diameters, default=None)


def assessment_number(text: str) -> str | None:
    """The first ETA number, written as `ETA-12/0114`."""
    match = _ASSESSMENT.search(text)
    return f"ETA-{match[1]}/{match[2]}" if match else None


def written_head_diameter(text: str) -> float | None:
    match = _HEAD_DIAMETER.search(text)
    return _decimal(match[1]) if match else None


@lru_cache(1024)
def fold(text: str) -> str:
    """Lower-case words without accents or punctuation, one space apart."""
    letters = unicodedata.normalize("NFKD", re.sub("[®™©]", " ", text).casefold().translate(_LETTERS))
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c))))


@lru_cache(1024)
def words_of(line: str) -> str:
    """The folded line without its size, which may cling to a word, as in `SPAX8x200`."""
    size = written_size(line)
    return fold(_plain_figures(line).replace(size.text, " ") if size else line)


@lru_cache(1024)
def described(words: str) -> Mapping[str, tuple[str, ...]]:
    """The values that folded `words` name for each of `ASPECTS`. More than one value is a contradiction."""
    replaces = _words()["replaces"]
    return {
        aspect: tuple(sorted(values.difference(*(replaces.get(value, ()) for value in values))))
        for aspect, values in _take_phrases(words)[0].items()
    }


def brands() -> list[str]:
    """Names of makers and their ranges, whether or not the catalogue holds them."""
    return list(_words()["brands"])


def comparisons() -> list[str]:
    """Phrases such as `instead of`, after which a product is only referred to."""
    return list(_words()["comparisons"])


def other_words(words: str) -> list[str]:
    """Those of the folded `words` that `described` does not read."""
    return [word for word in _take_phrases(words)[1].split() if not word.startswith("|")]


def _take_phrases(words: str) -> tuple[dict[str, set[str]], str]:
    found: dict[str, set[str]] = {}
    # "with washer head" is a washer head, not a loose washer.
    rest = f" {words} ".replace(" with washer head ", " washer ").replace(" with a washer head ", " washer ")
    for phrase, aspect, value in _phrases():
        if phrase in rest:
            rest = rest.replace(phrase, " | " if phrase.endswith(" ") else " |")
            if aspect:
                found.setdefault(aspect, set()).add(value)
    return found, rest


@cache
def _words() -> Mapping[str, Any]:
    return read_data("words.toml")


@cache
def _phrases() -> list[tuple[str, str, str]]:
    """(text to find, aspect, value), the longest first."""
    data = _words()
    groups = [("", "", data["ignored"]), *((aspect, *group) for aspect in ASPECTS for group in data[aspect].items())]
    phrases = [
        (f" {phrase[:-1]}" if phrase.endswith("*") else f" {phrase} ", aspect, value)
        for aspect, value, group in groups
        for phrase in group
    ]
    return sorted(phrases, key=lambda entry: -len(entry[0]))


def _plain_figures(line: str) -> str:
    """Fraction signs as `1 3/4`, and every kind of space as a space."""
    if line.isascii():
        return line
    spaced = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", re.sub("[®™©]", " ", line))
    return unicodedata.normalize("NFKC", spaced.replace("\u2033", '"')).replace("\u2044", "/")


def _sizes(line: str) -> Iterator[WrittenSize]:
    for match in _IMPERIAL.finditer(line):
        # A gauge number counts 0.013 inch a step from 0.060 inch.
        d = 0.060 + 0.013 * int(match[1]) if match[1] else _inches(match[2] or match[3])
        yield WrittenSize(match[0], round(d * _INCH, 3), round(_inches(match[4]) * _INCH, 3))
    for pattern in (_METRIC, _LABELLED):
        for match in pattern.finditer(line):
            thread, head_thread = (_decimal(figure) if figure else None for figure in match.groups()[3:])
            yield WrittenSize(match[1], _decimal(match[2]), _decimal(match[3]), thread, head_thread)


def _decimal(figure: str) -> float:
    return float(figure.replace(",", "."))


def _inches(figure: str) -> float:
    total = 0.0
    for part in re.split("[ -]", figure):
        above, _, below = part.partition("/")
        if below and int(below) == 0:
            return 0.0
        total += float(above) / int(below or 1)
    return total
