"""A commented project file that starts from what a model holds."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from bimscrew.model import WOOD

if TYPE_CHECKING:
    from bimscrew.ifc.census import CensusRow

_MOST_RULES = 12
_LOAD_BEARING = re.compile(r"Ifc(Beam|Column|Member|Plate|Slab|Wall|Roof|BuildingElement)", re.IGNORECASE)
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\u2028\u2029]")
_SETTINGS = """\
# Settings for {model}. Take the # from a line to use it.

service_class = 2          # 1: heated; 2: under cover; 3: in the weather
national_annex = "EN"      # the recommended values, or a country such as "DE" or "UK"

# {classes}
# strength_class = "C24"
# species = "spruce"
# predrilled = false       # whether the model's own screws are

# {gaps}
# joint_tolerance = 1      # mm

# What `bimscrew design` may choose from. With nothing set: any screw of the catalogue, not predrilled.
[design]
# makers = ["SPAX"]
# diameters = [6, 8, 10]
# predrilling = true
"""


def project_text(model: str, census: Sequence[CensusRow], near_misses: Sequence[str]) -> str:
    """Every choice that needs an engineer is left as a comment, so the file as written assumes nothing."""
    unclassed = [row for row in census if row.kind in WOOD and row.strength_class is None]
    unknown = [row for row in census if row.kind is None and _LOAD_BEARING.match(row.ifc_class)]
    classes = "The class of timber that states none"
    count = sum(row.count for row in unclassed if row.kind != "panel")
    classes += f" ({count} here). Without it their connections stay incomplete." if count else " (all here do)."
    gaps = " ".join(near_misses) or "Members this near each other form a joint."
    text = _SETTINGS.format(model=_one_line(model), classes=classes, gaps=_one_line(gaps))
    if unclassed:
        text += "\n# Wood with no strength class. A rule goes before the default above.\n"
        text += _rules(unclassed)
    if unknown:
        text += "\n# Not recognised. For what is timber, give the kind: solid, glulam, lvl, clt or panel.\n"
        text += _rules(unknown)
    return text


def _rules(rows: Sequence[CensusRow]) -> str:
    rules = []
    for row in rows[:_MOST_RULES]:
        keys = [(key, value) for key, value in (("type", row.type_name), ("material", row.material)) if value.strip()]
        if not row.type_name.strip() and row.example_name.strip():
            stem = re.sub(r"[\d\W]*\d[\d\W]*$", "", row.example_name)
            keys.append(("name", f"{stem}*" if stem and stem != row.example_name else row.example_name))
        if not keys:
            continue
        lines = [f"[[members]]    # {row.count} x {row.ifc_class}, such as {_one_line(row.example_name) or 'unnamed'}"]
        lines += [f"{key} = {json.dumps(_UNPRINTABLE.sub('?', value), ensure_ascii=False)}" for key, value in keys]
        lines += ['kind = "solid"'] if row.kind is None else []
        example = {"glulam": "GL24h", "lvl": "LVL 48 P", "panel": "OSB/3"}.get(row.kind or "", "C24")
        rules.append("".join(f"# {line}\n" for line in [*lines, f'strength_class = "{example}"']))
    if len(rows) > _MOST_RULES:
        rules.append(f"# And {len(rows) - _MOST_RULES} more, less numerous.\n")
    return "\n".join(rules)


def _one_line(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)
