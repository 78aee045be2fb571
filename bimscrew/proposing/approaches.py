"""The directions from which a joint can be screwed, and the screws that a carpenter would take for them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bimscrew.catalogue.library import Catalogue
from bimscrew.catalogue.product import Product
from bimscrew.geometry.vectors import Floats, triple, unit
from bimscrew.model import Member
from bimscrew.project import Choices
from bimscrew.proposing.sites import Drive, Site, body, takes_point

LINE_MM = 600.0
"""A longer contact is screwed along its whole length."""
_LEAST_ANGLE_TO_GRAIN = 29.95
_LEAST_SLOPE = 0.49
_THICKEST_STEEL_MM = 30.0
_USUAL_DIAMETERS = ((40.0, 4.0, 4.0), (60.0, 5.0, 4.0), (120.0, 6.0, 5.0), (math.inf, 8.0, 6.0))
"""(For timber thinner than, the usual least diameter, the very least)."""


class Approach(NamedTuple):
    pattern: str
    """`square`, `inclined` or `crossed`."""
    drives: tuple[Drive, ...]
    """Two for crossed pairs."""
    face: int = 0
    """1 for the lesser of two faces by which the screws can enter the point's member, as at a seat."""


def approaches(site: Site) -> list[Approach]:
    """Square to the contact or to a face of either member, leaning along the contact, or crossed."""
    heads = [head for head in (0, 1) if takes_point(site.members[1 - head])]
    found = []
    for head in heads:
        drives = [Drive(head, triple(direction)) for direction in _directions(site, head)]
        drives = [drive for drive in dict.fromkeys(drives) if _suits(site, drive)]
        found += [Approach("square" if _is_square(site, drive) else "inclined", (drive,)) for drive in drives]
    if site.contact.overlap or any(body(member).planes is None for member in site.members):
        found += [approach._replace(face=1) for approach in found]
    for axis in (0, 1) if not is_line(site) else (int(site.half_size.argmin()),):
        for first, second in ((0, 0), (1, 1), (0, 1), (1, 0)):
            pair = _leaning(first, axis, 45.0), _leaning(second, axis, -45.0 if first == second else 45.0)
            if (first, second) == (1, 0):
                pair = _leaning(0, axis, -45.0), _leaning(1, axis, -45.0)
            if first in heads and second in heads and all(_suits(site, drive) for drive in pair):
                found.append(Approach("crossed", pair))
    return found


def is_line(site: Site) -> bool:
    return 2 * float(site.half_size.max()) > LINE_MM


def widest_spacing(site: Site) -> float:
    """Along a line, in mm. This is practice, not a rule."""
    return 150.0 if any(member.kind == "panel" for member in site.members) else 300.0


def _leaning(head: int, axis: int, degrees: float) -> Drive:
    lean, along = math.sin(math.radians(degrees)), math.cos(math.radians(degrees)) * (-1 if head else 1)
    return Drive(head, (0.0, lean, along) if axis else (lean, 0.0, along))


def _directions(site: Site, head: int) -> Iterator[Floats]:
    forward = -1.0 if head else 1.0
    found = [np.array([0.0, 0.0, forward])]
    for member in site.members:
        local = body(member).axes[1:] @ site.axes.T
        found += [unit(direction) * np.sign(direction[2] * forward) for direction in local]
    for axis in (0, 1):
        for degrees in (45.0, -45.0, 30.0, -30.0, 15.0, -15.0)[: 4 if site.joint.type != "seat" else 6]:
            found.append(np.array(_leaning(head, axis, degrees).direction))
    for index, direction in enumerate(found):
        if abs(direction[2]) > _LEAST_SLOPE and all(direction @ earlier < 0.9995 for earlier in found[:index]):
            yield direction


def _is_square(site: Site, drive: Drive) -> bool:
    normals = np.concatenate([body(member).axes[1:] @ site.axes.T for member in site.members] + [np.eye(3)[2:]])
    return bool(np.abs(normals @ drive.direction).max() > 0.9995)


def _suits(site: Site, drive: Drive) -> bool:
    """Sheets are screwed square, and no screw runs near the grain, where it holds badly."""
    if site.members[drive.head].kind in ("panel", "steel") and abs(drive.direction[2]) < 0.9995:
        return False
    axis = np.array(drive.direction) @ site.axes
    linear = [member for member in site.members if member.kind in ("solid", "glulam", "lvl")]
    return all(angle_to_grain(member, axis) >= _LEAST_ANGLE_TO_GRAIN for member in linear)


def angle_to_grain(member: Member, axis: Floats) -> float:
    """In CLT, the least that it can be in any layer."""
    if member.kind == "clt":
        return math.degrees(math.asin(min(1.0, abs(float(axis @ body(member).axes[2])))))
    return math.degrees(math.acos(min(1.0, abs(float(axis @ np.array(member.grain))))))


def allowed_stock(catalogue: Catalogue, choices: Choices) -> list[Product]:
    return [
        product
        for product in catalogue.stock()
        if (not choices.makers or product.rules.maker in choices.makers)
        and (not choices.diameters or product.d in choices.diameters)
    ]


def usual_diameters(site: Site) -> tuple[float, float]:
    """The least diameter that is usual for members of this size, and the least that is sensible at all."""
    if site.project.design.diameters:
        return 0.0, 0.0
    if any(member.kind == "panel" for member in site.members):
        return 4.0, 4.0
    thinnest = min(body(member).size[2] for member in site.members if member.kind != "steel")
    return next((usual, least) for below, usual, least in _USUAL_DIAMETERS if thinnest < below - 0.5)


def head_suits(product: Product, member: Member, is_flush: bool, through: float) -> bool:
    """A flat head must lie flat on its face. One that cannot bear needs thread in the head-side member."""
    if member.kind == "steel" and through > _THICKEST_STEEL_MM:
        return False
    if product.head == "cylinder":
        return member.kind not in ("steel", "panel")
    return is_flush or product.head == "countersunk"


def steel_volume(product: Product) -> float:
    """Of one screw, in mm3: near enough to compare screws by."""
    thread = min(product.thread_length, product.length)
    shank = product.shank or 0.72 * product.d
    threaded = (0.8 * product.core + 0.2 * product.d) ** 2 * thread
    head = product.head_diameter**2 * 0.3 * product.d
    return math.pi / 4 * (threaded + shank**2 * (product.length - thread) + head)
