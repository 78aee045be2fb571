"""Tiny IFC models for tests. Everything is given in mm, whatever the model's own unit.

model = Model("IFC2X3", unit="m", form="brep", transform=Transform(turn=30, mirror=True))
top = model.box("Top", (-1500, -70, 0), (330, 70, 60), material="C24")
model.box("Bottom", (-130, -70, -140), (2000, 70, 0), psets={"BimScrew_Member": {"StrengthClass": "GL24h"}})
model.screw((0, -25, 60), DOWN, "SPAX 8x160 countersunk partial thread 4CUT")
model.screw((0, 25, 60), DOWN, d=8, length=160, **SPAX_8)
report = bimscrew.check(model.file)

This shares no code with the package, so that a fault in the package's writers cannot hide one in its readers.
"""

import math
import re
import uuid
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import ifcopenshell
import ifcopenshell.guid
import numpy as np
import shapely

SCHEMAS = ("IFC2X3", "IFC4", "IFC4X3")
FORMS = ("extrusion", "brep", "tessellation")
UNITS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "inch": 25.4, "foot": 304.8}
X, Y, UP, DOWN = (1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, -1)
SPAX_8 = {
    "Assessment": "ETA-12/0114",
    "Head": "countersunk",
    "HeadDiameter": 15.1,
    "Thread": "partial",
    "ThreadLength": 80,
    "Steel": "carbon",
    "Point": "4CUT",
    "Predrilled": False,
}
_LENGTH_PROPERTIES = ("HeadDiameter", "ThreadLength")
_SIZE = re.compile(r"(\d+(?:[.,]\d+)?)\s*x\s*(\d+)")
_SIDES = 8


@dataclass(frozen=True)
class Transform:
    """Applied to the whole model: mirror y, turn by degrees about `axis`, then move by mm."""

    turn: float = 0.0
    axis: tuple = UP
    move: tuple = (0, 0, 0)
    mirror: bool = False

    def vector(self, vector):
        """A direction or force as it stands in the transformed model."""
        v = np.array(vector, dtype=float) * (1, -1 if self.mirror else 1, 1)
        k, angle = _unit(self.axis), math.radians(self.turn)
        return v * math.cos(angle) + np.cross(k, v) * math.sin(angle) + k * (k @ v) * (1 - math.cos(angle))

    def moment(self, moment):
        return self.vector(moment) * (-1 if self.mirror else 1)

    def point(self, point):
        return self.vector(point) + self.move


class Model:
    """A project with a site, a building and storeys. Elements go into the storey that was named last.

    GlobalIds follow from `seed`, class and name. IFC2X3 has no tessellations: there it is a Brep of triangles.
    """

    def __init__(self, schema="IFC4", unit="mm", form="extrusion", transform=None, *, name="Test", seed=""):
        self.file = ifcopenshell.file(schema=schema)
        self.form, self.transform, self.seed = form, transform or Transform(), seed
        self.mm_per_unit = UNITS[unit]
        self._old = schema == "IFC2X3"
        self._named, self._materials, self._types, self._relations, self._storeys = Counter(), {}, {}, {}, {}
        self._storey = None
        self._history = self._owner_history() if self._old else None
        world = self.add("IfcGeometricRepresentationContext", None, "Model", 3, 0.01 / UNITS[unit], self._axes())
        self.body = self.add(
            "IfcGeometricRepresentationSubContext",
            ContextIdentifier="Body",
            ContextType="Model",
            ParentContext=world,
            TargetView="MODEL_VIEW",
        )
        project = self.rooted("IfcProject", name, RepresentationContexts=[world], UnitsInContext=self._units(unit))
        self.site = self._spatial("IfcSite", "Site", project, None)
        self.building = self._spatial("IfcBuilding", name, self.site, self.site.ObjectPlacement)

    def add(self, ifc_class, *values, **attributes):
        return self.file.create_entity(ifc_class, *values, **attributes)

    def rooted(self, ifc_class, name=None, **attributes):
        self._named[ifc_class, name] += 1
        key = f"{self.seed}/{ifc_class}/{name}/{self._named[ifc_class, name]}"
        guid = ifcopenshell.guid.compress(uuid.uuid5(uuid.NAMESPACE_OID, key).hex)
        return self.add(ifc_class, GlobalId=guid, OwnerHistory=self._history, Name=name, **attributes)

    def storey(self, name="Ground floor", elevation=0.0):
        """Make or return to a storey. Coordinates stay those of the project."""
        if name not in self._storeys:
            level = elevation / self.mm_per_unit
            storey = self._spatial("IfcBuildingStorey", name, self.building, self.building.ObjectPlacement, level)
            storey.Elevation = level
            self._storeys[name] = storey
        self._storey = self._storeys[name]
        return self._storey

    def box(self, name, low, high, material="C24", **options):
        """A box between two corners, extruded along its longest side. Options are those of `prism`."""
        size = np.subtract(high, low, dtype=float)
        long = int(size.argmax())
        first, second = (long + 1) % 3, (long + 2) % 3
        outline = rectangle((0, 0), (size[first], size[second]))
        return self.prism(
            name, outline, size[long], material, origin=low, x=np.eye(3)[first], y=np.eye(3)[second], **options
        )

    def beam(self, name, start, end, width, height, material="C24", *, up=UP, **options):
        """A square-ended bar along a centre line, with `height` towards `up`."""
        along = np.subtract(end, start, dtype=float)
        x = _unit(np.cross(up, along))
        outline = rectangle((-width / 2, -height / 2), (width / 2, height / 2))
        y = _unit(np.cross(along, x))
        return self.prism(name, outline, np.linalg.norm(along), material, origin=start, x=x, y=y, **options)

    def prism(
        self, name, outline, depth, material="C24", *, origin=(0, 0, 0), x=X, y=Y, holes=(), ifc_class="IfcBeam",
        psets=None, form=None, **attributes,
    ):  # fmt: skip
        """An outline in the plane of `x` and `y`, extruded by `depth` along x cross y. `material` may be None."""
        side = -1 if self.transform.mirror else 1
        shell, *voids = ([(p, side * q) for p, q in ring] for ring in (outline, *holes))
        profile = shapely.geometry.polygon.orient(shapely.Polygon(shell, voids))
        shape = self._shape(*self._prism_item(profile, depth, form or self.form))
        element = self._element(ifc_class, name, origin, np.cross(x, y), x, shape, attributes)
        if material is not None:
            self.material(element, material)
        for pset_name, values in (psets or {}).items():
            self.pset(element, pset_name, values)
        return element

    def screw(
        self, head, direction, name=None, *, d=None, length=None, ifc_class="IfcMechanicalFastener", typed=True,
        nominal=True, **values,
    ):  # fmt: skip
        """A screw with its head's top at `head`. The size comes from `d` and `length`, else from the name.

        `values` make a BimScrew_Screw, on the type if `typed`. Without `nominal` no size attribute is set.
        """
        if d is None or length is None:
            size = _SIZE.search(name)
            d, length = d or float(size[1].replace(",", ".")), length or float(size[2])
        name = name or f"Screw {d:g}x{length:g}"
        sizes = {"NominalDiameter": d / self.mm_per_unit, "NominalLength": length / self.mm_per_unit} if nominal else {}
        head_diameter = values.get("HeadDiameter", 1.9 * d)
        typed = typed and ifc_class == "IfcMechanicalFastener"
        if typed:
            key = (name, d, length, nominal, *sorted(values.items()))
            if key not in self._types:
                self._types[key] = self._screw_type(name, self._screw_shape(d, length, head_diameter), sizes, values)
            target = self.add("IfcCartesianTransformationOperator3D", LocalOrigin=self._point((0, 0, 0)))
            item = self.add("IfcMappedItem", self._types[key].RepresentationMaps[0], target)
            shape = self._shape("MappedRepresentation", item)
        else:
            shape = self._screw_shape(d, length, head_diameter)
        z = -_unit(direction)
        x = _unit(np.cross(np.eye(3)[np.abs(z).argmin()], z))
        attributes = sizes if ifc_class == "IfcMechanicalFastener" and (self._old or not typed) else {}
        element = self._element(ifc_class, name, head, z, x, shape, attributes)
        if typed:
            self._relate("IfcRelDefinesByType", "RelatingType", self._types[key], "RelatedObjects", element)
        elif values:
            self.pset(element, "BimScrew_Screw", values)
        return element

    def material(self, element, name):
        if name not in self._materials:
            self._materials[name] = self.add("IfcMaterial", Name=name)
        self._relate("IfcRelAssociatesMaterial", "RelatingMaterial", self._materials[name], "RelatedObjects", element)

    def pset(self, elements, name, values):
        """One set on one element, or shared by a list of them. A tuple of numbers becomes a list value."""
        pset = self._pset(name, values)
        related = elements if isinstance(elements, list) else [elements]
        self.rooted("IfcRelDefinesByProperties", RelatedObjects=related, RelatingPropertyDefinition=pset)
        return pset

    def save(self, path):
        self.file.write(str(path))
        return path

    def _pset(self, name, values):
        return self.rooted("IfcPropertySet", name, HasProperties=[self._property(*item) for item in values.items()])

    def _property(self, name, value):
        if isinstance(value, tuple):
            return self.add("IfcPropertyListValue", name, None, [self.add("IfcReal", float(v)) for v in value])
        if name in _LENGTH_PROPERTIES and isinstance(value, int | float):
            value = self.add("IfcPositiveLengthMeasure", value / self.mm_per_unit)
        elif isinstance(value, bool | int | float | str):
            kind = {bool: "IfcBoolean", int: "IfcInteger", str: "IfcLabel"}.get(type(value), "IfcReal")
            value = self.add(kind, value)
        return self.add("IfcPropertySingleValue", name, None, value)

    def _owner_history(self):
        organisation = self.add("IfcOrganization", Name="bimscrew")
        user = self.add("IfcPersonAndOrganization", self.add("IfcPerson", FamilyName="Unknown"), organisation)
        application = self.add("IfcApplication", organisation, "1", "Test models", "tests")
        return self.add("IfcOwnerHistory", user, application, ChangeAction="NOCHANGE", CreationDate=0)

    def _units(self, unit):
        prefix = {"mm": "MILLI", "cm": "CENTI"}.get(unit)
        length = self.add("IfcSIUnit", UnitType="LENGTHUNIT", Prefix=prefix, Name="METRE")
        if unit in ("inch", "foot"):
            factor = self.add("IfcMeasureWithUnit", self.add("IfcLengthMeasure", UNITS[unit] / 1000), length)
            exponents = self.add("IfcDimensionalExponents", 1, 0, 0, 0, 0, 0, 0)
            length = self.add("IfcConversionBasedUnit", exponents, "LENGTHUNIT", unit, factor)
        return self.add("IfcUnitAssignment", [length, self.add("IfcSIUnit", UnitType="PLANEANGLEUNIT", Name="RADIAN")])

    def _spatial(self, ifc_class, name, parent, relative_to, level=0.0):
        placement = self.add("IfcLocalPlacement", relative_to, self._axes((0, 0, level * self.mm_per_unit)))
        spatial = self.rooted(ifc_class, name, ObjectPlacement=placement, CompositionType="ELEMENT")
        self._relate("IfcRelAggregates", "RelatingObject", parent, "RelatedObjects", spatial)
        return spatial

    def _relate(self, ifc_class, relating_name, relating, related_name, element):
        if relation := self._relations.get((ifc_class, relating.id())):
            setattr(relation, related_name, [*getattr(relation, related_name), element])
        else:
            ends = {relating_name: relating, related_name: [element]}
            self._relations[ifc_class, relating.id()] = self.rooted(ifc_class, **ends)

    def _element(self, ifc_class, name, origin, z, x, shape, attributes):
        storey, turned = self._storey or self.storey(), self.transform.vector
        origin = self.transform.point(origin) - (0, 0, storey.Elevation * self.mm_per_unit)
        placement = self.add("IfcLocalPlacement", storey.ObjectPlacement, self._axes(origin, turned(z), turned(x)))
        product_shape = self.add("IfcProductDefinitionShape", Representations=[shape])
        element = self.rooted(ifc_class, name, ObjectPlacement=placement, Representation=product_shape, **attributes)
        self._relate("IfcRelContainedInSpatialStructure", "RelatingStructure", storey, "RelatedElements", element)
        return element

    def _scaled(self, point):
        return _rounded(np.divide(point, self.mm_per_unit))

    def _point(self, point):
        return self.add("IfcCartesianPoint", self._scaled(point))

    def _axes(self, origin=(0, 0, 0), *directions):
        directions = [self.add("IfcDirection", _rounded(_unit(direction))) for direction in directions]
        return self.add("IfcAxis2Placement3D", self._point(origin), *directions)

    def _shape(self, kind, item):
        return self.add("IfcShapeRepresentation", self.body, "Body", kind, [item])

    def _prism_item(self, profile, depth, form):
        rings = [list(ring.coords)[:-1] for ring in (profile.exterior, *profile.interiors)]
        if form == "extrusion":
            points = [[self._point(point) for point in ring] for ring in rings]
            outer, *inner = [self.add("IfcPolyline", [*ring, ring[0]]) for ring in points]
            if inner:
                area = self.add("IfcArbitraryProfileDefWithVoids", "AREA", None, outer, inner)
            else:
                area = self.add("IfcArbitraryClosedProfileDef", "AREA", None, outer)
            up, depth = self.add("IfcDirection", (0.0, 0.0, 1.0)), self._scaled([depth])[0]
            return "SweptSolid", self.add("IfcExtrudedAreaSolid", area, self._axes(), up, depth)
        flat = [point for ring in rings for point in ring]
        count, number = len(flat), {point: index for index, point in enumerate(flat)}
        loops = [[number[point] for point in ring] for ring in rings]
        walls = [(a, b, b + count, a + count) for loop in loops for a, b in pairwise([*loop, loop[0]])]
        if form == "brep":
            caps, faces = [loops], [[wall] for wall in walls]
        else:
            pieces = map(shapely.geometry.polygon.orient, shapely.constrained_delaunay_triangles(profile).geoms)
            caps = [[[number[point] for point in piece.exterior.coords[:3]]] for piece in pieces]
            faces = [[half] for a, b, c, d in walls for half in ((a, b, c), (a, c, d))]
        faces += [[loop[::-1] for loop in cap] for cap in caps]
        faces += [[[index + count for index in loop] for loop in cap] for cap in caps]
        return self._faceted([(*point, z) for z in (0, depth) for point in flat], faces, form)

    def _faceted(self, vertices, faces, form):
        """Each face is its outer loop and then its holes."""
        if form != "brep" and not self._old:
            points = self.add("IfcCartesianPointList3D", [self._scaled(vertex) for vertex in vertices])
            indices = [[index + 1 for index in loop] for (loop,) in faces]
            return "Tessellation", self.add("IfcTriangulatedFaceSet", Coordinates=points, CoordIndex=indices)
        points = [self._point(vertex) for vertex in vertices]
        made = []
        for face in faces:
            outer, *inner = [self.add("IfcPolyLoop", [points[index] for index in loop]) for loop in face]
            bounds = [self.add("IfcFaceOuterBound", outer, True), *(self.add("IfcFaceBound", i, True) for i in inner)]
            made.append(self.add("IfcFace", bounds))
        return "Brep", self.add("IfcFacetedBrep", self.add("IfcClosedShell", made))

    def _screw_shape(self, d, length, head_diameter):
        """Down the local z axis from the origin: a cone for a head, a shank and a point."""
        angles = [2 * math.pi * side / _SIDES for side in range(_SIDES)]
        rings = ((head_diameter / 2, 0), (d / 2, -d / 2), (d / 2, d - length))
        vertices = [(r * math.cos(a), r * math.sin(a), z) for r, z in rings for a in angles] + [(0, 0, -length)]
        triangles = [(0, side, side + 1) for side in range(1, _SIDES - 1)]
        for a, b in pairwise([*range(_SIDES), 0]):
            for top, low in ((0, _SIDES), (_SIDES, 2 * _SIDES)):
                triangles += [(top + a, low + a, low + b), (top + a, low + b, top + b)]
            triangles.append((2 * _SIDES + a, 3 * _SIDES, 2 * _SIDES + b))
        return self._shape(*self._faceted(vertices, [[triangle] for triangle in triangles], self.form))

    def _screw_type(self, name, shape, sizes, values):
        return self.rooted(
            "IfcMechanicalFastenerType",
            name,
            HasPropertySets=[self._pset("BimScrew_Screw", values)] if values else None,
            RepresentationMaps=[self.add("IfcRepresentationMap", self._axes(), shape)],
            **({} if self._old else {"PredefinedType": "SCREW", **sizes}),
        )


def rectangle(low, high):
    return [(low[0], low[1]), (high[0], low[1]), (high[0], high[1]), (low[0], high[1])]


def circle(centre, diameter, sides=24):
    angles = [2 * math.pi * side / sides for side in range(sides)]
    return [(centre[0] + diameter / 2 * math.cos(a), centre[1] + diameter / 2 * math.sin(a)) for a in angles]


def _unit(vector):
    return np.array(vector, dtype=float) / np.linalg.norm(vector)


def _rounded(values):
    """Without the last digits, which differ between machines."""
    return [round(float(value), 12) + 0.0 for value in values]
