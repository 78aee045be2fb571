"""Refuse catalogue values that cannot be right, such as kN for N, before anything is designed with them."""

import math
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import get_args

from bimscrew.catalogue.assessment import Assessment, Series, Size, Stock
from bimscrew.catalogue.grade import Panel
from bimscrew.catalogue.grades import grade_names
from bimscrew.catalogue.structure import suggestion
from bimscrew.errors import InputError

Bounds = Mapping[str, tuple[float, float, str]]

_ANGLE = (0, 90, "degrees")
_DENSITY = (250, 1100, "kg/m3")
_DISTANCE = (1, 40, "times d")
_CONDITION = (0, 40, "times d")
_FORMULAS: Bounds = {
    "rho_a": _DENSITY,
    "panel_rho_k": _DENSITY,
    "head_diameter_max": (5, 80, "mm"),
    "head_over_shank": (0, 4, "times the shank"),
    "f_head_thick_panel": (0, 40, "N/mm2"),
    "f_head_thin_panel": (0, 40, "N/mm2"),
    "thin_panel_limit": (50, 5000, "N"),
    "compression_least_angle": _ANGLE,
    "axial_slip": (5, 100, "N/mm3"),
    "axial_slip_hardwood": (5, 100, "N/mm3"),
}
_LIMITS: Bounds = {
    **dict.fromkeys(("least_angle", "least_angle_lvl", "least_angle_any_load", "shallow_angle"), _ANGLE),
    **dict.fromkeys(("predrill_above_rho_k", "rho_k_max", "rho_k_max_lvl"), _DENSITY),
    **dict.fromkeys(("lateral_penetration", "shallow_penetration", "panel_thickness_d"), _CONDITION),
    "least_screws": (1, 10, "screws"),
    "penetration": (2, 20, "times d"),
    "douglas_factor": (1, 3, ""),
    "crossing": (1, 10, "times d"),
}
_DISTANCES = ("a1", "a2", "a3_t", "a3_c", "a4_t", "a4_c")
_DISTANCE_SET: Bounds = {
    **dict.fromkeys(_DISTANCES, _DISTANCE),
    **dict.fromkeys(("a1_least", "a3_least", "thickness", "penetration"), _CONDITION),
}
_INSULATION: Bounds = {
    "thickness_max": (20, 1000, "mm"),
    "least_angle": _ANGLE,
    "least_stress": (0.01, 1, "N/mm2"),
    "k_1_thickness": (100, 400, "mm"),
    "penetration": (20, 200, "mm"),
    "alternating_penetration": (20, 200, "mm"),
    "spacing_max": (100, 5000, "mm"),
}


def check_assessment(assessment: Assessment) -> None:
    """Raise InputError, naming the place in the file, at the first value that cannot be right."""
    for key in ("id", "maker", "series", "distances"):
        value = getattr(assessment, key)
        _require(bool(value.strip() if isinstance(value, str) else value), key, "must not be empty")
    _check_rules(assessment)
    for head, corners in assessment.f_head_k.items():
        _require(len(corners) > 1, f"f_head_k.{head}", "needs at least two [head diameter, value] pairs")
        _rising(corners, f"f_head_k.{head}")
        for _, value in corners:
            within(value, 0, 40, "N/mm2", f"f_head_k.{head}")
    for number, series in enumerate(assessment.series, 1):
        _check_series(assessment, series, f"series[{number}]")


def within(value: float, least: float, most: float, unit: str, place: str) -> None:
    expected = f"{round(least, 2):g} to {round(most, 2):g} {unit}".strip()
    _require(least <= value <= most, place, f"{value:g} is not plausible; expected {expected}")


def _check_rules(assessment: Assessment) -> None:
    limits = assessment.limits
    _bounded(assessment.formulas, _FORMULAS, "formulas")
    _bounded(limits, _LIMITS, "limits")
    _known(limits.hardwood, ("solid", "glulam", "lvl", "clt"), "limits.hardwood")
    _known(limits.panel_thickness, get_args(Panel), "limits.panel_thickness")
    _known(limits.excluded_panels, grade_names(), "limits.excluded_panels")
    sizes = [size for series in assessment.series for size in series.sizes]
    heads = {head for size in sizes for thread in ("partial", "full") for head in size.heads_with(thread)}
    _known(limits.flush_heads, sorted(heads), "limits.flush_heads")
    _known(limits.service_class, ("carbon", "stainless"), "limits.service_class")
    for steel, service_class in limits.service_class.items():
        within(service_class, 1, 3, "", f"limits.service_class.{steel}")
    _rising(limits.thickness, "limits.thickness")
    for _, thickness in limits.thickness:
        within(thickness, 10, 400, "mm", "limits.thickness")
    points = {point for series in assessment.series for point in series.points}
    for number, distances in enumerate(assessment.distances, 1):
        place = f"distances[{number}]"
        _bounded(distances, _DISTANCE_SET, place)
        _known(distances.points, sorted(points), f"{place}.points")
        missing = [name for name in _DISTANCES if getattr(distances, name) is None]
        _require(distances.table != "none" or not missing, place, f"give {', '.join(missing)}, or name a 'table'")
        for a2, _ in distances.a2_reduced:
            within(a2, *_DISTANCE, f"{place}.a2_reduced")
    for use in ("bearing", "notch", "hole", "tension", "shear"):
        if reinforcement := getattr(assessment, use):
            within(reinforcement.least_angle, *_ANGLE, f"{use}.least_angle")
            _bounded(reinforcement, {"shear_modulus": (200, 2000, "N/mm2")}, use)
            for _, stiffness in reinforcement.k_ax:
                within(stiffness, 1, 50, "N/mm3", f"{use}.k_ax")
    if assessment.insulation:
        _bounded(assessment.insulation, _INSULATION, "insulation")
        _known(assessment.insulation.rafters, ("solid", "glulam", "lvl", "clt"), "insulation.rafters")
        _rising(assessment.insulation.battens, "insulation.battens")


def _check_series(assessment: Assessment, series: Series, place: str) -> None:
    for key in ("name", "sizes", "steels", "points"):
        _require(bool(getattr(series, key)), f"{place}.{key}", "must not be empty")
    _bounded(series, {"f_y_k": (200, 1600, "N/mm2")}, place)
    for steel in series.steels:
        _require(steel in assessment.limits.service_class, "limits.service_class", f"{steel!r} is missing")
    sizes: dict[float, Size] = {}
    for number, size in enumerate(series.sizes, 1):
        _require(size.d not in sizes, f"{place}.sizes[{number}]", f"d = {size.d:g} is given twice")
        sizes[size.d] = size
        _check_size(assessment, size, f"{place}.sizes[{number}]")
        if assessment.formulas.compression and size.full_length:
            _require(series.f_y_k is not None, place, "'f_y_k' is missing; screws in compression need it")
    for number, stock in enumerate(series.stock, 1):
        _require(stock.d in sizes, f"{place}.stock[{number}]", f"the series has no size with d = {stock.d:g}")
        _known([stock.point], series.points, f"{place}.stock[{number}].point")
        _check_stock(stock, sizes[stock.d], f"{place}.stock[{number}]")


def _check_size(assessment: Assessment, size: Size, place: str) -> None:
    d = size.d
    within(d, 2, 24, "mm", f"{place}.d")
    area = math.pi * size.core**2 / 4
    bounds: Bounds = {
        "core": (0.5 * d, 0.85 * d, "mm"),
        "shank": (0.5 * d, 1.05 * d, "mm"),
        "free_length_core": (0.5 * d, size.core, "mm"),
        "M_y_Rk": (round(20 * d**2.6), round(300 * d**2.6), "Nmm"),
        "f_tens_k": (round(200 * area), round(2000 * area), "N"),
        "f_ax_k": (3, 45, "N/mm2"),
        "f_head_k": (0, 40, "N/mm2"),
    }
    _bounded(size, bounds, place)
    _require(bool(size.length or size.full_length), place, "give 'length' (partial thread), 'full_length' or both")
    _require(not size.length or bool(size.thread_length), place, "'thread_length' is missing")
    for key in ("length", "thread_length", "full_length"):
        if span := getattr(size, key):
            within(span[0], 2 * d, 4000, "mm", f"{place}.{key}")
            within(span[1], span[0], 4000, "mm", f"{place}.{key}")
    _rising(size.standard_thread, f"{place}.standard_thread")
    for _, thread_length in size.standard_thread:
        _among(thread_length, size.thread_length, f"{place}.standard_thread")
    for thread in ("partial", "full"):
        heads = size.heads_with(thread)
        _require(not size.lengths(thread) or bool(heads), place, "'heads' is missing")
        for head, diameters in heads.items():
            _require(bool(diameters), f"{place}.heads.{head}", "needs a head diameter")
            for diameter in diameters:
                within(diameter, d, 6 * d, "mm", f"{place}.heads.{head}")
    if thickness := assessment.limits.thickness:
        _require(d <= thickness[-1][0], "limits.thickness", f"has no row for d = {d:g}")


def _check_stock(stock: Stock, size: Size, place: str) -> None:
    lengths = size.lengths(stock.thread)
    _require(lengths is not None, place, f"d = {size.d:g} has no {stock.thread} thread")
    heads = size.heads_with(stock.thread)
    _known([stock.head], heads, f"{place}.head")
    _require(stock.head_diameter in heads[stock.head], f"{place}.head_diameter", "is not among the size's heads")
    for length, thread_length in stock.thread_lengths.items():
        # Short screws sold as fully threaded keep their thread length as they get longer.
        span = lengths if stock.thread == "partial" or thread_length == length else size.length or lengths
        _among(length, span, f"{place}.lengths")
        if stock.thread == "partial":
            _require(thread_length < length, f"{place}.lengths", "give [length, shorter thread length] pairs")
            _among(thread_length, size.thread_length, f"{place}.lengths")
        else:
            within(thread_length, 2 * size.d, length, "mm", f"{place}.lengths")


def _among(length: float, span: tuple[float, float] | None, place: str) -> None:
    least, most = span or (0, 0)
    _require(least <= length <= most, place, f"{length:g} is outside the size's {least:g} to {most:g} mm")


def _bounded(record: object, bounds: Bounds, place: str) -> None:
    for key, (least, most, unit) in bounds.items():
        if (value := getattr(record, key)) is not None:
            within(value, least, most, unit, f"{place}.{key}")


def _known(words: Iterable[str], known: Iterable[str], place: str) -> None:
    for word in words:
        if word not in known:
            raise InputError(f"{place}: {word!r} is not known; {suggestion(word, known)}")


def _rising(rows: Iterable[tuple[float, ...]], place: str) -> None:
    _require(all(a[0] < b[0] for a, b in pairwise(rows)), place, "the rows must rise by their first number")


def _require(condition: bool, place: str, cause: str) -> None:
    if not condition:
        raise InputError(f"{place}: {cause}")
