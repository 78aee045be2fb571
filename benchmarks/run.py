"""Time `bimscrew check --loads --json` against opening and meshing the same model: `python benchmarks/run.py`.

Each figure is the best of several whole processes. Memory is the peak resident set, which needs a Unix system.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

OPENING = "import sys, ifcopenshell; ifcopenshell.open(sys.argv[1])"
BASELINE = """
import sys, ifcopenshell, ifcopenshell.geom
model = ifcopenshell.open(sys.argv[1])
iterator = ifcopenshell.geom.iterator(ifcopenshell.geom.settings(), model, 2)
more = iterator.initialize()
while more:
    iterator.get()
    more = iterator.next()
"""
MODELS = (
    ("extruded", 2000),
    ("brep", 2000),
    ("tessellated", 2000),
    ("no-timber", 2000),
    ("extruded", 20000),
    ("long-member", 2000),
    ("long-member", 20000),
    ("one-connection", 2000),
    ("one-connection", 20000),
)
LARGEST_BASELINE = 2000


def measure(arguments: list[str], repeats: int) -> tuple[float, float]:
    """Seconds and MB."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in (0, 1):
            sys.exit(f"exit {process.returncode}: {arguments}")
        runs.append((time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)))
    return min(runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("forms", nargs="*", help="only these forms of model")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print(f"bimscrew --help: {measure(['-m', 'bimscrew', '--help'], 5)[0]:.2f} s\n")
    print("| model | size | opening | baseline | check | check / baseline | memory |\n|---|---|---|---|---|---|---|")
    for form, size in MODELS:
        if options.forms and form not in options.forms:
            continue
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run(
                [sys.executable, Path(__file__).with_name("generate.py"), form, str(size), folder],
                check=True,
                stdout=subprocess.DEVNULL,
            )
            model, loads, report = (str(Path(folder, name)) for name in ("model.ifc", "loads.csv", "report.json"))
            opening, _ = measure(["-c", OPENING, model], options.repeats)
            seconds, memory = measure(
                ["-m", "bimscrew", "check", model, "--loads", loads, "--json", report], options.repeats
            )
            against = f"- | {seconds:.1f} s | -"
            if size <= LARGEST_BASELINE:
                baseline, _ = measure(["-c", BASELINE, model], options.repeats)
                against = f"{baseline:.1f} s | {seconds:.1f} s | {seconds / baseline:.2f}"
            print(f"| {form} | {size:,} | {opening:.1f} s | {against} | {memory:.0f} MB |", flush=True)


if __name__ == "__main__":
    main()
