"""A garden pavilion's frame as an architect would export it, for `bimscrew design`.

IFC2X3 in metres, with no screws, no strength classes and no loads. Nobody has cut the rafters' seats, so they overlap
the purlins and the ridge.
"""

import math

import ifcopenshell

from tests.modelling import UP, Model, Y

PROJECT = """\
service_class = 2
national_annex = "EN"

# The export names no strength class. This one is for all timber that no rule selects.
strength_class = "C24"

[[members]]
material = "Glulam"
strength_class = "GL24h"

[design]
makers = ["SPAX"]
diameters = [6, 8]
"""
LOADS = """\
member,support,case,duration,Fx,Fy,Fz
Rafter *,Purlin ?,Wind uplift,short,0,0,1.8
Rafter *,Ridge,Wind uplift,short,0,0,1.2
Purlin ?,Tie beam ?,Wind uplift,short,0,0,4.5
"""

LENGTH, HALF_SPAN = 4200, 1700
PITCH = math.tan(math.radians(25))
POST_TOP, TIE_TOP, PURLIN_TOP = 2200, 2400, 2600
SEAT = 30
"""How far a purlin's outer edge reaches up into the rafters."""


def soffit(y):
    """Of the rafters, at a distance from the ridge."""
    return round(PURLIN_TOP - SEAT + (HALF_SPAN + 70 - y) * PITCH, 1)


def build() -> ifcopenshell.file:
    model = Model("IFC2X3", "m", name="Pavilion", seed="frame")
    ridge_top = round(soffit(80) + SEAT)
    model.storey("Ground floor", 0)
    model.box("Slab", (-400, -2100, -200), (LENGTH + 400, 2100, 0), "Concrete", ifc_class="IfcSlab")
    for number, (x, y) in enumerate(((x, y) for x in (0, LENGTH) for y in (-HALF_SPAN, HALF_SPAN)), 1):
        model.box(f"Post {number}", (x - 70, y - 70, 0), (x + 70, y + 70, POST_TOP), "Timber", ifc_class="IfcColumn")

    model.storey("Roof", POST_TOP)
    for number, x in enumerate((0, LENGTH), 1):
        model.box(f"Tie beam {number}", (x - 70, -1920, POST_TOP), (x + 70, 1920, TIE_TOP), "Glulam")
        low, high = (x - 70, -70, TIE_TOP), (x + 70, 70, ridge_top - 240)
        model.box(f"King post {number}", low, high, "Timber", ifc_class="IfcColumn")
    for number, y in enumerate((-HALF_SPAN, HALF_SPAN), 1):
        model.box(f"Purlin {number}", (-500, y - 70, TIE_TOP), (LENGTH + 500, y + 70, PURLIN_TOP), "Glulam")
    model.box("Ridge", (-500, -80, ridge_top - 240), (LENGTH + 500, 80, ridge_top), "Glulam")

    eaves, depth = HALF_SPAN + 550, round(140 * math.hypot(1, PITCH), 1)
    for number, (x, side) in enumerate(((x, side) for side in (-1, 1) for x in range(-300, LENGTH + 301, 800)), 1):
        corners = [(0, soffit(0)), (eaves, soffit(eaves)), (eaves, soffit(eaves) + depth), (0, soffit(0) + depth)]
        outline = [(side * y, z) for y, z in corners]
        model.prism(f"Rafter {number}", outline, 80, "Timber", origin=(x - 40, 0, 0), x=Y, y=UP)
    return model.file
