"""One screw and the members on its way, as plain numbers."""

from typing import NamedTuple

from bimscrew.catalogue.grade import Grade
from bimscrew.catalogue.product import Product


class Part(NamedTuple):
    """The stretch of one screw in one member."""

    kind: str
    grade: Grade | None
    """None for steel."""
    length: float
    thread: float
    """Threaded length within the member."""
    thickness: float
    """Of the member at the screw, less what a deeply sunk head or an overlap takes away."""
    angle: float = 90.0
    """Between the screw and the grain; where `grain_known` is false, the least that it can be."""
    service_class: int = 2
    species: str = "spruce"
    grain_known: bool = True
    narrow_face: bool = False
    """In the edge of CLT, LVL or a panel."""
    tight_hole: bool = False
    member: str | None = None
    label: str = ""
    hole: float = 0.0
    """Diameter of the modelled hole, if there is one."""

    @property
    def wood(self) -> Grade:
        if self.grade is None:
            raise ValueError(f"a member of kind {self.kind} has no strength class")
        return self.grade


class Stack(NamedTuple):
    """A screw with its members from head to point. Shear plane k lies between parts k and k + 1."""

    product: Product
    parts: tuple[Part, ...]
    predrilled: bool = False
    seated: bool = True
    """The head bears on the first part."""
