"""Moves made twice: as poses for the live check, and for good in a copy of the model for the full one."""

import ifcopenshell
import ifcopenshell.api.geometry
import ifcopenshell.util.placement
import ifcopenshell.util.unit
import numpy as np

from bimscrew.blender.ledger import Ledger
from bimscrew.blender.live import Upheaval
from bimscrew.blender.mirror import Mirror
from bimscrew.checking.run import check_building
from bimscrew.ifc.reading import read_building
from bimscrew.inputs.loads import read_loads
from bimscrew.inputs.project_file import read_project


def placement(element):
    """In metres."""
    matrix = ifcopenshell.util.placement.get_local_placement(element.ObjectPlacement)
    matrix[:3, 3] *= ifcopenshell.util.unit.calculate_unit_scale(element.file)
    return matrix


def verdicts(report):
    """All that a user is told, to a thousandth: the two models round their placements differently."""

    def figure(value):
        return None if value is None else round(value + 1.37e-5, 3)

    def finding(check):
        return check.name, check.member, check.status, figure(check.required), figure(check.utilisation)

    return {
        each.id: (each.name, each.members, each.screws, each.status, each.needs, [*map(finding, each.checks)])
        for each in report.connections
    } | {
        "count": len(report.connections),
        "skipped": sorted((each.guid or "", each.reason) for each in report.skipped),
        "joints": sorted(sorted(joint.members) for joint in report.joints),
    }


class Twins:
    def __init__(self, file, loads=None, project=None):
        self.file, self.copy = file, ifcopenshell.file.from_string(file.to_string())
        self.project, self.catalogue = read_project(project)
        self.loads = read_loads(loads) if loads else ()
        self.mirror = Mirror.read(file, "model", self.project, self.catalogue)
        self.ledger = Ledger.check(self.mirror.atlas, self.project, self.loads)
        self.poses, self.touched = {}, set()

    def shift(self, elements, by):
        """By mm. Returns the live report."""
        matrices = {element.GlobalId: placement(self.copy.by_guid(element.GlobalId)) for element in elements}
        for matrix in matrices.values():
            matrix[:3, 3] += np.divide(by, 1000)
        return self.place(matrices)

    def place(self, matrices):
        for guid, matrix in matrices.items():
            product = self.copy.by_guid(guid)
            ifcopenshell.api.geometry.edit_object_placement(self.copy, product=product, matrix=matrix.copy())
        self.poses |= matrices
        self.mirror, changed = self.mirror.moved(matrices, self.poses.get)
        upheaval = Upheaval(self.ledger, self.mirror.atlas, changed)
        self.touched = upheaval.touched
        self.ledger = upheaval.settle()
        return self.ledger.report

    def full(self):
        building = read_building([self.copy], ["model"], self.project, self.catalogue)
        self._members = [each.guid for each in building.members]
        return check_building(building, self.project, self.loads)

    def assert_alike(self):
        live, full = verdicts(self.ledger.report), verdicts(self.full())
        differences = [(key, live.get(key), full.get(key)) for key in live | full if live.get(key) != full.get(key)]
        assert not differences, differences
        assert [each.guid for each in self.mirror.atlas.building.members] == self._members
