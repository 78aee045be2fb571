import numpy as np
import pytest

import bimscrew
from bimscrew.blender.sketch import planned_members, sketch
from tests.blender.laps import LOADS, lap
from tests.modelling import DOWN, SPAX_8, Model, circle


def drawn(tmp_path, model):
    (tmp_path / "loads.csv").write_text(LOADS)
    report = bimscrew.check(model.file, loads=tmp_path / "loads.csv")
    (connection,) = report.connections
    board = next(member for member in report.members if member.name == "Board 0")
    assert board.guid in planned_members(connection)
    return sketch(connection, board)


def test_a_short_edge_distance_is_drawn_from_the_screw_to_the_edge_with_both_figures(tmp_path):
    model = Model()
    lap(model, 0, screwed=False)
    for x, y in ((0, -60), (120, 0)):
        model.screw((x, y, 60), DOWN, d=8, length=160, **SPAX_8)
    made = drawn(tmp_path, model)
    assert np.array(made.lines["fail"][:2]) == pytest.approx(np.array([(0, -60, 30), (0, -70, 30)]))
    assert [label.text[:8] for label in made.labels if label.ink == "fail"] == ["a4 10 < "]
    assert "ULS 3.00 kN" in [label.text for label in made.labels]
    start, tip = np.array(made.lines["force"][:2])
    assert (tip - start) / np.linalg.norm(tip - start) == pytest.approx([-1, 0, 0])
    start, tip = np.array(made.lines["grain"][:2])
    assert (tip - start)[1:] == pytest.approx([0, 0])


def test_the_zone_keeps_clear_of_the_edges_and_of_a_hole(tmp_path):
    model = Model()
    outline = [(-1500, -150), (330, -150), (330, 150), (-1500, 150)]
    model.prism("Board 0", outline, 60, holes=[circle((60, 70), 40)])
    model.box("Beam 0", (-200, -150, -140), (2000, 150, 0))
    for x in (0, 120):
        model.screw((x, -60, 60), DOWN, d=8, length=160, **SPAX_8)
    triangles = np.array(drawn(tmp_path, model).zone).reshape(-1, 3, 3)[:, :, :2]
    points = np.concatenate([triangles.reshape(-1, 2), triangles.mean(axis=1)])
    # No rule set lets a screw stand nearer than 3 d to an edge.
    assert np.abs(points[:, 1]).max() <= 150 - 24
    assert np.linalg.norm(points - (60, 70), axis=1).min() > 20 + 20
    assert points[:, 1].min() < -60 < points[:, 1].max()
