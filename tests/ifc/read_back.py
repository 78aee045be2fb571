"""Reading a test model, and ifcopenshell's own mesh of an element to compare with."""

import ifcopenshell.geom
import numpy as np
import pytest

from bimscrew.catalogue.library import load_catalogue
from bimscrew.ifc.reading import read_building
from bimscrew.project import Project

CATALOGUE = load_catalogue()


def read(*models, project=None, **options):
    files = [getattr(model, "file", model) for model in models]
    names = [f"model{number}.ifc" for number in range(len(files))]
    return read_building(files, names, project or Project(), CATALOGUE, **options)


def bounds(member):
    vertices = member.solid.mesh.vertices
    return [*vertices.min(axis=0), *vertices.max(axis=0)]


def measures(vertices, triangles):
    """Signed volume, centroid and surface."""
    a, b, c = (vertices - vertices[0])[triangles].transpose(1, 0, 2)
    volumes = np.einsum("tk,tk->t", a, np.cross(b, c)) / 6
    centroid = vertices[0] + volumes @ (a + b + c) / 4 / volumes.sum()
    return volumes.sum(), centroid, np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


def volume(member):
    return measures(member.solid.mesh.vertices, member.solid.mesh.triangles)[0]


def kernel_mesh(element):
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shape = ifcopenshell.geom.create_shape(settings, element)
    return np.reshape(shape.geometry.verts, (-1, 3)) * 1000, np.reshape(shape.geometry.faces, (-1, 3))


def assert_as_the_kernel_has_it(mesh, element, rel=1e-4, mm=0.02):
    vertices, triangles = kernel_mesh(element)
    ours, theirs = measures(mesh.vertices, mesh.triangles), measures(vertices, triangles)
    assert ours[0] == pytest.approx(abs(theirs[0]), rel=rel), element
    assert ours[1] == pytest.approx(theirs[1], abs=mm + rel * np.ptp(vertices, axis=0).max()), element
    assert ours[2] == pytest.approx(theirs[2], rel=10 * rel), element
    assert mesh.vertices.min(axis=0) == pytest.approx(vertices.min(axis=0), abs=mm), element
    assert mesh.vertices.max(axis=0) == pytest.approx(vertices.max(axis=0), abs=mm), element


class Shapes:
    """Representation items for a model in mm."""

    def __init__(self, model):
        self.model, self.add = model, model.add

    def point(self, *values):
        return self.add("IfcCartesianPoint", [float(value) for value in values])

    def direction(self, *values):
        return self.add("IfcDirection", [float(value) for value in values])

    def axes(self, origin=(0, 0, 0), z=(0, 0, 1), x=(1, 0, 0)):
        return self.add("IfcAxis2Placement3D", self.point(*origin), self.direction(*z), self.direction(*x))

    def extruded(self, profile, depth, towards=(0, 0, 1), **axes):
        return self.add("IfcExtrudedAreaSolid", profile, self.axes(**axes), self.direction(*towards), float(depth))

    def block(self, width, height, depth, **axes):
        profile = self.add("IfcRectangleProfileDef", "AREA", None, None, float(width), float(height))
        return self.extruded(profile, depth, **axes)

    def rod(self, diameter, depth, **axes):
        return self.extruded(self.add("IfcCircleProfileDef", "AREA", None, None, diameter / 2), depth, **axes)

    def polyline(self, *corners):
        points = [self.point(*corner) for corner in corners]
        return self.add("IfcPolyline", [*points, points[0]])

    def half_space(self, agrees, **axes):
        return self.add("IfcHalfSpaceSolid", self.add("IfcPlane", self.axes(**axes)), agrees)

    def less(self, item, *removed):
        for each in removed:
            ifc_class = "IfcBooleanClippingResult" if each.is_a("IfcHalfSpaceSolid") else "IfcBooleanResult"
            item = self.add(ifc_class, "DIFFERENCE", item, each)
        return item

    def shape(self, *items, identifier="Body"):
        return self.add("IfcShapeRepresentation", self.model.body, identifier, "SolidModel", items)

    def source(self, *items, **axes):
        return self.add("IfcRepresentationMap", self.axes(**axes), self.shape(*items))

    def mapped(self, source, origin=(0, 0, 0), x=(1, 0, 0), y=(0, 1, 0), z=(0, 0, 1), scales=(1.0, 1.0, 1.0)):
        x, y, z = (self.direction(*each) for each in (x, y, z))
        target = self.add(
            "IfcCartesianTransformationOperator3DnonUniform", x, y, self.point(*origin), scales[0], z, *scales[1:]
        )
        return self.add("IfcMappedItem", source, target)

    def element(self, *items, ifc_class="IfcBeam", name="Part", material="C24", attributes=None, **axes):
        element = self.model.rooted(
            ifc_class,
            name,
            ObjectPlacement=self.add("IfcLocalPlacement", None, self.axes(**axes)),
            Representation=self.add("IfcProductDefinitionShape", Representations=[self.shape(*items)]),
            **(attributes or {}),
        )
        if material:
            self.model.material(element, material)
        return element

    def fastener(self, *items, name="SPAX 8x160", ifc_class="IfcMechanicalFastener", **options):
        return self.element(*items, ifc_class=ifc_class, name=name, material=None, **options)

    def opening(self, element, *items, **axes):
        opening = self.element(*items, ifc_class="IfcOpeningElement", material=None, **axes)
        self.model.rooted("IfcRelVoidsElement", RelatingBuildingElement=element, RelatedOpeningElement=opening)
        return opening
