"""Time live mode: `python benchmarks/live.py [N]` moves screws and members in a model of N laps (2,000).

A move is timed from its being noticed to the new list, colours and overlay being ready: reading the element again,
finding what it touches, and checking that. Blender's own work, to compare matrices and to redraw, is not included.
"""

import argparse
import math
import random
import statistics
import tempfile
import time
from pathlib import Path

import ifcopenshell.util.placement
from generate import generate

from bimscrew.blender.host import Inputs
from bimscrew.blender.listing import Filter, Listing
from bimscrew.blender.session import Session
from bimscrew.blender.sketch import sketch
from bimscrew.ifc.opening import open_model


class Host:
    """A scene whose objects are a table of placements."""

    def __init__(self, model: Path, loads: Path) -> None:
        self._file, self._loads, self._poses, self._moves = open_model(model), loads, {}, set()

    def move(self, element, by):
        matrix = ifcopenshell.util.placement.get_local_placement(element.ObjectPlacement)
        matrix[:3, 3] = (matrix[:3, 3] + matrix[:3, :3] @ by) / 1000
        self._poses[element.GlobalId] = matrix
        self._moves.add(element.GlobalId)

    def moves(self):
        moves, self._moves = self._moves, set()
        return moves

    def file(self):
        return self._file

    def path(self):
        return None

    def inputs(self):
        return Inputs.of(None, self._loads)

    def pose(self, guid):
        return self._poses.get(guid)

    def is_reshaped(self, guids):
        return False

    def unsaved(self):
        yield from ()
        return []


def show(session: Session) -> None:
    listing = Listing(session, session.report)
    listing.shown(Filter())
    listing.colours("status")
    moved = session.report.connections[-1]
    sketch(moved, next(member for member in session.report.members if member.guid == moved.members[0]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("count", type=int, nargs="?", default=2000, metavar="N")
    parser.add_argument("--form", default="extruded", choices=("extruded", "brep", "tessellated", "long-member"))
    parser.add_argument("--moves", type=int, default=100)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        host = Host(*generate(arguments.form, arguments.count, Path(folder)))
        session, ticks = Session(host), []
        session.live = True
        session.start(session.checking(None))
        while session.is_running:
            start = time.perf_counter()
            session.tick()
            ticks.append(time.perf_counter() - start)
        totals = session.report.totals
        print(f"full check: {totals} in {sum(ticks):.1f} s; Blender waits at most {1000 * max(ticks):.0f} ms")
        draw = random.Random(0)
        for name, ifc_class, prefix in (("screw", "IfcMechanicalFastener", ""), ("member", "IfcBeam", "Board")):
            elements, times = [each for each in host.file().by_type(ifc_class) if each.Name.startswith(prefix)], []
            for element in draw.choices(elements, k=arguments.moves):
                host.move(element, (draw.uniform(-40, 40), 0, 0))
                start, before = time.perf_counter(), session.report
                session.tick(math.inf)
                show(session)
                times.append(1000 * (time.perf_counter() - start))
                assert session.report is not before and not session.outdated, session.error
            median, p95 = statistics.median(times), statistics.quantiles(times, n=20)[-1]
            print(f"move a {name}: median {median:.0f} ms, 95 % within {p95:.0f} ms, worst {max(times):.0f} ms")
        print(f"afterwards: {session.report.totals}")


if __name__ == "__main__":
    main()
