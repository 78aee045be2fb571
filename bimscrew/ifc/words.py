"""What the words of a name say. The words themselves are in words.toml."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files

_LONGEST_TEXT = 400
_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "œ": "oe"})
_ACCENTS = re.compile("[\u0300-\u036f]")
_WORD = re.compile("[a-z]+")
_CAMEL = re.compile("(?<=[a-z]{2})(?=[A-Z][a-z])")
_KIND_ORDER = ("insulation", "other", "steel", "clt", "lvl", "glulam", "panel", "solid", "wood")
_NOT_WOOD = _KIND_ORDER[:3]
_CONCRETE_CLASSES = ("16", "20", "30", "35", "40", "45", "50")
_STEEL_GRADE = re.compile(
    r"(?<![a-z0-9])(s ?(235|275|280|320|350|355|420|450|460)(?!\d)|st ?(37|52)\b|a(36|572|992)\b)"
)
_STEEL_SECTION = re.compile(
    r"(?<![a-z0-9])(w\d{1,3}x\d+|z ?[1-3]\d\d|(hem|u[bc]) ?\d{3}(x\d+)*|\d{3}(x\d+)* ?u[bc]\d*)(?![a-z0-9])"
)
_CONCRETE_GRADE = re.compile(
    r"(?<![a-z0-9])l?c ?(8/10|12/15|16/20|20/25|25/30|28/35|30/37|32/40|35/45|40/50|45/55|50/60|55/67|60/75)(?!\d|\s*x)"
)
_CLASS = re.compile(
    r"(?<![a-z0-9])(?:(?P<gl>gl)[ _-]?(?P<number>\d\d)(?: ?(?P<make>[hc])s?(?![a-z]))?(?!\d)"
    r"|(?P<letter>[cdt]) ?(?P<strength>14\.5|\d\d?)(?![a-z0-9]|[.,]\d| ?[x*\u00d7] ?\d|[/_-]\d\d(?!\d| ?x)))"
)
_BARE_GLULAM_CLASS = re.compile(r"(?<![a-z0-9])([23]\d) ?([hc])(?![a-z0-9])")
_PRODUCTS = (
    ("osb", r"osb[ /_-]?([1-4])(?![0-9a-z]|[.,]\d)", r"OSB/\1"),
    ("particleboard", r"(?<![a-z0-9])p([1-7])(?![0-9a-z])", r"P\1"),
    ("plywood", r"636[ -]([123])(?!\d)", r"EN 636-\1"),
    ("hardboard", r"(?<![a-z])hb\W?(h?la)(?![a-z])", r"HB.\1"),
    ("fibreboard", r"(?<![a-z])(mdf|mbh)\W?(la|hls)(?![a-z])", r"\1.\2"),
    ("lvl", r"lvl[ _-]?(\d\d) ?([pc])(?![a-z0-9])", r"LVL \1 \2"),
    ("lvl", r"kerto\W{0,3}(?:lvl\W?)?([sqt])(?![a-z])", r"Kerto-\1"),
)
_SORTING_GRADE = re.compile(r"(?<![a-z0-9])(?:[lm]?s ?(?:7|10|13)|bs ?1[1468])(?![a-z0-9])")
_NUMBERS = {
    "c": {"14", "16", "18", "20", "22", "24", "27", "30", "35", "40", "45", "50"},
    "d": {"18", "24", "27", "30", "35", "40", "45", "50", "55", "60", "65", "70", "75", "80"},
    "t": {"8", "9", "10", "11", "12", "13", "14", "14.5", "15", "16", "18", "21", "22", "24", "26", "27", "28", "30"},
}


@dataclass(frozen=True, slots=True)
class Meaning:
    kind: str | None = None
    """A member kind, or `wood` for wood of any make."""
    classes: tuple[str, ...] = ()
    """What looks like a strength class. `C24` may also be a column's mark, and `D30` a diameter."""
    species: str | None = None
    hardwood: bool = False
    panel: str | None = None
    fastener: str | None = None
    mentions_wood: bool = False
    """Even where another kind comes first."""
    words: frozenset[str] = frozenset()
    """The lists under `[words]` that it has a word of."""


@lru_cache(maxsize=4096)
def meaning(text: str) -> Meaning:
    if not text:
        return Meaning()
    plain = _CAMEL.sub(" ", text[:_LONGEST_TEXT]).casefold()
    if not plain.isascii():
        plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", plain.translate(_LETTERS)))
    said = _meaning_of_words(" ".join(_WORD.findall(plain)))
    kind = said.kind
    if kind not in ("insulation", "other"):
        if _CONCRETE_GRADE.search(plain):
            kind = "other"
        elif _STEEL_GRADE.search(plain) or (kind is None and _STEEL_SECTION.search(plain)):
            kind = "steel"
    if kind in _NOT_WOOD and (graded := _graded_timber(plain)):
        said, kind = graded, graded.kind
    classes = () if kind in _NOT_WOOD else _classes(plain, said)
    if kind == said.kind and not classes:
        return said
    return Meaning(
        kind, classes, said.species, said.hardwood, said.panel, said.fastener, said.mentions_wood, said.words
    )


def _graded_timber(plain: str) -> Meaning | None:
    """The text without its words for other materials, if it is first of all timber of a stated class."""
    match = next(
        (each for each in _CLASS.finditer(plain) if each["gl"] or each["strength"] in _NUMBERS[each["letter"]]), None
    )
    if match is None or _STEEL_GRADE.search(plain, 0, match.start()) or _CONCRETE_GRADE.search(plain, 0, match.start()):
        return None
    before = _WORD.findall(plain[: match.start()])
    opening, named = _meaning_of_words(" ".join(before)), _meaning_of_words(_without_other_materials(before))
    if opening.kind in _NOT_WOOD:
        # `Steel-grey spruce C24` is timber; `Steel shoe for timber C24` and `Wood concrete C30` are not.
        is_own = opening.kind != "insulation" and not opening.words & {"relation", "hardware"}
        is_timber = is_own and named.kind is not None and match["strength"] not in _CONCRETE_CLASSES
    else:
        is_timber = opening.kind is not None or bool(match["gl"]) or match[0] == "c24"
    rest = _meaning_of_words(_without_other_materials(_WORD.findall(plain)))
    return rest if is_timber and rest.kind not in _NOT_WOOD and "hardware" not in rest.words - opening.words else None


def _without_other_materials(words: list[str]) -> str:
    return " ".join(word for word in words if _meaning_of_words(word).kind not in _NOT_WOOD)


def _classes(plain: str, said: Meaning) -> tuple[str, ...]:
    if said.kind in ("panel", "lvl"):
        named = [
            match.expand(name).upper()
            for kind, pattern, name in _PRODUCTS
            if kind in (said.panel, said.kind) and (match := re.search(pattern, plain))
        ]
        return tuple(named[:1] or (["beech LVL"] if said.kind == "lvl" and said.species == "beech" else []))
    found = []
    for match in _CLASS.finditer(plain):
        if match["gl"]:
            # Without its letter, the weaker of the two makes.
            found.append(f"GL{match['number']}{match['make'] or 'c'}")
        elif match["strength"] in _NUMBERS[match["letter"]]:
            found.append(match["letter"].upper() + match["strength"])
    if not found and said.kind == "glulam":
        found = [f"GL{number}{make}" for number, make in _BARE_GLULAM_CLASS.findall(plain)]
    if not found and said.kind is not None:
        found = [mark.upper() for mark in _SORTING_GRADE.findall(plain)]
    return tuple(dict.fromkeys(found))


@lru_cache(maxsize=4096)
def _meaning_of_words(words: str) -> Meaning:
    lists = _lists()
    hits = {key for word in set(words.split()) for key in _lists_with(word)}
    hits |= {key for stem, pattern, key in lists.phrases if stem in words and re.search(pattern, words)}
    if not hits:
        return Meaning()

    def first(table: str) -> str | None:
        return next((name for name in lists.order[table] if (table, name) in hits), None)

    hardwood, softwood, panel = first("hardwoods"), first("softwoods"), first("panels")
    kinds = {name for table, name in hits if table == "kinds"} | ({"panel"} if panel else set())
    if hardwood or softwood:
        kinds.add("wood")
    return Meaning(
        kind=next((kind for kind in _KIND_ORDER if kind in kinds), None),
        species=hardwood or softwood,
        hardwood=hardwood is not None,
        panel=panel,
        fastener=first("fasteners") or first("fasteners_last"),
        mentions_wood=bool(kinds - {"insulation", "other", "steel"}),
        words=frozenset(name for table, name in hits if table == "words"),
    )


_Key = tuple[str, str]


@dataclass(frozen=True)
class _Lists:
    order: dict[str, tuple[str, ...]]
    whole: dict[str, list[_Key]]
    """By a word with its stars."""
    inner: list[tuple[str, _Key]]
    phrases: list[tuple[str, str, _Key]]


@lru_cache(maxsize=8192)
def _lists_with(word: str) -> tuple[_Key, ...]:
    lists = _lists()
    cuts = range(min(len(word), 40) + 1)
    forms = [word, *(word[:k] + "*" for k in cuts), *("*" + word[len(word) - k :] for k in cuts)]
    found = [key for form in forms for key in lists.whole.get(form, ())]
    if ("words", "unrelated") in found:
        return tuple(lists.whole[word])
    return (*found, *(key for stem, key in lists.inner if stem in word))


@cache
def _lists() -> _Lists:
    tables = tomllib.loads(files(__package__).joinpath("words.toml").read_text(encoding="utf-8"))
    lists = _Lists({table: tuple(names) for table, names in tables.items()}, {}, [], [])
    for table, names in tables.items():
        for name, entries in names.items():
            for entry in entries:
                stem = entry.strip("*^$")
                if " " in entry or "^" in entry:
                    lists.phrases.append((stem, rf"(?<![a-z]){entry.replace('*', '[a-z]*')}(?![a-z])", (table, name)))
                elif entry[0] == entry[-1] == "*":
                    lists.inner.append((stem, (table, name)))
                else:
                    lists.whole.setdefault(entry, []).append((table, name))
    return lists
