"""Members for the tests of joints and proposals, made without IFC."""

import numpy as np
import shapely

from bimscrew.catalogue.grades import grade
from bimscrew.geometry.meshes import Mesh, box
from bimscrew.geometry.solids import analyse
from bimscrew.model import LoadRow, Member


def block(low, high):
    low, high = np.array(low, dtype=float), np.array(high, dtype=float)
    return analyse([box((low + high) / 2, np.eye(3), high - low)])[0]


def bar(start, end, width, height, up=(0, 0, 1)):
    start, end = np.array(start, dtype=float), np.array(end, dtype=float)
    length = np.linalg.norm(end - start)
    along = (end - start) / length
    side = np.cross(up, along) / np.linalg.norm(np.cross(up, along))
    axes = np.array([along, side, np.cross(along, side)])
    return analyse([box((start + end) / 2, axes, np.array([length, width, height]))])[0]


def prism(outline, y_from, y_to):
    """An outline of (x, z) points, drawn out along y."""
    profile = shapely.geometry.polygon.orient(shapely.Polygon(outline))
    ring = profile.exterior.coords[:-1]
    count = len(ring)
    pieces = map(shapely.geometry.polygon.orient, shapely.constrained_delaunay_triangles(profile).geoms)
    front = [[ring.index(point) for point in piece.exterior.coords[:3]] for piece in pieces]
    back = [[index + count for index in reversed(triangle)] for triangle in front]
    sides = [(i, (i + 1) % count) for i in range(count)]
    walls = [half for a, b in sides for half in ((b, a, a + count), (b, a + count, b + count))]
    vertices = np.array([(x, y, z) for y in (y_from, y_to) for x, z in ring], dtype=float)
    return analyse([Mesh(vertices, np.array(front + back + walls))])[0]


def moved(solid, turn, shift):
    return analyse([Mesh(solid.mesh.vertices @ turn.T + shift, solid.mesh.triangles)])[0]


def rotation(seed):
    turn = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
    return turn * np.sign(np.linalg.det(turn))


def wood(name, solid, kind="solid", strength="C24", **facts):
    return Member(name, name, kind, solid, grade(strength), **facts)


def load(member, support, kilonewtons, duration="medium", moment=(0, 0, 0)):
    force, moment = tuple(1e3 * part for part in kilonewtons), tuple(1e6 * part for part in moment)
    return LoadRow(member, support, "ULS", duration, force, moment)
