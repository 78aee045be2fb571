"""Seeded random joints: no result depends on where or how the model is written, and more load never helps."""

import math
import random

import pytest

from tests.modelling import FORMS, SCHEMAS, SPAX_8, UNITS, Model, Transform, circle, rectangle
from tests.scenes import FULL_THREAD, WUERTH_8, load, run

SEEDS = range(40)


def build(seed, model):
    """Two members at any angle, plain or cut, with square, inclined or crossed screws; and a load on the top one."""
    pick = random.Random(seed)
    t1, t2, width = pick.choice([40, 60, 100, 120]), pick.choice([140, 180, 220]), pick.choice([160, 240, 320])
    end, half = pick.choice([310, 380, 500]), width / 2
    outline = pick.choice(
        [
            rectangle((-1500, -half), (end, half)),
            [(-1500, -half), (end - 90, -half), (end + 70, half), (-1500, half)],
            [(-1500, -half), (end, -half), (end, 43), (231, 43), (231, half), (-1500, half)],
        ]
    )
    holes = [circle((-171, 3), 40)] if pick.random() < 0.3 else []
    material = pick.choice(["C24", "GL28h", "C30", "CLT C24", "S235", "OSB/3", "Wood"])
    t1 = {"S235": 6, "OSB/3": 22}.get(material, t1)
    model.prism("Top", outline, t1, material, holes=holes, ifc_class="IfcMember")
    turn = math.radians(pick.choice([0, 0, 30, 90]))
    x, y = (math.cos(turn), math.sin(turn), 0), (-math.sin(turn), math.cos(turn), 0)
    model.prism(
        "Bottom", rectangle((-400, -260), (1900, 260)), t2, pick.choice(["C24", "GL24h"]), origin=(0, 0, -t2), x=x, y=y
    )

    leans = pick.choice([[0], [0], [0], [1], [1, -1]]) if t1 > 30 else [0]
    screw, a1 = pick.choice([SPAX_8, WUERTH_8, FULL_THREAD]), pick.choice([45, 70, 100])
    length = 20 * round((t1 + 90) * math.hypot(1, leans[0]) / 20)
    for column in range(pick.randint(2, 3)):
        for row in pick.choice([(0,), (-22, 22)]):
            for lean in leans:
                model.screw((column * a1 - lean * t1, row + 7 * lean, t1), (lean, 0, -1), d=8, length=length, **screw)
    force = [pick.choice([0, 1, 1]) * pick.uniform(-5, 5) for _ in range(3)]
    moment = [pick.choice([0, 0, 1]) * pick.uniform(-0.2, 0.2) for _ in range(3)]
    return (force, moment) if pick.random() < 0.8 else None


def results(seed, factor=1.0, **options):
    model = Model(**options)
    loading = build(seed, model)
    rows = []
    if loading:
        force, moment = model.transform.vector(loading[0]), model.transform.moment(loading[1])
        rows = [load(force * factor, moment * factor)]
    return run(model, *rows).connections


def figures(connection):
    checks = sorted(connection.checks, key=lambda check: (check.name, check.member or ""))
    words = [connection.id, connection.status, *((check.name, check.member, check.status) for check in checks)]
    numbers = [connection.F_v_Rk, connection.F_ax_Rk, *sorted(connection.capacities.values())]
    numbers += [value for check in checks for value in (check.actual, check.required, check.utilisation)]
    return words, [-1 if value is None else value for value in numbers]


@pytest.mark.parametrize("seed", SEEDS)
def test_turning_moving_mirroring_and_other_units_change_nothing(seed):
    pick = random.Random(-seed)
    transform = Transform(
        turn=pick.uniform(0, 360),
        axis=tuple(pick.gauss(0, 1) for _ in range(3)),
        move=tuple(pick.uniform(-1, 1) * pick.choice([1e3, 2.7e9]) for _ in range(3)),
        mirror=pick.random() < 0.5,
    )
    options = {"schema": pick.choice(SCHEMAS), "unit": pick.choice(list(UNITS)), "form": pick.choice(FORMS)}
    plain, changed = results(seed), results(seed, transform=transform, **options)
    assert len(plain) == len(changed) > 0
    for one, other in zip(plain, changed, strict=True):
        (words, numbers), (other_words, other_numbers) = figures(one), figures(other)
        assert other_words == words
        assert other_numbers == pytest.approx(numbers, rel=1e-3, abs=0.02)


@pytest.mark.parametrize("seed", SEEDS)
def test_more_load_never_turns_fail_into_pass(seed):
    series = [results(seed, factor)[0] for factor in (0.1, 1, 3, 30)]
    failed = [connection.status == "fail" for connection in series]
    utilisations = [connection.utilisation or 0 for connection in series]
    assert failed == sorted(failed)
    assert utilisations == sorted(utilisations)


def test_the_random_joints_reach_every_status():
    assert {results(seed)[0].status for seed in SEEDS} == {"pass", "fail", "incomplete", "unloaded"}
