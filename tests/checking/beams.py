"""Screws and formulas for the tests of reinforcement. Beams lie along x, with their underside at z = 0."""

import math

from tests.modelling import UP, Model, Transform, X
from tests.scenes import FULL_THREAD, MEDIUM, WUERTH_8, load, only

SPAX = FULL_THREAD
SWG = {"Assessment": "ETA-18/0031", "Head": "countersunk", "Thread": "full"}
WUERTH = WUERTH_8
F_AX = {"ETA-12/0114": 12.0, "ETA-18/0031": 13.1, "ETA-23/0361": 11.0}
F_TENS = {"ETA-12/0114": 17_000, "ETA-18/0031": 24_100, "ETA-23/0361": 17_400}
BOTH = {"argnames": "screw", "argvalues": [SPAX, SWG], "ids": ["SPAX", "SWG"]}
TURNED = {
    "argnames": "transform",
    "argvalues": [
        Transform(turn=180, axis=X),
        Transform(turn=90, axis=(0, 1, 0), move=(500_000, -70_000, 3000)),
        Transform(turn=137, axis=(1, 2, 3), mirror=True),
    ],
    "ids": ["upside down", "on end and far off", "askew and mirrored"],
}


def withdrawal(screw, l_ef, rho_k=385, angle=90):
    """Characteristic, for d = 8. ETA-12/0114 3.9; the other two have k_ax, which is 1 from 45 degrees."""
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    slope = 1.2 * cos**2 + sin**2 if screw["Assessment"] == "ETA-12/0114" else 1
    return F_AX[screw["Assessment"]] * 8 * l_ef / slope * (rho_k / 350) ** 0.8


def pulled(screw, l_ef, rho_k=385, angle=90):
    return min(withdrawal(screw, l_ef, rho_k, angle) * MEDIUM, F_TENS[screw["Assessment"]] / 1.3)


def buckling(core, f_y, elastic):
    plastic = math.pi * core**2 / 4 * f_y
    slenderness = math.sqrt(plastic / elastic)
    k = 0.5 * (1 + 0.49 * (slenderness - 0.2) + slenderness**2)
    return plastic / (k + math.sqrt(k**2 - slenderness**2))


def pushed(screw, l_ef, rho_k=385, angle=90):
    core, f_y = (5.0, 1000) if screw["Assessment"] == "ETA-12/0114" else (5.2, 950)
    bedding = (0.19 + 0.012 * 8) * rho_k * (angle / 180 + 0.5)
    elastic = math.sqrt(bedding * 210_000 * math.pi * core**4 / 64)
    return min(withdrawal(screw, l_ef, rho_k, angle) * MEDIUM, buckling(core, f_y, elastic))


def beam(outline, model=None, width=160, material="GL24h", name="Beam", **options):
    """From its outline in x and z."""
    model = model or Model()
    model.beam_ = model.prism(name, outline, width, material, origin=(0, width / 2, 0), x=X, y=UP, **options)
    return model


def part(model, name, low, high, material="S235", ifc_class="IfcPlate"):
    return model.box(name, low, high, material, ifc_class=ifc_class)


def row(model, force, support="", member="Beam", moment=(0, 0, 0), **options):
    """A row in the axes in which the scene was drawn."""
    return load(model.transform.vector(force), model.transform.moment(moment), member, support, **options)


def loaded(model, kN, support="", **options):
    """The model's one connection, with `kN` bearing down."""
    return only(model, row(model, (0, 0, -kN), support), **options)


def use(kind):
    return f'[[screws]]\nname = "Screw*"\nuse = "{kind}"'


def lacks(connection, words):
    """Whether the connection is incomplete, and says why in these words."""
    return connection.status == "incomplete" and any(words in need for need in connection.needs)
