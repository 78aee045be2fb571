"""The catalogue: our assessments and a user's own, and the screw that a name stands for."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from bimscrew.catalogue import names
from bimscrew.catalogue.assessment import Assessment
from bimscrew.catalogue.choosing import choose
from bimscrew.catalogue.data_files import DATA, read_data
from bimscrew.catalogue.plausibility import check_assessment
from bimscrew.catalogue.product import Product, Statement
from bimscrew.catalogue.request import NoSuchScrew, Request, named_series, request
from bimscrew.catalogue.rules import Rules
from bimscrew.catalogue.structure import structure
from bimscrew.errors import InputError


@dataclass(frozen=True)
class Unknown:
    """No screw of the catalogue fits."""

    reason: str
    """A sentence that says why, and what to supply."""


class Catalogue:
    """Screws by name. Equal products are the same object."""

    def __init__(self, files: Sequence[Assessment]) -> None:
        self.files = tuple(files)
        self.assessments: Mapping[str, Rules] = {file.id: file.rules for file in files}
        self._products: dict[tuple[object, ...], Product] = {}
        self._chosen: dict[tuple[object, ...], Product] = {}
        self._answers: dict[Statement, Product | Unknown] = {}

    def identify(self, statement: Statement) -> Product | Unknown:
        """The weakest screw that fits all that is said."""
        if statement not in self._answers:
            try:
                assessment, series = named_series(statement, self.files)
                # Names often differ only in a running number, and then ask for the same screw.
                asked = request(statement, series)
                key = (asked, *map(id, series))
                if key not in self._chosen:
                    self._chosen[key] = self._shared(choose(assessment, series, asked))
                self._answers[statement] = self._chosen[key]
            except NoSuchScrew as refusal:
                self._answers[statement] = Unknown(str(refusal))
        return self._answers[statement]

    def is_named_in(self, text: str) -> bool:
        """Whether a name holds one of the catalogue's products or assessments, whatever the size."""
        words, number = set(names.words_of(text).split()), names.assessment_number(text)
        return any(
            file.id == number or any(name <= words for series in file.series for name in series.word_sets)
            for file in self.files
        )

    def stock(self) -> tuple[Product, ...]:
        """The sizes that the documents list, by assessment, steel, diameter and length."""
        return self._stock

    def search(self, words: str | Sequence[str]) -> tuple[Product, ...]:
        """The stock that fits every word: a maker, an assessment, a size, a diameter or length, a head..."""
        from bimscrew.catalogue.searching import search

        return search(self._stock, words if isinstance(words, str) else " ".join(words))

    @cached_property
    def _stock(self) -> tuple[Product, ...]:
        products = []
        for file in self.files:
            for series in file.series:
                requests = [
                    Request(row.d, length, steel, row.head, row.head_diameter, row.thread, thread, None, row.point)
                    for steel in series.steels
                    for row in series.stock
                    for length, thread in row.thread_lengths.items()
                ]
                requests.sort(key=lambda one: (one.steel, one.d, one.length))
                products += [self._shared(choose(file, [series], one)) for one in requests]
        return tuple(dict.fromkeys(products))

    def _shared(self, product: Product) -> Product:
        return self._products.setdefault(tuple(getattr(product, part.name) for part in fields(product)), product)


def load_catalogue(extra: Sequence[Path] = ()) -> Catalogue:
    """Our assessments and those in the files `extra`. Raises InputError for a file that cannot be used."""
    ours = sorted((DATA / "assessments").glob("*.toml"))
    files = [structure(Assessment, read_data(f"assessments/{path.name}"), "") for path in ours]
    origins = {names.fold(file.id): "the built-in catalogue" for file in files}
    for path in dict.fromkeys(extra):
        from bimscrew.text import read_toml

        table = read_toml(path)
        try:
            file = _user_assessment(table)
            if names.fold(file.id) in origins:
                raise InputError(f"id: {file.id!r} is already in {origins[names.fold(file.id)]}; give it another id")
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        origins[names.fold(file.id)] = str(path)
        files.append(file)
    return Catalogue(files)


def _user_assessment(table: Mapping[str, Any]) -> Assessment:
    defaults = read_data("eurocode.toml") if table.get("eurocode_defaults", True) else {}
    merged = {**defaults, **table}
    for key in ("formulas", "limits"):
        if key in defaults and isinstance(merged[key], Mapping):
            merged[key] = {**defaults[key], **merged[key]}
    assessment = structure(Assessment, merged, "")
    check_assessment(assessment)
    assessment = replace(assessment, id=_tidy_id(assessment.id))
    return assessment if "distances" in table else _part_nails_from_bolts(assessment)


def _tidy_id(text: str) -> str:
    """`ETA 11-0030` as `ETA-11/0030`, the form in which names are compared."""
    number = names.assessment_number(text)
    return number if number and len(text.strip()) <= len(number) + 2 else text.strip()


def _part_nails_from_bolts(assessment: Assessment) -> Assessment:
    """EN 1995-1-1 8.7.1: nail distances up to d_ef = 1.1 x core = 6 mm, bolt distances above.

    A screw that takes the nail formula for embedment at every d takes the nail distances too.
    """
    if assessment.formulas.embedment != "eurocode":
        return replace(assessment, distances=tuple(one for one in assessment.distances if one.table != "bolts"))
    sizes = [size for series in assessment.series for size in series.sizes]
    last_nail = max([6.0, *(size.d for size in sizes if 1.1 * size.core <= 6)])
    limits: Mapping[str, dict[str, Any]] = {
        "nails": {"d_max_mm": last_nail},
        "bolts": {"d_min_mm": math.floor(last_nail * 10 + 1) / 10},
    }
    return replace(
        assessment, distances=tuple(replace(one, **limits.get(one.table, {})) for one in assessment.distances)
    )
