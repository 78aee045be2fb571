"""Make a large model and its loads: `python benchmarks/generate.py FORM N FOLDER` writes model.ifc and loads.csv.

extruded, brep, tessellated   N lap joints, no two alike, each of 2 members and 10 typed, mapped screws
long-member                   one member that carries N such laps
one-connection                one lap of N screws
no-timber                     12 N concrete elements, as many elements as N laps have, and no screws

The STEP text is written directly, which is many times quicker than building the model with ifcopenshell.
"""

import argparse
import math
import random
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import TextIO

Vector = tuple[float, float, float]
Faces = list[tuple[int, ...]]

FORMS = ("extruded", "brep", "tessellated", "long-member", "one-connection", "no-timber")
GUID_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"
BOX_FACES: Faces = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
SCREW_LENGTHS = (160, 180, 200)
CLASSES = ("C24", "C30", "GL24h", "GL28h")
BAY = 6000.0
"""The grid on which laps stand, wide enough that no two touch."""
BAYS = 20
HEADER = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('ViewDefinition [DesignTransferView]'),'2;1');
FILE_NAME('model.ifc','2026-01-01T00:00:00',(''),(''),'','bimscrew benchmark','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
"""


@dataclass(frozen=True)
class Frame:
    """A lap's own axes: x along the grain, z square to the joint."""

    origin: Vector = (0.0, 0.0, 0.0)
    yaw: float = 0.0
    pitch: float = 0.0

    def vector(self, x: float, y: float, z: float) -> Vector:
        x, z = x * math.cos(self.pitch) - z * math.sin(self.pitch), x * math.sin(self.pitch) + z * math.cos(self.pitch)
        return (x * math.cos(self.yaw) - y * math.sin(self.yaw), x * math.sin(self.yaw) + y * math.cos(self.yaw), z)

    def point(self, x: float, y: float, z: float) -> Vector:
        x, y, z = self.vector(x, y, z)
        return (self.origin[0] + x, self.origin[1] + y, self.origin[2] + z)


def reals(values: tuple[float, ...], digits: int = 9) -> str:
    return "(" + ",".join(f"{value:.{digits}f}".rstrip("0") for value in values) + ")"


def listed(references: list[str]) -> str:
    return "(" + ",".join(references) + ")"


def triangles(faces: Faces) -> Faces:
    return [(face[0], b, c) for face in faces for b, c in pairwise(face[1:])]


class Writer:
    """An IFC4 model in mm, written entity by entity."""

    def __init__(self, stream: TextIO, form: str) -> None:
        self.stream, self.form, self.count = stream, form, 0
        self.random = random.Random(0)
        self.loads = ["member,support,case,duration,Fx,Fy,Fz"]
        self.elements: list[str] = []
        self.of_material: dict[str, list[str]] = defaultdict(list)
        self.of_length: dict[int, list[str]] = defaultdict(list)
        self.types: dict[int, tuple[str, str]] = {}
        stream.write(HEADER)
        self.axes = self.add(f"IFCAXIS2PLACEMENT3D({self.point((0, 0, 0))},$,$)")
        world = self.add(f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,0.01,{self.axes},$)")
        self.body = self.add(f"IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,{world},$,.MODEL_VIEW.,$)")
        units = [
            self.add("IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)"),
            self.add("IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)"),
        ]
        assignment = self.add(f"IFCUNITASSIGNMENT({listed(units)})")
        parent = self.rooted("IFCPROJECT", f"'Benchmark',$,$,$,$,({world}),{assignment}")
        self.placement = "$"
        for ifc_class, name, unset in (("SITE", "Site", 5), ("BUILDING", "Hall", 3), ("BUILDINGSTOREY", "Floor", 1)):
            self.placement = self.add(f"IFCLOCALPLACEMENT({self.placement},{self.axes})")
            part = self.rooted(f"IFC{ifc_class}", f"'{name}',$,$,{self.placement},$,$,.ELEMENT.{',$' * unset}")
            self.rooted("IFCRELAGGREGATES", f"$,$,{parent},({part})")
            parent = part
        self.storey = parent

    def add(self, entity: str) -> str:
        self.count += 1
        self.stream.write(f"#{self.count}={entity};\n")
        return f"#{self.count}"

    def rooted(self, ifc_class: str, rest: str) -> str:
        guid = "0" + "".join(self.random.choices(GUID_DIGITS, k=21))
        return self.add(f"{ifc_class}('{guid}',$,{rest})")

    def point(self, point: Vector) -> str:
        return self.add(f"IFCCARTESIANPOINT({reals(point)})")

    def shape(self, kind: str, item: str) -> str:
        return self.add(f"IFCSHAPEREPRESENTATION({self.body},'Body','{kind}',({item}))")

    def faceted(self, vertices: list[Vector], faces: Faces) -> str:
        if self.form != "brep":
            points = self.add(f"IFCCARTESIANPOINTLIST3D({listed([reals(vertex) for vertex in vertices])})")
            indices = listed([f"({a + 1},{b + 1},{c + 1})" for a, b, c in triangles(faces)])
            return self.shape("Tessellation", self.add(f"IFCTRIANGULATEDFACESET({points},$,.T.,{indices},$)"))
        corners = [self.point(vertex) for vertex in vertices]
        loops = [self.add(f"IFCPOLYLOOP({listed([corners[index] for index in face])})") for face in faces]
        bounds = [self.add(f"IFCFACEOUTERBOUND({loop},.T.)") for loop in loops]
        shell = self.add(f"IFCCLOSEDSHELL({listed([self.add(f'IFCFACE(({bound}))') for bound in bounds])})")
        return self.shape("Brep", self.add(f"IFCFACETEDBREP({shell})"))

    def element(self, ifc_class: str, name: str, origin: Vector, z: Vector, x: Vector, shape: str, rest: str) -> str:
        axis, reference = (self.add(f"IFCDIRECTION({reals(direction, 15)})") for direction in (z, x))
        axes = self.add(f"IFCAXIS2PLACEMENT3D({self.point(origin)},{axis},{reference})")
        placement = self.add(f"IFCLOCALPLACEMENT({self.placement},{axes})")
        product_shape = self.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({shape}))")
        self.elements.append(self.rooted(ifc_class, f"'{name}',$,$,{placement},{product_shape},{rest}"))
        return self.elements[-1]

    def member(
        self, name: str, material: str, frame: Frame, start: float, end: float, width: float, depth: float
    ) -> None:
        """A bar on the joint's plane: above it if `depth` is positive, else below."""
        height, length = abs(depth), end - start
        if self.form in ("brep", "tessellated"):
            corners = [(x * width, y * height, z) for x in (-0.5, 0.5) for y in (-0.5, 0.5) for z in (0, length)]
            shape = self.faceted(corners, BOX_FACES)
        else:
            profile = self.add(f"IFCRECTANGLEPROFILEDEF(.AREA.,$,$,{width:.1f},{height:.1f})")
            up = self.add("IFCDIRECTION((0.,0.,1.))")
            shape = self.shape("SweptSolid", self.add(f"IFCEXTRUDEDAREASOLID({profile},{self.axes},{up},{length:.1f})"))
        along, across = frame.vector(1, 0, 0), frame.vector(0, 1, 0)
        beam = self.element("IFCBEAM", name, frame.point(start, 0, depth / 2), along, across, shape, "$,$")
        self.of_material[material].append(beam)

    def screw_type(self, length: int) -> tuple[str, str]:
        """The type and the representation map of a countersunk screw of 8 mm."""
        angles = [math.pi * side / 4 for side in range(8)]
        rings = ((7.55, 0), (4, -4), (4, 8 - length))
        vertices: list[Vector] = [(r * math.cos(a), r * math.sin(a), z) for r, z in rings for a in angles]
        faces: Faces = [tuple(range(8))]
        for a, b in pairwise([*range(8), 0]):
            faces += [(a, 8 + a, 8 + b, b), (8 + a, 16 + a, 16 + b, 8 + b), (16 + a, 24, 16 + b)]
        shape = self.faceted([*vertices, (0, 0, -length)], faces)
        shape_map = self.add(f"IFCREPRESENTATIONMAP({self.axes},{shape})")
        values = {
            "Assessment": "IFCLABEL('ETA-12/0114')",
            "Head": "IFCLABEL('countersunk')",
            "HeadDiameter": "IFCPOSITIVELENGTHMEASURE(15.1)",
            "Thread": "IFCLABEL('partial')",
            "ThreadLength": "IFCPOSITIVELENGTHMEASURE(80.)",
            "Steel": "IFCLABEL('carbon')",
            "Point": "IFCLABEL('4CUT')",
            "Predrilled": "IFCBOOLEAN(.F.)",
        }
        properties = [self.add(f"IFCPROPERTYSINGLEVALUE('{name}',$,{value},$)") for name, value in values.items()]
        pset = self.rooted("IFCPROPERTYSET", f"'BimScrew_Screw',$,{listed(properties)}")
        rest = f"'Screw 8x{length}',$,$,({pset}),({shape_map}),$,$,.SCREW.,8.,{length}."
        return self.rooted("IFCMECHANICALFASTENERTYPE", rest), shape_map

    def screw(self, frame: Frame, head: Vector, length: int) -> None:
        if length not in self.types:
            self.types[length] = self.screw_type(length)
        target = self.add(f"IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,{self.point((0, 0, 0))},$,$)")
        shape = self.shape("MappedRepresentation", self.add(f"IFCMAPPEDITEM({self.types[length][1]},{target})"))
        name, z, x = f"Screw 8x{length}", frame.vector(0, 0, 1), frame.vector(1, 0, 0)
        screw = self.element("IFCMECHANICALFASTENER", name, frame.point(*head), z, x, shape, "$,$,$,$")
        self.of_length[length].append(screw)

    def finish(self) -> None:
        self.rooted("IFCRELCONTAINEDINSPATIALSTRUCTURE", f"$,$,{listed(self.elements)},{self.storey}")
        for name, members in self.of_material.items():
            material = self.add(f"IFCMATERIAL('{name}',$,$)")
            self.rooted("IFCRELASSOCIATESMATERIAL", f"$,$,{listed(members)},{material}")
        for length, screws in self.of_length.items():
            self.rooted("IFCRELDEFINESBYTYPE", f"$,$,{listed(screws)},{self.types[length][0]}")
        self.stream.write("ENDSEC;\nEND-ISO-10303-21;\n")


def lap(model: Writer, number: int, frame: Frame, support: str | None = None, screws: int = 10, rows: int = 2) -> None:
    """A board screwed onto a beam and pulled along it. The beam is made here unless `support` names one."""
    draw = model.random

    def size(low: float, high: float) -> float:
        return round(draw.uniform(low, high), 1)

    pitch, gauge, thickness = size(100, 130), size(45, 60), size(60, 80)
    length, last = draw.choice(SCREW_LENGTHS), (math.ceil(screws / rows) - 1) * pitch
    width = (rows - 1) * gauge + size(100, 140)
    start = -size(130, 300) if support else -size(1000, 2000)
    model.member(
        f"Board {number}", draw.choice(CLASSES), frame, start, round(last + size(130, 300), 1), width, thickness
    )
    if support is None:
        support, end = f"Beam {number}", round(last + size(1000, 2000), 1)
        model.member(support, draw.choice(CLASSES), frame, -size(130, 300), end, width + 20, -size(160, 240))
    for index in range(screws):
        column, row = divmod(index, rows)
        model.screw(frame, (column * pitch, (row - (rows - 1) / 2) * gauge, thickness), length)
    force = frame.vector(-screws * size(0.6, 1.6), 0, 0)
    model.loads.append(f"Board {number},{support},ULS,medium," + ",".join(f"{part:.6f}" for part in force))


def bay(model: Writer, number: int) -> Frame:
    level, place = divmod(number, BAYS * BAYS)
    origin = (place % BAYS * BAY, place // BAYS * BAY, level * BAY)
    return Frame(origin, model.random.uniform(0, 2 * math.pi), model.random.uniform(0, math.pi / 4))


def generate(form: str, count: int, folder: Path) -> tuple[Path, Path]:
    """Write the model and its loads, the same for the same arguments, and return their paths."""
    folder.mkdir(parents=True, exist_ok=True)
    model_path, loads_path = folder / "model.ifc", folder / "loads.csv"
    with model_path.open("w", encoding="ascii", newline="\n") as stream:
        model = Writer(stream, form)
        if form == "one-connection":
            lap(model, 0, Frame(), screws=count, rows=min(10, max(1, count // 5)))
        elif form == "long-member":
            model.member("Long beam", "GL24h", Frame(), -1000, count * 1200.0 + 1000, 240, -400)
            for number in range(count):
                lap(model, number, Frame((number * 1200.0, 0, 0)), "Long beam")
        elif form == "no-timber":
            for number in range(12 * count):
                length = model.random.randrange(1000, 2500)
                model.member(f"Lintel {number}", "Concrete C30/37", bay(model, number), 0, length, 200, 300)
        else:
            for number in range(count):
                lap(model, number, bay(model, number))
        model.finish()
    loads_path.write_text("\n".join(model.loads) + "\n", encoding="ascii", newline="\n")
    return model_path, loads_path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("form", choices=FORMS, metavar="FORM")
    parser.add_argument("count", type=int, metavar="N")
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    arguments = parser.parse_args()
    if arguments.count < 1:
        parser.error("N must be at least 1")
    for path in generate(arguments.form, arguments.count, arguments.folder):
        print(f"{path}  {path.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
