"""A screwed carport with a raised store at its rear, in IFC4 and mm, with four deliberate faults.

x runs from the entrance to the rear. The roof rises 1 in 10 from side A (y = 0) to side B.
"""

import math

import ifcopenshell

from bimscrew import triples
from bimscrew.catalogue.library import load_catalogue
from bimscrew.catalogue.product import Statement
from bimscrew.ifc.write_entities import guids_for
from bimscrew.ifc.write_screws import write_screws
from bimscrew.model import Screw, ScrewType
from tests.modelling import DOWN, UP, Model, X, Y

NEAR_THE_EDGE = ("Rafter 3", "Beam A")
"""The screws stand 30 mm too far out, which leaves 15 mm to the beam's edge."""
TOO_SHORT = ("Rafter 6", "Beam B")
"""8 x 200 in place of 8 x 280: less than 30 mm reaches the beam."""
TOO_LONG = ("Ledger A", "Post A3")
"""8 x 240 in place of 8 x 180: the points stand 20 mm out of the post."""
OVERLOADED = ("Rafter 1", "Beam B")
"""The usual two screws, under the much greater suction at the roof's high corner."""

PROJECT = """\
# The carport's model states every strength class and screw, so little is left to say here.
service_class = 2
national_annex = "EN"
"""
LOADS = """\
member,support,case,duration,Fx,Fy,Fz,note
Rafter *,Beam ?,Wind uplift,short,0,0,2.6,
Rafter 1,Beam B,Wind at the corner,short,0,0,9.5,
Rafter *,Beam ?,Snow,medium,0,0,-7.5,
Beam ?,Strap ??,Wind uplift,short,0,0,4.2,
Strap ??,Post ??,Wind uplift,short,0,0,4.2,
Beam ?,Cap plate ?,Snow,medium,0,0,-42,
Brace ?1,Post ?1,Wind from the front,short,1.3,0,1.3,
Brace ?1,Beam ?,Wind from the front,short,-1.3,0,-1.3,
Brace ?1,Post ?1,Wind from the rear,short,-1.3,0,-1.3,
Brace ?1,Beam ?,Wind from the rear,short,1.3,0,1.3,
Brace ?3,Post ?3,Wind from the front,short,1.3,0,-1.3,
Brace ?3,Beam ?,Wind from the front,short,-1.3,0,1.3,
Brace ?3,Post ?3,Wind from the rear,short,-1.3,0,1.3,
Brace ?3,Beam ?,Wind from the rear,short,1.3,0,-1.3,
Ledger ?,Post ??,Storage,long,0,0,-4,
Bearer ?,Ledger ?,Storage,long,0,0,-4,
Joist ?,Bearer ?,Storage,long,0,0,-1.4,
Deck,Bearer ?,Wind from the side,short,0,2.5,0,The deck's screws into the joists are given no load
"""

SIDES = {"A": 0, "B": 3200}
POSTS = {1: 0, 2: 4400, 3: 6000}
RAFTERS = range(-200, 6201, 800)
HALF = 70
"""Half the width of a post or a beam."""
BEAM_DEPTH, RAFTER_DEPTH, FALL = 280, 180, 0.1
FLOOR = 540


def beam_top(y):
    return round(2480 + FALL * y)


def inward(side):
    return 1 if side == "A" else -1


class Carport:
    def __init__(self):
        self.model = Model("IFC4", "mm", name="Carport", seed="carport")
        self.catalogue = load_catalogue()
        self.members, self.screws = {}, []

    def box(self, name, corner, opposite, grade, ifc_class="IfcBeam"):
        low, high = (tuple(map(pick, corner, opposite)) for pick in (min, max))
        self.members[name] = self.model.box(name, low, high, **_material(grade), ifc_class=ifc_class)

    def prism(self, name, outline, depth, origin, x, ifc_class="IfcBeam"):
        """An outline in the upright plane through `x`."""
        options = {"origin": origin, "x": x, "y": UP, "ifc_class": ifc_class, **_material("C24")}
        self.members[name] = self.model.prism(name, [(round(p, 2), round(q, 2)) for p, q in outline], depth, **options)

    def screw(self, name, head, direction, *members):
        product = self.catalogue.identify(Statement(f"SPAX {name}"))
        head = tuple(round(float(value), 2) for value in head)
        tip = triples.add(head, triples.unit(direction), product.length)
        guid = next(guids_for("IfcMechanicalFastener", f"carport/{len(self.screws)}"))
        screw = Screw(guid, ScrewType(product.name, product.d, product.length, product), head, tip)
        self.screws.append((screw, tuple(self.members[member].GlobalId for member in members)))

    def post_and_beam(self, side):
        """Each post is strapped to the beam against uplift. Over the middle one the bearing is reinforced."""
        y, beam = SIDES[side], f"Beam {side}"
        soffit, outside = beam_top(y) - BEAM_DEPTH, y - inward(side) * HALF
        self.model.storey("Roof")
        self.box(beam, (-400, y - HALF, soffit), (6400, y + HALF, beam_top(y)), "GL24h")
        self.model.storey("Ground floor")
        for number, x in POSTS.items():
            post, strap, cap = f"Post {side}{number}", f"Strap {side}{number}", 10 if number == 2 else 0
            self.box(f"Pad {side}{number}", (x - 250, y - 250, -400), (x + 250, y + 250, 0), "concrete", "IfcFooting")
            self.box(post, (x - HALF, y - HALF, 0), (x + HALF, y + HALF, soffit - cap), "GL24h", "IfcColumn")
            face = outside - inward(side) * 4
            self.box(strap, (x - 50, face, soffit - 240), (x + 50, outside, soffit + 220), "S235", "IfcPlate")
            for height, member in ((110, beam), (190, beam), (-130, post), (-210, post)):
                for offset in (-25, 25):
                    head = (x + offset, face, soffit + height)
                    self.screw("6x60 pan head full thread 4CUT", head, (0, inward(side), 0), strap, member)
            if cap:
                low, high = (x - HALF, y - HALF, soffit - cap), (x + HALF, y + HALF, soffit)
                self.box(f"Cap plate {side}", low, high, "S235", "IfcPlate")
                for offset in (-25, 25):
                    self.screw("8x200 countersunk full thread CUT", (x, y + offset, soffit), UP, beam)

    def brace(self, side, number):
        """60 x 120 at 45 degrees, lapped onto the inner faces of a corner post and the beam."""
        y, x, towards, name = SIDES[side], POSTS[number], 1 if number == 1 else -1, f"Brace {side}{number}"
        reach, rise, half = 900, 1020, 60 * math.sqrt(2)
        foot = beam_top(y) - BEAM_DEPTH / 2 - reach
        outline = [(-HALF, -HALF - half), (rise + half, rise), (rise - half, rise), (-HALF, -HALF + half)]
        inner, face = y + inward(side) * HALF, y + inward(side) * (HALF + 60)
        self.prism(name, [(towards * p, q) for p, q in outline], 60, (x, max(inner, face), foot), X, "IfcMember")
        post, beam = f"Post {side}{number}", f"Beam {side}"
        for along, member in ((-12, post), (28, post), (reach - 30, beam), (reach + 20, beam)):
            head = (x + towards * along, face, foot + along)
            self.screw("6x140 countersunk partial thread 4CUT", head, (0, -inward(side), 0), name, member)

    def rafter(self, number, x):
        """Seated on both beams, and screwed down with two screws at each."""

        def soffit(y):
            return beam_top(0) + FALL * (y - HALF)

        name, start, end = f"Rafter {number}", -450, SIDES["B"] + 450
        outline = [(start, soffit(start))]
        for y in SIDES.values():
            outline += [(y - HALF, soffit(y - HALF)), (y - HALF, beam_top(y)), (y + HALF, beam_top(y))]
        outline += [(end, soffit(end)), (end, soffit(end) + RAFTER_DEPTH), (start, soffit(start) + RAFTER_DEPTH)]
        self.prism(name, outline, 80, (x - 40, 0, 0), Y)
        for side, y in SIDES.items():
            pair = (name, f"Beam {side}")
            length, shift = 200 if pair == TOO_SHORT else 280, -30 if pair == NEAR_THE_EDGE else 0
            for place in (y + shift - 25, y + shift + 25):
                head = (x, place, soffit(place) + RAFTER_DEPTH)
                self.screw(f"8x{length} washer head partial thread 4CUT", head, DOWN, *pair)

    def ledger(self, side):
        """80 x 200, on the inner faces of the two rear posts."""
        name, inner = f"Ledger {side}", SIDES[side] + inward(side) * HALF
        face = inner + inward(side) * 80
        self.box(name, (POSTS[2] - 200, inner, 200), (POSTS[3] + 200, face, 400), "C24")
        for number in (2, 3):
            pair = (name, f"Post {side}{number}")
            product = f"8x{240 if pair == TOO_LONG else 180} countersunk partial thread 4CUT"
            for offset, z in ((-25, 260), (25, 260), (-25, 340), (25, 340)):
                self.screw(product, (POSTS[number] + offset, face, z), (0, -inward(side), 0), *pair)

    def bearer(self, name, x):
        """100 x 200, notched 60 deep onto the ledgers, with two screws beside each notch."""
        start, end, soffit = HALF, SIDES["B"] - HALF, FLOOR - 200
        underside = [(start, 400), (start + 90, 400), (start + 90, soffit)]
        underside += [(start + end - y, z) for y, z in reversed(underside)]
        self.prism(name, [*underside, (end, FLOOR), (start, FLOOR)], 100, (x - 50, 0, 0), Y)
        for y in (start + 135, end - 135):
            for offset in (-20, 20):
                self.screw("8x180 countersunk full thread CUT", (x + offset, y, soffit), UP, name)

    def floor(self):
        """Joists hang between the bearers on crossed pairs, under an OSB deck."""
        bearers, deck_screw = {"Bearer 1": (4650, 1), "Bearer 2": (5750, -1)}, "5x70 countersunk partial thread 4CUT"
        self.box("Deck", (4600, 350, FLOOR), (5800, 2850, FLOOR + 22), "OSB/3", "IfcPlate")
        for bearer, (x, _) in bearers.items():
            self.bearer(bearer, x)
            for y in range(550, 2651, 300):
                self.screw(deck_screw, (x, y, FLOOR + 22), DOWN, "Deck", bearer)
        for number, y in enumerate(range(700, 2501, 600), 1):
            joist, run, crossed = f"Joist {number}", 100 / math.sqrt(2), "6x200 cylinder head full thread 4CUT"
            self.box(joist, (4700, y - 40, FLOOR - 160), (5700, y + 40, FLOOR), "C24")
            for bearer, (x, towards) in bearers.items():
                face = x + towards * 50
                self.screw(crossed, (face + towards * run, y - 8, FLOOR), (-towards, 0, -1), joist, bearer)
                self.screw(crossed, (face - towards * run, y + 8, FLOOR), (towards, 0, -1), bearer, joist)
            for x in (4900, 5200, 5500):
                self.screw(deck_screw, (x, y, FLOOR + 22), DOWN, "Deck", joist)


def _material(grade):
    if grade in ("S235", "concrete"):
        return {"material": "Steel S235" if grade == "S235" else "Concrete C25/30"}
    name = {"C24": "Timber C24", "GL24h": "Glulam GL24h"}.get(grade, grade)
    species = {} if grade == "OSB/3" else {"Species": "spruce"}
    return {"material": name, "psets": {"BimScrew_Member": {"StrengthClass": grade, **species}}}


def build() -> ifcopenshell.file:
    carport = Carport()
    carport.model.storey("Ground floor", 0)
    carport.model.storey("Roof", beam_top(0) - BEAM_DEPTH)
    for side in SIDES:
        carport.post_and_beam(side)
        carport.brace(side, 1)
        carport.brace(side, 3)
        carport.ledger(side)
    carport.floor()
    carport.model.storey("Roof")
    for number, x in enumerate(RAFTERS, 1):
        carport.rafter(number, x)
    write_screws(carport.model.file, carport.screws)
    return carport.model.file
