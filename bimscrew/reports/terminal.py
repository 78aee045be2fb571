"""The report in the terminal: taken in at a glance, and no longer for a large model than for a small one."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import groupby

from rich.console import Console

from bimscrew.model import WOOD
from bimscrew.report import Connection, Report, Step
from bimscrew.reports import groups, wording
from bimscrew.reports.console import STYLES, Printer
from bimscrew.reports.wording import counted

_MOST_FAILING = 10
_MOST = 5


def print_report(report: Report, console: Console) -> None:
    """Totals; then what fails, where, by how much and what would mend it; then all that was not verified."""
    out, names = Printer(console), wording.labels(report)
    _totals(report, out)
    _changes(report, out)
    _failing(report, names, out)
    _incomplete(report, out)
    _sound(report, names, out)
    _joints(report, names, out)
    _left_out(report, out)
    _settings(report, out)
    if not report.connections:
        _next_steps(report, out)


def print_working(report: Report, console: Console) -> None:
    """Every input, formula and check of every connection."""
    out, names = Printer(console), wording.labels(report)
    for connection in report.connections:
        out.line((connection.name, "bold"), "  ", _screws(connection))
        _inputs(connection, out)
        if connection.notes:
            out.heading("Assumptions")
            for note in connection.notes:
                out.line(note, indent=2, lead="- ")
        if connection.working:
            out.heading("Resistance of one screw")
            _steps(connection.working, 2, out)
        if connection.capacities:
            out.heading("Design resistance of the group, medium-term load")
            for name, value in connection.capacities.items():
                out.line(f"{name}: ", (wording.quantity(value, "N"), "bold"), indent=2)
        out.heading("Checks")
        for check in connection.checks:
            status = (f"{check.status:<11}", STYLES[check.status])
            words = wording.sentence(wording.finding(check, names))
            out.line(words, (wording.grounds(check), "dim"), indent=2, lead=status)
            _steps(check.steps, 13, out)
        console.print()
        used = f", utilisation {wording.ratio(connection.utilisation)}" if connection.utilisation is not None else ""
        out.line(("Result: ", "bold"), (connection.status, STYLES[connection.status]), used)
        for need in groups.needs(connection):
            out.line(need, indent=2, lead="Needs: ")
        for remedy in wording.remedies(connection):
            out.line(remedy, indent=2, lead=("Remedy: ", "green"))
    _left_out(report, out)
    _settings(report, out)


def _inputs(connection: Connection, out: Printer) -> None:
    out.heading("Inputs")
    for subject, facts in groupby(connection.facts, lambda fact: fact.subject):
        out.line(subject, indent=2)
        for fact in facts:
            out.line(fact.value, (fact.source and f"  [{fact.source}]", "dim"), indent=4, lead=f"{fact.name:<15} ")
    for case in connection.cases:
        force = ", ".join(wording.figure(round(part / 1e3, 4)) for part in case.force)
        moment = ", ".join(wording.figure(round(part / 1e6, 4)) for part in case.moment)
        words = f"Case {case.name}, {case.duration}: F = ({force}) kN" + (
            f", M = ({moment}) kNm" if any(case.moment) else ""
        )
        out.line(words, (case.origin and f"  [{case.origin}]", "dim"), indent=2)


def _steps(steps: Sequence[Step], indent: int, out: Printer) -> None:
    for step in steps:
        result = (wording.result(step), "bold")
        source = ("  " + " ".join(filter(None, (step.note, step.clause and f"[{step.clause}]"))), "dim")
        numbers = wording.substituted(step)
        if numbers:
            out.line(step.formula, source, indent=indent, lead=f"{step.symbol} = ")
            out.line(numbers, " = ", result, indent=indent + len(step.symbol), lead=" = ")
        else:
            out.line(step.formula and f"{step.formula} = ", result, source, indent=indent, lead=f"{step.symbol} = ")


def _totals(report: Report, out: Printer) -> None:
    out.line((", ".join(report.models), "bold"), ": " if report.models else "", wording.extent(report))
    if report.connections:
        out.console.print()
        totals = ((f"{n:,} {status}    ", STYLES[status] if n else "dim") for status, n in report.totals.items())
        out.line(*totals, indent=2)


def _changes(report: Report, out: Printer) -> None:
    if report.changes is None:
        return
    counts = Counter(change.change for change in report.changes)
    tally = ", ".join(f"{count:,} {wording.CHANGES[kind]}" for kind, count in sorted(counts.items(), key=_in_order))
    out.heading(f"Since the previous report: {tally or 'nothing was open, and nothing is'}")
    for kind, words in wording.CHANGES.items():
        for change in out.first([change for change in report.changes if change.change == kind], _MOST, words):
            states = dict.fromkeys((change.before or "absent", change.now or "absent"))
            out.line(change.name, (f"  {' -> '.join(states)}", "dim"), indent=2, lead=f"{words:<12}")


def _in_order(item: tuple[str, int]) -> int:
    return list(wording.CHANGES).index(item[0])


def _failing(report: Report, names: Mapping[str, str], out: Printer) -> None:
    failing = groups.alike(groups.with_status(report, "fail"))
    if not failing:
        return
    out.heading(f"Fail: {counted(report.totals['fail'], 'connection')}", STYLES["fail"])
    for worst, *others in out.first(failing, _MOST_FAILING, "kinds of failure"):
        out.line((worst.name, "bold"), (f"  {wording.where(worst)}", "dim"), indent=2)
        out.line((_screws(worst), "dim"), indent=4)
        for check in out.first(wording.broken(worst), 3, "checks", indent=4):
            words = wording.sentence(wording.finding(check, names))
            out.line(words, (wording.grounds(check), "dim"), indent=4, lead=("x ", "red"))
        for remedy in wording.remedies(worst)[:3]:
            out.line(remedy, indent=4, lead=("Remedy: ", "green"))
        if others:
            out.line(_some([other.name for other in others]), indent=4, lead=f"Likewise {len(others):,} more: ")


def _incomplete(report: Report, out: Printer) -> None:
    causes = groups.causes(groups.with_status(report, "incomplete"))
    if not causes:
        return
    out.heading(f"Incomplete: {counted(report.totals['incomplete'], 'connection')}", STYLES["incomplete"])
    for need, waiting in out.first(list(causes.values()), _MOST, "causes"):
        out.line(need, (f"  {_some([c.name for c in waiting])}", "dim"), lead=_times(len(waiting)))


def _sound(report: Report, names: Mapping[str, str], out: Printer) -> None:
    unloaded = groups.with_status(report, "unloaded")
    if unloaded:
        out.heading(f"Unloaded: {counted(len(unloaded), 'connection')}", STYLES["unloaded"])
        partly = [c.name for c in unloaded if any(k.status == "unloaded" and k.unit == "mm" for k in c.checks)]
        out.line(
            "No load is given, so no force is verified. Give loads with --loads; --html has the capacities.", indent=2
        )
        if partly:
            out.line(
                "Distances hold for some directions of load only.",
                (f"  {_some(partly)}", "dim"),
                lead=_times(len(partly)),
            )
    passing = groups.with_status(report, "pass")
    if passing:
        out.heading(f"Pass: {counted(len(passing), 'connection')}", STYLES["pass"])
        highest = max(passing, key=lambda connection: connection.utilisation or 0.0)
        if highest.utilisation is not None and highest.governing:
            out.line(f"Most utilised: {highest.name}, {wording.finding(highest.governing, names)}", indent=2)


def _joints(report: Report, names: Mapping[str, str], out: Printer) -> None:
    if not report.joints:
        return
    out.heading(f"Without screws, not checked: {counted(len(report.joints), 'joint')}")
    for joints in out.first(groups.like_joints(report.joints), _MOST, "kinds of joint"):
        joint = joints[0]
        pair = " / ".join(names.get(guid, guid) for guid in joint.members)
        what = ": ".join(filter(None, (joint.type.replace("_", " "), joint.reason))) or "joint"
        out.line(what, (f"  {'such as ' if len(joints) > 1 else ''}{pair}", "dim"), lead=_times(len(joints)))


def _left_out(report: Report, out: Printer) -> None:
    if report.skipped:
        out.heading(f"Skipped: {len(report.skipped):,}", "bold yellow")
        reasons = defaultdict(list)
        for skipped in report.skipped:
            reasons[skipped.reason].append(skipped.name or skipped.guid or "")
        for reason, which in out.first(sorted(reasons.items(), key=lambda item: -len(item[1])), _MOST, "reasons"):
            out.line(reason, (f"  {_some(which)}", "dim"), lead=_times(len(which)))
    if report.warnings:
        out.heading("Warnings", "bold yellow")
        for warning in out.first(report.warnings, _MOST, "warnings"):
            out.line(warning, indent=2, lead="- ")
    if report.other_fasteners:
        out.console.print()
        counts = ", ".join(f"{kind} {count:,}" for kind, count in sorted(report.other_fasteners.items()))
        out.line(("Other fasteners, not checked: ", "bold"), counts)


def _settings(report: Report, out: Printer) -> None:
    if report.connections:
        out.console.print()
        for subject in dict.fromkeys(fact.subject for fact in report.settings):
            values = (f"{f.name}={f.value}" for f in report.settings if f.subject == subject and f.value != "false")
            out.line((", ".join(values), "dim"), lead=(f"{subject.capitalize()}: ", "dim"))
        out.line((wording.DISCLAIMER, "dim"))


def _next_steps(report: Report, out: Printer) -> None:
    out.heading("No screwed connection was found, so nothing is verified.")
    model = report.models[0] if report.models else "MODEL"
    model = f'"{model}"' if " " in model else model
    if any(joint.reason for joint in report.joints):
        out.line("No joint could be given screws; the reasons are above.", indent=2)
        return
    if not any(member.kind in WOOD for member in report.members):
        advice = "No timber was recognised. If the model has some, name it in a rule of the project file."
    elif not report.joints:
        advice = "No members touch. If the model leaves gaps, raise joint_tolerance in the project file."
    else:
        advice = "The joints need strength classes, loads and screws."
    out.line(advice, " This writes a project file and a loads file to fill in:", indent=2)
    out.command(f"bimscrew init {model}")
    if report.joints:
        out.line("With those as --project and --loads, this proposes screws:", indent=2)
        out.command(f"bimscrew design {model} --ifc screwed.ifc")


def _screws(connection: Connection) -> str:
    return wording.screws(groups.products(connection))


def _times(count: int) -> str:
    return f"{count:>5,} x "


def _some(names: Sequence[str]) -> str:
    distinct = [wording.shortened(name, 80) for name in dict.fromkeys(names) if name]
    return "; ".join(distinct[:3]) + ("; ..." if len(distinct) > 3 else "")
