"""A wall or slab that the model gives as one body and a set of layers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from bimscrew import triples
from bimscrew.geometry.meshes import Mesh
from bimscrew.geometry.solids import Solid
from bimscrew.ifc.clipping import clipped
from bimscrew.ifc.descriptions import Description
from bimscrew.ifc.entities import NeedsKernel, Unreadable
from bimscrew.ifc.materials import Material, Part
from bimscrew.ifc.recognising import ANY_WOOD, Substance, of_material
from bimscrew.ifc.shells import closed_runs, shells, welded
from bimscrew.ifc.transforms import Transform, axis, joined
from bimscrew.ifc.words import meaning
from bimscrew.model import Layer
from bimscrew.triples import Vector

_THICKEST_BOARD_MM = 80.0
_MATCH_MM = 1.0


@dataclass(frozen=True)
class Stratum:
    """One layer, or the run of layers that are the boards of one CLT panel."""

    substance: Substance
    parts: tuple[Part, ...]
    start: float
    end: float
    """From the face of the first layer."""
    boards: tuple[Layer, ...] = ()


def strata(description: Description, stated_kind: str | None) -> list[Stratum]:
    """`stated_kind` is the kind of wood that a project rule or a stated class gives the element."""
    parts = description.material.parts
    names = [*description.names, (description.material.set_name, "material")]
    named = tuple((meaning(value), source) for value, source in names if value)
    named_clt = stated_kind == "clt" or any(said.kind == "clt" for said, _ in named)
    found = [(part, of_material(part, "")) for part in parts]
    if (stated_kind or named_clt) and not any(each.kind in ANY_WOOD for _, each in found):
        found = [(part, each if each.source else replace(each, kind="wood", source="name")) for part, each in found]
    has_clt = any(each.kind == "clt" for _, each in found)
    result: list[Stratum] = []
    for is_timber, group in groupby(found, key=lambda pair: _is_timber(pair[1])):
        run = list(group)
        for each in [run] if is_timber and _are_boards(run, named_clt) else [[pair] for pair in run]:
            layers = tuple(part for part, _ in each)
            texts = (*(text for _, one in each for text in one.texts), *named)
            if len(each) > 1:
                kind = "clt"
            elif is_timber and not has_clt and (stated_kind or named_clt) and _is_the_core(each[0][0], found):
                kind = "clt" if named_clt else stated_kind or "wood"
            else:
                kind = _kind_alone(each[0][1], is_timber)
            start = result[-1].end if result else 0.0
            end = start + sum(part.thickness or 0.0 for part in layers)
            result.append(Stratum(Substance(kind, "material layer", texts), layers, start, end, _boards(layers)))
    return result


def _is_timber(found: Substance) -> bool:
    is_framing = any(said.words & {"framing", "carpentry"} for said, _ in found.texts)
    return found.kind in ANY_WOOD - {"panel"} and not is_framing


def _are_boards(run: Sequence[tuple[Part, Substance]], named_clt: bool) -> bool:
    if len(run) < 3 or any((part.thickness or 0) > _THICKEST_BOARD_MM for part, _ in run):
        return False
    kinds = {found.kind for _, found in run}
    if "clt" in kinds and len(kinds) > 1:
        return False
    return (
        named_clt or kinds == {"clt"} or any("crosswise" in said.words for _, found in run for said, _ in found.texts)
    )


def _is_the_core(part: Part, found: Sequence[tuple[Part, Substance]]) -> bool:
    return part is max((each for each, made in found if _is_timber(made)), key=lambda each: each.thickness or 0)


def _kind_alone(found: Substance, is_timber: bool) -> str:
    if not is_timber:
        return found.kind if found.kind == "insulation" else "other"
    # A layer that is only called timber is, as a rule, studs or battens.
    is_massive = found.kind in ("clt", "glulam", "lvl") or any("massive" in said.words for said, _ in found.texts)
    return found.kind if is_massive else "other"


def _boards(parts: Sequence[Part]) -> tuple[Layer, ...]:
    if len(parts) < 3:
        return ()
    words = [
        meaning(f"{part.name} {part.notes}".casefold().replace("cross lam", "").replace("cross-lam", "")).words
        for part in parts
    ]
    crosswise = ["crosswise" in each for each in words]
    if len(set(crosswise)) == 1:
        # Unless the names tell, boards alternate; an even number of them cannot.
        if len(parts) % 2 == 0:
            return ()
        crosswise = [number % 2 == 1 for number in range(len(parts))]
    if crosswise[0] != crosswise[-1]:
        return ()
    return tuple(
        Layer(part.thickness or 0.0, each != crosswise[0]) for part, each in zip(parts, crosswise, strict=True)
    )


def stacking(solid: Solid, material: Material, placement: Transform) -> tuple[Vector, Vector]:
    """A point in the outer face of the first layer, and the direction in which the others follow."""
    total = sum(part.thickness or 0.0 for part in material.parts)
    fitting = [k for k in (2, 1, 0) if abs(solid.size[k] - total) <= _MATCH_MM]
    if not fitting:
        raise Unreadable(f"its layers add up to {total:g} mm, but its body is {solid.size[2]:.0f} mm thick")
    directions: list[Vector] = [tuple(solid.axes[k].tolist()) for k in fitting]
    direction = directions[0]
    if material.layer_axis is not None:
        stated = triples.scale(triples.unit(axis(placement, material.layer_axis)), material.layer_sense)
        direction = max(directions, key=lambda each: abs(triples.dot(each, stated)))
        if abs(share := triples.dot(direction, stated)) > 0.1:
            direction = triples.scale(direction, 1.0 if share > 0 else -1.0)
            return triples.add(tuple(solid.centre.tolist()), direction, -total / 2), direction
    if material.parts != material.parts[::-1]:
        raise Unreadable("the model does not say at which face its layers start")
    return triples.add(tuple(solid.centre.tolist()), direction, -total / 2), direction


def cut_to(mesh: Mesh, stratum: Stratum, face: Vector, direction: Vector, total: float) -> Mesh:
    planes = []
    if stratum.start > 0:
        planes.append((triples.add(face, direction, stratum.start), triples.scale(direction, -1.0)))
    if stratum.end < total:
        planes.append((triples.add(face, direction, stratum.end), direction))
    pieces = [shell for run in closed_runs(welded(mesh)) for shell in shells(run)]
    try:
        for point, normal in planes:
            pieces = [rest for piece in pieces if (rest := clipped(piece, point, normal)) is not None]
    except NeedsKernel as error:
        raise Unreadable("its body cannot be cut into its layers") from error
    if not pieces:
        raise Unreadable("its body holds nothing where a layer should be")
    return joined(pieces)
