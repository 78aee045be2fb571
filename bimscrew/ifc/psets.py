"""The one definition of the BimScrew property sets, for the readers, the writers, the templates and the IDS."""

from dataclasses import dataclass

from bimscrew.catalogue.grade import DURATIONS
from bimscrew.report import STATUSES

LABEL, TEXT, REAL, INTEGER, BOOLEAN = "IfcLabel", "IfcText", "IfcReal", "IfcInteger", "IfcBoolean"
LENGTH = "IfcPositiveLengthMeasure"
"""In the model's length unit. No other property depends on the model's units."""

Value = str | float | bool | None


@dataclass(frozen=True)
class Property:
    name: str
    measure: str
    description: str
    choices: tuple[str | int, ...] = ()
    """The values that it may take. Empty: any."""


@dataclass(frozen=True)
class PropertySet:
    name: str
    description: str
    classes: tuple[str, ...]
    """The IFC classes that usually carry it."""
    on_types: bool
    properties: tuple[Property, ...]

    @property
    def by_name(self) -> dict[str, Property]:
        return {entry.name: entry for entry in self.properties}


MEMBER_CLASSES = ("IfcBeam", "IfcColumn", "IfcMember", "IfcPlate", "IfcSlab", "IfcWall", "IfcCovering")
_PARTS = (*MEMBER_CLASSES, "IfcBuildingElementPart", "IfcDiscreteAccessory", "IfcBuildingElementProxy")
_SCREWS = ("IfcMechanicalFastener", "IfcFastener", "IfcDiscreteAccessory", "IfcBuildingElementProxy")

SCREW = PropertySet(
    "BimScrew_Screw",
    "Which screw this is. Diameter and length come from the nominal attributes, else the name, else the body.",
    _SCREWS,
    True,
    (
        Property("Assessment", LABEL, "The European Technical Assessment, such as ETA-12/0114."),
        Property("Head", LABEL, "The head's shape, such as countersunk, washer, pan or cylinder."),
        Property("HeadDiameter", LENGTH, "The outer diameter of the head."),
        Property("Thread", LABEL, "How much of the screw is threaded.", ("partial", "full", "double")),
        Property("ThreadLength", LENGTH, "The threaded length, from the point."),
        Property("Steel", LABEL, "The kind of steel.", ("carbon", "stainless")),
        Property("Point", LABEL, "The kind of point, such as 4CUT, CUT or plain."),
        Property("Predrilled", BOOLEAN, "Whether the screw is driven into a predrilled hole."),
    ),
)

MEMBER = PropertySet(
    "BimScrew_Member",
    "What a member that screws pass through is made of, and where it is used.",
    _PARTS,
    True,
    (
        Property("StrengthClass", LABEL, "The strength class or panel grade, such as C24 or GL24h."),
        Property("Species", LABEL, "The wood species, such as spruce, larch or oak."),
        Property("ServiceClass", INTEGER, "The service class of EN 1995-1-1, 2.3.1.3.", (1, 2, 3)),
        Property("GrainDirection", LABEL, "As x, y, z in the project, or the element's own X, Y or Z."),
        Property("CompressiveStress", REAL, "For insulation: the stress at 10 % compression, in N/mm2."),
        Property("ElasticModulus", REAL, "For insulation: the modulus of elasticity, in N/mm2."),
    ),
)

LOAD = PropertySet(
    "BimScrew_Load",
    "One row of loads. Further rows on the same element are sets named BimScrew_Load_2, BimScrew_Load_3 and so on.",
    _PARTS,
    False,
    (
        Property("Member", LABEL, "The loaded member, by GlobalId, Name or Tag. Empty: this element."),
        Property("Support", LABEL, "The member that takes the force. Empty: the member's own reinforcement."),
        Property("Case", LABEL, "The name of the load case."),
        Property("Duration", LABEL, "The load duration class of a design load.", DURATIONS),
        *(Property(f"F{axis}", REAL, f"The force along {axis}, in kN.") for axis in "xyz"),
        *(Property(f"M{axis}", REAL, f"The moment about {axis}, in kNm.") for axis in "xyz"),
        Property("Action", LABEL, "For a characteristic load: permanent, imposed A to imposed H, snow or wind."),
        Property("Axes", LABEL, "The axes of the forces and moments: project (if empty) or member."),
        Property("Per", LABEL, "m, for a load per metre of a line connection."),
        Property("Span", REAL, "The span of a mechanically jointed beam, in m."),
    ),
)

RESULT = PropertySet(
    "BimScrew_Result",
    "The verdict on the worst connection that this screw or member is part of. Each run replaces it.",
    tuple(dict.fromkeys(_SCREWS + _PARTS)),
    False,
    (
        Property("Status", LABEL, "The connection's status.", STATUSES),
        Property("Utilisation", REAL, "The highest ratio of load to resistance; empty where there is none."),
        Property("GoverningCheck", LABEL, "The check that decides the status or, where all hold, the most utilised."),
        Property("Connection", LABEL, "The connection's id, as in the reports."),
        Property("ConnectionName", TEXT, "The members that the connection joins."),
        Property("Message", TEXT, "What is wrong or missing, and what would mend it."),
    ),
)

ALL = (SCREW, MEMBER, LOAD, RESULT)


def load_name(number: int) -> str:
    """The name of the set that holds an element's first, second, ... row of loads."""
    return LOAD.name if number == 1 else f"{LOAD.name}_{number}"


def is_load(name: str | None) -> bool:
    return (name or "").casefold().startswith(LOAD.name.casefold())
