"""Whatever `design` writes, `check` accepts when it reads the file back."""

import math
import os
import random

import numpy as np
import pytest

import bimscrew
from tests.modelling import FORMS, SCHEMAS, Model, Transform

SCREWABLE_SEEDS = 16
SEEDS = int(os.environ.get("BIMSCREW_SEEDS", SCREWABLE_SEEDS))


def crossing(model, pick, width, depth):
    angle = math.radians(pick.choice((90, 90, 60, 45)))
    way = np.array([math.cos(angle), math.sin(angle), 0])
    lift = np.array([0, 0, depth / 2])
    model.beam("A", lift - pick.uniform(150, 600) * way, lift + 2000 * way, width, depth)


def lap(model, pick, width, depth):
    model.box("A", (pick.uniform(800, 1200), -width / 2, 0), (4000, width / 2, depth / 2))


def seat(model, pick, width, depth):
    slope = math.radians(pick.uniform(10, 45))
    along, up = np.array([0, math.cos(slope), math.sin(slope)]), np.array([0, -math.sin(slope), math.cos(slope)])
    centre = np.array([0, -80, 0]) + (depth / 2 - pick.uniform(20, 40)) * up
    model.beam("A", centre - 600 * along, centre + 3000 * along, width, depth)


def joist(model, pick, width, depth):
    model.box("A", (0, 80 - pick.choice((0, 0, 20)), -depth), (width, 3000, 0))


def post(model, pick, width, depth):
    model.box("A", (0, -width / 2, 0), (depth, width / 2, 2500))


def panel(model, pick, width, depth):
    model.box("A", (-600, -600, 0), (600, 600, pick.choice((15, 22))), "OSB/3", ifc_class="IfcPlate")


def plate(model, pick, width, depth):
    model.box(
        "A", (0, -width / 2, 0), (depth + 100, width / 2, pick.choice((3, 8))), "Steel S235", ifc_class="IfcPlate"
    )


def brace(model, pick, width, depth):
    model.prism(
        "A",
        [(0, 0), (1.4 * depth, 0), (1.4 * depth + 900, 900), (900, 900)],
        width,
        origin=(0, width / 2, 0),
        y=(0, 0, 1),
    )


SCENES = (crossing, lap, seat, joist, post, panel, plate, brace)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_check_accepts_what_design_writes(seed, tmp_path):
    pick = random.Random(seed)
    place = Transform(pick.uniform(0, 360), move=(pick.choice((0, 2.682e9)), 5e4, 0), mirror=pick.random() < 0.5)
    model = Model(pick.choice(SCHEMAS), pick.choice(("mm", "m", "foot")), pick.choice(FORMS), place)
    model.box("B", (-1500, -80, -pick.choice((240, 320))), (1500, 80, 0), pick.choice(("C24", "GL24h", "GL28h")))
    SCENES[seed % len(SCENES)](model, pick, pick.choice((80, 100, 120, 140)), pick.choice((120, 160, 200)))
    rows = ["member,support,case,duration,Fx,Fy,Fz"]
    for case in range(pick.choice((0, 1, 1, 2))):
        force = place.vector(
            [pick.choice((0, pick.uniform(-2, 2))), pick.choice((0, pick.uniform(-2, 2))), pick.uniform(-5, 4)]
        )
        rows.append(
            f"A,B,{case},{pick.choice(('permanent', 'medium', 'short'))}," + ",".join(f"{part:.4f}" for part in force)
        )
    loads = tmp_path / "loads.csv"
    loads.write_text("\n".join(rows) + "\n")
    project = tmp_path / "project.toml"
    project.write_text("[design]\ndiameters = [5, 6, 8]\n")
    files = {"project": project, "loads": loads}

    designed = bimscrew.design(model.save(tmp_path / "bare.ifc"), ifc=tmp_path / "screwed.ifc", **files)
    report = bimscrew.check(tmp_path / "screwed.ifc", **files)

    if designed.joints:
        assert seed >= SCREWABLE_SEEDS and designed.joints[0].reason and not report.connections
        return
    assert [connection.status for connection in report.connections] == ["pass" if rows[1:] else "unloaded"]
    assert (report.joints, report.skipped) == ((), ())
    assert report.connections[0].screws == designed.connections[0].screws
