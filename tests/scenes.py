"""Joints that many tests share, and Eurocode 5 written out again, apart from the package's formulas."""

import math
import tempfile
from pathlib import Path

from bimscrew.checking.run import check_building
from bimscrew.ifc.reading import read_building
from bimscrew.inputs.loads import read_loads
from bimscrew.inputs.project_file import read_project
from tests.modelling import DOWN, SPAX_8, Model

FULL_THREAD = {key: value for key, value in SPAX_8.items() if key != "ThreadLength"} | {
    "Thread": "full",
    "Point": "CUT",
}
WUERTH_8 = SPAX_8 | {"Assessment": "ETA-23/0361", "HeadDiameter": 14.5, "Point": "plain"}
M_Y = 0.15 * 600 * 8**2.6
F_H = 0.082 * 350 * 8**-0.3
MEDIUM = 0.8 / 1.3
HEADER = "member,support,case,duration,Fx,Fy,Fz,Mx,My,Mz"


def run(model, *rows, project="", header=HEADER):
    """The report for some rows of loads and the text of a project file."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "loads.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
        Path(folder, "project.toml").write_text(project or "service_class = 2", encoding="utf-8")
        settings, catalogue = read_project(Path(folder, "project.toml"))
        loads = read_loads(Path(folder, "loads.csv")) if rows else ()
    return check_building(read_building([model.file], ["model"], settings, catalogue), settings, loads)


def only(model, *rows, **options):
    (connection,) = run(model, *rows, **options).connections
    return connection


def load(force=(0, 0, 0), moment=(0, 0, 0), member="Top", support="Bottom", duration="medium", case="ULS"):
    """A row in kN and kNm."""
    return ",".join([member, support, case, duration, *(f"{value:.9f}" for value in (*force, *moment))])


def found(connection, name, member=None):
    """The one check of this name, for an element of the model if it is given."""
    (check,) = (c for c in connection.checks if c.name == name and (member is None or c.member == member.GlobalId))
    return check


def failing(connection):
    return {check.name for check in connection.checks if check.status == "fail"}


def lap(
    model=None, *, points=None, t1=60, t2=140, width=140, end=130, gap=0, length=160, top="C24", bottom="C24",
    screw=SPAX_8, d=8, top_options=None, bottom_options=None,
):  # fmt: skip
    """`Top` from -x over `Bottom` from +x, each ending `end` beyond the screws, by default 3 x 2 at 100 x 50."""
    model = model or Model()
    points = [(x, y) for x in (0, 100, 200) for y in (-25, 25)] if points is None else points
    xs, half = [x for x, _ in points] or [0], width / 2
    model.top = model.box("Top", (-1500, -half, gap), (max(xs) + end, half, gap + t1), top, **top_options or {})
    model.bottom = model.box(
        "Bottom", (min(xs) - end, -half, -t2), (max(xs) + 2000, half, 0), bottom, **bottom_options or {}
    )
    for x, y in points:
        model.screw((x, y, gap + t1), DOWN, d=d, length=length, **screw)
    return model


def roped(value, F_ax):
    return value + min(F_ax / 4, value)


def single_shear(f1, f2, t1, t2, F_ax, d=8, M=M_Y):
    """EN 1995-1-1 (8.6)."""
    B, r = f2 / f1, t2 / t1
    c = f1 * t1 * d / (1 + B) * (math.sqrt(B + 2 * B * B * (1 + r + r * r) + B**3 * r * r) - B * (1 + r))
    e = (
        1.05
        * f1
        * t2
        * d
        / (1 + 2 * B)
        * (math.sqrt(2 * B * B * (1 + B) + 4 * B * (1 + 2 * B) * M / (f1 * d * t2**2)) - B)
    )
    return min(f1 * t1 * d, f2 * t2 * d, roped(c, F_ax), roped(e, F_ax), *hinged(f1, f2, t1, F_ax, d, M))


def hinged(f1, f2, t1, F_ax, d=8, M=M_Y):
    """Modes (d) and (f) of (8.6), which are (j) and (k) of (8.7)."""
    B = f2 / f1
    one = 1.05 * f1 * t1 * d / (2 + B) * (math.sqrt(2 * B * (1 + B) + 4 * B * (2 + B) * M / (f1 * d * t1**2)) - B)
    return roped(one, F_ax), roped(1.15 * math.sqrt(2 * B / (1 + B) * 2 * M * f1 * d), F_ax)
