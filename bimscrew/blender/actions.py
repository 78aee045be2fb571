"""What the buttons do, as tasks of a session."""

import gc
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path

from bimscrew.blender.atlas import element_of
from bimscrew.blender.jobs import Task, in_thread
from bimscrew.blender.ledger import Ledger
from bimscrew.blender.mirror import Mirror
from bimscrew.blender.session import Session
from bimscrew.catalogue.grades import grade
from bimscrew.catalogue.library import Catalogue, Unknown
from bimscrew.catalogue.product import Product, Statement
from bimscrew.checking.joints import find_joints
from bimscrew.checking.run import check_building
from bimscrew.errors import InputError
from bimscrew.files import refuse_overwriting
from bimscrew.ifc import write_facts
from bimscrew.ifc.psets import Value
from bimscrew.ifc.reading import read_building
from bimscrew.ifc.sorting import Sorter
from bimscrew.inputs.loads import read_loads, row_from_values
from bimscrew.inputs.project_file import read_project
from bimscrew.model import Building, LoadRow, Progress
from bimscrew.report import Report
from bimscrew.reports.wording import counted, sentence


def check_all(mirror: Mirror, loads: Sequence[LoadRow], progress: Progress) -> Ledger:
    """The report that `bimscrew.check` gives."""
    building, project = mirror.atlas.building, mirror.project
    report = check_building(building, project, loads, progress=progress)
    if report.totals["fail"]:
        from bimscrew.proposing.remedies import with_remedies

        progress("Finding remedies", 0, 0)
        report = with_remedies(report, building, project, mirror.catalogue, loads)
    ledger = Ledger.of(mirror.atlas, project, loads, report)
    # To scan a large report for cycles would now and then hold up a drag. What is frozen is still freed when dropped.
    gc.unfreeze()
    gc.collect()
    gc.freeze()
    return ledger


def _fresh_report(session: Session) -> Task[Report]:
    """What leaves Blender comes from a full check, never from results that were kept up live."""
    yield from session.checking(session.scope)
    assert session.report is not None
    return session.report


def write_results(session: Session) -> Task[None]:
    from bimscrew.ifc.write_results import write_results

    report = yield from _fresh_report(session)
    yield from session.waiting_to_change()
    session.change("Write Screw Results", lambda: write_results(session.host.file(), report), keeps_verdicts=True)
    session.message = f"Wrote the results of {counted(len(report.connections), 'connection')} to the model."


def export(session: Session, path: Path, kind: str) -> Task[None]:
    """`kind` is `html`, or a version of BCF."""
    from bimscrew.reports.bcf import write_bcf
    from bimscrew.reports.html import write_html

    inputs = session.host.inputs()
    refuse_overwriting([path], [each for each in (session.host.path(), inputs.project, inputs.loads) if each])
    report = yield from _fresh_report(session)
    yield from in_thread(
        lambda _: write_html(report, path) if kind == "html" else write_bcf(report, path, kind), f"Writing {path.name}"
    )
    session.message = f"Wrote {path.name}."


def place(session: Session, guids: Collection[str]) -> Task[None]:
    """Screw the bare joints between these elements or, if there is only one, all of its own."""
    from bimscrew.ifc.write_screws import write_screws
    from bimscrew.proposing import Proposal, propose

    yield from session.taking_in()
    file, inputs = session.host.file(), session.host.inputs()
    project, catalogue = read_project(inputs.project)
    loads = read_loads(inputs.loads) if inputs.loads else ()

    def read(progress: Progress) -> Building:
        return read_building([file], ["model"], project, catalogue, everything=True, progress=progress)

    building = yield from in_thread(read, "Reading", reads_model=True)
    labels = {member.guid: member.label for member in building.members}
    chosen = {element_of(guid) for guid in labels}.intersection(guids)

    def design(progress: Progress) -> Proposal:
        members = [each for each in building.members if len(chosen) == 1 or element_of(each.guid) in chosen]
        joints = [frozenset(joint.members) for joint in find_joints(members, (), project)]
        pairs = {pair for pair in joints if not chosen.isdisjoint(map(element_of, pair))}
        if not pairs:
            raise InputError("Select two members that touch, or one member for all of its joints.")
        return propose(building, project, catalogue, loads, only=pairs, progress=progress)

    proposal = yield from in_thread(design, "Choosing screws")
    refusals = [
        f"{' / '.join(sorted(labels[guid] for guid in pair))}: {sentence(reason)}"
        for pair, reason in proposal.reasons.items()
    ]
    if not proposal.screws:
        raise InputError(" ".join(["No screws were placed.", *(refusals[:3] or ["The selected joints have theirs."])]))
    yield from session.waiting_to_change()
    session.change("Place Screws", lambda: write_screws(file, proposal.screws))
    placed = f"Placed {counted(len(proposal.screws), 'screw')} in {counted(len(proposal.notes), 'joint')}."
    notes = list(proposal.notes.values()) if len(proposal.notes) == 1 else []
    left = [f"Left {len(refusals)} bare.", *refusals[:3]] if refusals else []
    session.message = " ".join([placed, *notes, *left])
    yield from session.rechecking()


def set_member(session: Session, guids: Collection[str], values: Mapping[str, Value]) -> Task[None]:
    name = values.get("StrengthClass")
    if isinstance(name, str) and name:
        if (found := grade(name)) is None:
            raise InputError(f"{name!r} is no strength class that bimscrew holds; pick one from the list.")
        values = {**values, "StrengthClass": found.name}
    members = _sorted_out(session, guids, ("wood", "part"), "members")

    def edit() -> None:
        for guid in members:
            write_facts.set_member(session.host.file(), guid, **values)

    yield from _editing(session, "Set Strength Class", edit, f"Set {counted(len(members), 'member')}.")


def set_screw(session: Session, guids: Collection[str], name: str, predrilled: bool) -> Task[None]:
    product = product_named(read_project(session.host.inputs().project)[1], name)
    screws = _sorted_out(session, guids, ("screw", "fastener"), "screws")
    # A new body is made where the IFC has the screw, and the report tells which end is its head.
    yield from session.checking(session.scope)
    assert session.report is not None
    pieces = {piece.guid: piece for each in session.report.connections for piece in each.pieces}

    def edit() -> list[str]:
        file = session.host.file()
        return [
            guid for guid in screws if write_facts.set_screw(file, guid, product, predrilled, piece=pieces.get(guid))
        ]

    yield from _editing(session, "Set Screw", edit, f"Set {counted(len(screws), 'screw')} to {product.name}.")


def set_load(session: Session, guids: Collection[str], support: str | None, values: Mapping[str, Value]) -> Task[None]:
    """Load each member against `support`; a member on its own takes the load on its reinforcement."""
    members = _sorted_out(session, guids, ("wood", "part"), "members")
    if len(members) > 1:
        if support not in members:
            raise InputError("Select the loaded members first, and their support last.")
        members.remove(support)
        values = {**values, "Support": support}
    row_from_values({"Member": members[0], **values}, "The load")

    def edit() -> None:
        for guid in members:
            write_facts.set_load(session.host.file(), guid, values)

    yield from _editing(session, "Set Load", edit, f"Loaded {counted(len(members), 'member')}.")


def product_named(catalogue: Catalogue, name: str) -> Product:
    """One of the stock by its full name, or else the weakest that the words fit."""
    found = next((each for each in catalogue.stock() if each.name == name), None) or catalogue.identify(Statement(name))
    if isinstance(found, Unknown):
        raise InputError(f"{name!r}: {found.reason}")
    return found


def _sorted_out(session: Session, guids: Collection[str], roles: Sequence[str], noun: str) -> list[str]:
    project, catalogue = read_project(session.host.inputs().project)
    found = [
        each.guid
        for each in Sorter(session.host.file(), project, guids, catalogue).elements()
        if each.sort.role in roles
    ]
    if not found:
        raise InputError(f"Select one or more {noun}.")
    return found


def _editing(session: Session, label: str, edit: Callable[[], Collection[str] | None], message: str) -> Task[None]:
    yield from session.waiting_to_change()
    session.change(label, edit)
    session.message = message
    if session.report is not None:
        yield from session.rechecking()
