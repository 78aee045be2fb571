"""Reports made without a model: a side piece screwed to a post. The figures are given, not worked out."""

from dataclasses import replace

import numpy as np

from bimscrew.geometry.meshes import box
from bimscrew.geometry.solids import analyse
from bimscrew.model import LoadCase, Member, Screw, ScrewType
from bimscrew.report import Check, Connection, Dimension, Fact, Joint, Plan, Report, Step
from bimscrew.reports.changes import with_changes
from bimscrew.reports.json_report import write_json

AWKWARD = '=1+1 [red]<img src=x onerror="alert(1)"></script>&amp;\'\x1b[2J\x00\ud800 {{7*7}} 梁'
SCREW = ScrewType("Screw", 8.0, 120.0, None)
YIELD = Step(
    "F_v,Rk", "1.15 * sqrt(2 * M_y * f_h * d)", {"M_y": 20000, "f_h": 15.38, "d": 8}, 2551.3, "N", "EN 1995-1-1 (8.6)"
)
NEED = "Give the timber a strength class."


def member(guid, name, centre=(0, 0, 0), size=(1000, 45, 160), kind="solid"):
    (solid,) = analyse([box(np.array(centre, dtype=float), np.eye(3), np.array(size, dtype=float))])
    return Member(guid, name, kind, solid)


def guid(kind, number):
    return f"0{kind}{number}".ljust(22, "$")


def tie(number, status="pass", *, at=None, name=None, utilisation=0.5, screw=SCREW, **fields):
    """A connection of four screws and its two members, 2 m along x from the one before."""
    x, y, z = at = at or (2000.0 * number, 0.0, 0.0)
    end = 60.0 if status == "fail" else 130.0
    rail = member(guid("R", number), name or f"Rail {number}", (x + 450 - end, y - 22.5, z))
    post = member(guid("P", number), f"Post {number}", (x, y + 60, z), (200, 120, 1500))
    points = tuple((p, q) for p in (-50.0, 50.0) for q in (-25.0, 25.0))
    screw_guid = guid("S", number)
    pieces = tuple(
        Screw(screw_guid, screw, (x + p, y - 45, z + q), (x + p, y + 75, z + q), storey=fields.get("storey", ""))
        for p, q in points
    )
    at_end = "fail" if status == "fail" else "pass"
    checks = [Check("a3", rail.guid, at_end, end, 120.0, "mm", "EN 1995-1-1 Table 8.2", message="loaded end")]
    loaded = status in ("pass", "fail")
    if loaded:
        force = (8000 * utilisation, 8000.0, "N", "EN 1995-1-1 (8.1)", utilisation, "mode f", "", "ULS", (YIELD,))
        checks.append(Check("lateral", None, "pass", *force))
    dimensions = (
        Dimension("a3", (-50.0, 25.0), (-50.0 - end, 25.0), end, 120.0, at_end),
        Dimension("a1", (-50.0, -25.0), (50.0, -25.0), 100.0, 96.0, "pass"),
        Dimension("a4", (50.0, 25.0), (50.0, 80.0), 55.0, 40.0, "pass"),
    )
    plan = Plan(
        rail.guid, (x, y - 20, z), (1, 0, 0), (0, 0, 1), points, 8, "Table 8.2", (-1, 0), (120, 80, 40, 40), dimensions
    )
    connection = Connection(
        f"c{number}",
        "joint",
        f"{rail.name} / {post.name}",
        (rail.guid, post.guid),
        (screw_guid,),
        pieces,
        status,
        utilisation if loaded else None,
        2551.3,
        2700.0,
        tuple(checks),
        at,
        family="rail on post",
        needs=(NEED,) if status == "incomplete" else (),
        remedy="Move the screws 60 mm from the end." if status == "fail" else "",
        facts=(Fact(rail.name, "strength class", "C24", "material"),),
        working=(YIELD,),
        capacities={"lateral": 8000.0},
        cases=(LoadCase("ULS", "medium", (8000 * utilisation, 0, 0), origin="loads.csv row 2"),) if loaded else (),
        plans=(plan,),
    )
    return replace(connection, **fields), (rail, post)


def report_of(*ties, **fields):
    members = tuple(member for _, pair in ties for member in pair)
    report = Report(members, tuple(connection for connection, _ in ties), (), (), ("shed.ifc",))
    return replace(report, **fields)


def joints_only(reason=""):
    rail, post = tie(0)[1]
    joint = Joint((rail.guid, post.guid), (0.0, 0.0, 0.0), "side", "rail on post", 32000.0, reason=reason)
    return Report((rail, post), (), (joint,), (), ("shed.ifc",))


def one_of_each():
    return report_of(tie(0, "pass"), tie(1, "fail"), tie(2, "incomplete"), tie(3, "unloaded"))


def revised(folder, report, *later):
    """The last of several revisions, each compared with the JSON of the one before."""
    for revision in later:
        write_json(report, folder / "previous.json")
        report = with_changes(revision, folder / "previous.json")
    return report
