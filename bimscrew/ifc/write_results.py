"""A report's verdicts, as BimScrew_Result on the screws and members of a model."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import isfinite

import ifcopenshell

from bimscrew.ifc.bars import is_bodiless_bar, is_part
from bimscrew.ifc.entities import Entity, native
from bimscrew.ifc.psets import RESULT, Value
from bimscrew.ifc.write_entities import Editor, defined_by, element_guid, guids_for, stated
from bimscrew.report import STATUSES, Check, Connection, Report, Status
from bimscrew.working import UPPER_LIMITS


@dataclass(frozen=True, eq=False)
class _Verdict:
    status: Status
    utilisation: float | None = None
    check: str | None = None
    connection: str | None = None
    name: str | None = None
    message: str = ""

    @property
    def rank(self) -> tuple[int, float]:
        """Least for the worst."""
        return STATUSES.index(self.status), -(self.utilisation or 0.0)

    @property
    def values(self) -> dict[str, Value]:
        return {
            "Status": self.status,
            "Utilisation": None if self.utilisation is None else round(self.utilisation, 6),
            "GoverningCheck": self.check,
            "Connection": self.connection,
            "ConnectionName": self.name,
            "Message": self.message or None,
        }


def write_results(file: ifcopenshell.file, report: Report, model: int = 0) -> None:
    """Replace the results in `file`, which is `report.models[model]`. Nothing else in it changes.

    Each element takes the worst verdict that concerns it, and those with the same verdict share one set.
    """
    worst: dict[str, _Verdict] = {}
    for verdict, guids in _verdicts(report, model):
        rank = verdict.rank
        for guid in map(element_guid, guids):
            if guid not in worst or rank < worst[guid].rank:
                worst[guid] = verdict
    # Not by_guid: where a GlobalId is used twice, that would find only one of the two.
    holders: dict[_Verdict, list[Entity]] = defaultdict(list)
    for element in sorted(file.by_type("IfcProduct"), key=lambda element: element.id()):
        if found := worst.get(element[0]):
            holders[found].append(element)
            if element.is_a("IfcElement") and element.IsDecomposedBy and is_bodiless_bar(native(element)):
                # A viewer has only the parts to colour.
                parts = [part for relation in element.IsDecomposedBy for part in relation.RelatedObjects or ()]
                holders[found] += [part for part in parts if is_part(part) and part[0] not in worst]

    editor = Editor(file)
    stale = {pset.id(): pset for pset in file.by_type("IfcPropertySet") if pset.Name == RESULT.name}
    new = []
    for verdict, elements in holders.items():
        key = f"{RESULT.name}/{verdict.connection or verdict.message}"
        # An earlier set is rewritten where it can be: ifcopenshell 0.8 takes milliseconds to remove each entity.
        earlier = editor.find(next(guids_for("IfcPropertySet", key))) if stale else None
        if earlier is not None and earlier.id() in stale and _rewrite(editor, earlier, verdict, elements):
            del stale[earlier.id()]
        else:
            new.append((key, verdict, elements))
    _remove(editor, stale)
    for key, verdict, elements in new:
        editor.attach(RESULT.name, key, editor.properties(RESULT, verdict.values), elements)


def _verdicts(report: Report, model: int) -> Iterator[tuple[_Verdict, set[str]]]:
    here = {member.guid for member in report.members if member.model == model}
    elsewhere = {member.guid for member in report.members} - here
    labels = {member.guid: member.label for member in report.members}
    for connection in report.connections:
        screws = {piece.guid for piece in connection.pieces if piece.model == model}
        yield _verdict(connection, labels), screws | (set(connection.members) - elsewhere)
    unread = defaultdict(set)
    for skipped in report.skipped:
        if skipped.guid and skipped.role != "other":
            unread[skipped.reason].add(skipped.guid)
    for reason, guids in unread.items():
        yield _Verdict("incomplete", message=_sentence(f"It is not checked: {reason}")), guids


def _verdict(connection: Connection, labels: Mapping[str, str]) -> _Verdict:
    check = connection.governing
    sentences = list(connection.needs)
    if check and check.status != "pass":
        sentences = [_figures(check, labels), check.message, connection.remedy or check.remedy, *sentences]
    elif check and connection.status == "pass":
        sentences = [_figures(check, labels)]
    message = " ".join(_sentence(text) for text in dict.fromkeys(sentences) if text)
    # A check that holds does not govern a connection that lacks a fact or a load.
    name = check.name if check and check.status == connection.status else None
    return _Verdict(connection.status, connection.utilisation, name, connection.id, connection.name, message)


def _figures(check: Check, labels: Mapping[str, str]) -> str:
    place = f" in {labels.get(check.member, check.member)}" if check.member else ""
    subject = f"The {check.name.replace('_', ' ')} check{place}"
    actual, required = _amount(check.actual, check.unit), _amount(check.required, check.unit)
    if check.utilisation is not None and isfinite(check.utilisation):
        shown = max(check.utilisation, 1.01) if check.utilisation > 1 else check.utilisation
        case = f" in case {check.case}" if check.case else ""
        compared = f", with {actual} against {required}" if actual and required and check.unit.strip("-") else ""
        return f"{subject} has a utilisation of {shown:.2f}{case}{compared}"
    if actual and required:
        limit = "the most allowed" if check.name in UPPER_LIMITS else "the least required"
        return f"{subject} finds {actual}, and {limit} is {required}"
    return f"{subject} fails" if check.status == "fail" else ""


def _amount(value: float | None, unit: str) -> str:
    if value is None or not isfinite(value):
        return ""
    if unit == "N":
        return f"{value / 1000:.2f} kN"
    return f"{round(value, 1 if unit == 'mm' else 2):g} {unit.strip('-')}".strip()


def _sentence(text: str) -> str:
    """With a capital, unless it starts with a symbol, and a full stop."""
    first = text.partition(" ")[0].rstrip(":,")
    is_word = first.isalpha() and first.islower() and len(first) > 1
    return (text[0].upper() + text[1:] if is_word else text).rstrip(".") + "."


def _rewrite(editor: Editor, pset: Entity, verdict: _Verdict, elements: list[Entity]) -> bool:
    """False, with nothing changed, unless the set still has the form that we gave it."""
    file, properties = editor.file, pset.HasProperties or ()
    users = list(file.get_inverse(pset))
    if (
        [user.is_a() for user in users] != ["IfcRelDefinesByProperties"]
        or defined_by(users[0]) != (pset,)
        or [entry.Name for entry in properties] != list(RESULT.by_name)
        or not all(entry.is_a("IfcPropertySingleValue") and file.get_total_inverses(entry) == 1 for entry in properties)
    ):
        return False
    before, values = stated(pset), verdict.values
    for entry, written in zip(RESULT.properties, properties, strict=True):
        if before.get(entry.name) != editor.stored(entry, values[entry.name]):
            written.NominalValue = editor.measure(entry, values[entry.name])
    if list(users[0].RelatedObjects or ()) != elements:
        users[0].RelatedObjects = elements
    return True


def _remove(editor: Editor, stale: dict[int, Entity]) -> None:
    relations = {}
    for pset in stale.values():
        for user in editor.file.get_inverse(pset):
            if user.is_a("IfcRelDefinesByProperties"):
                relations[user.id()] = user
            elif user.is_a("IfcTypeObject"):
                user.HasPropertySets = [other for other in user.HasPropertySets if other != pset] or None
    editor.withdraw(list(stale.values()), list(relations.values()))
