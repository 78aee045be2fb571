"""Make the sample models. From the root of the repository: `python -m sample_models.make [FOLDER]`.

The loads are plausible figures for showing the checks, not the result of an analysis.
"""

import sys
from pathlib import Path

from bimscrew.ifc.saving import save_model
from sample_models import carport, frame


def make(folder: Path) -> list[Path]:
    paths = []
    for name, sample in (("carport", carport), ("frame", frame)):
        model_path, project_path, loads_path = (folder / f"{name}{end}" for end in (".ifc", ".toml", "-loads.csv"))
        file = sample.build()
        header = file.header.file_name
        header.name, header.time_stamp = model_path.name, "2026-01-01T00:00:00"
        header.preprocessor_version, header.originating_system = "IfcOpenShell", "bimscrew sample_models"
        save_model(file, model_path)
        project_path.write_text(sample.PROJECT, encoding="utf-8", newline="\n")
        loads_path.write_text(sample.LOADS, encoding="utf-8", newline="\n")
        paths += [model_path, project_path, loads_path]
    return paths


if __name__ == "__main__":
    print(*make(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent), sep="\n")
