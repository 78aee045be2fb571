import io
from dataclasses import replace

from rich.console import Console

from bimscrew.model import Skipped
from bimscrew.report import Change, Fact
from bimscrew.reports.terminal import print_report, print_working
from tests.reports.made import AWKWARD, NEED, joints_only, one_of_each, report_of, tie


def printed(report, show=print_report, encoding="utf-8"):
    file = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    show(report, Console(file=file, width=200, color_system=None))
    file.seek(0)
    return file.read()


def test_totals_come_first_then_what_fails_where_by_how_much_and_the_remedy():
    text = printed(one_of_each())
    order = (
        "shed.ifc: 8 timber members, 4 connections with 16 screws",
        "1 fail    1 incomplete    1 unloaded    1 pass",
        "Rail 1 / Post 1  at (2.00, 0.00, 0.00) m",
        "End distance a3 in Rail 1: 60 mm, required 120 mm",
        "Remedy: Move the screws 60 mm from the end.",
        NEED,
    )
    places = [text.index(words) for words in order]
    assert places == sorted(places)


def test_like_connections_are_printed_once():
    text = printed(report_of(*(tie(n, "fail") for n in range(30))))
    assert text.count("End distance") == 1
    assert "Likewise 29 more" in text


def test_a_long_report_is_cut_short_and_says_so():
    failing = [tie(n, "fail", family=str(n)) for n in range(100)]
    waiting = [tie(n, "incomplete", needs=(f"Supply {n}.",)) for n in range(100, 200)]
    text = printed(report_of(*failing, *waiting, skipped=tuple(Skipped(None, f"reason {n}") for n in range(100))))
    assert len(text.splitlines()) < 80
    assert "and 90 more" in text
    assert text.count("and 95 more") == 2


def test_an_incomplete_connection_that_states_no_need_is_still_listed():
    assert "Rail 0 / Post 0" in printed(report_of(tie(0, "incomplete", needs=())))


def test_all_that_was_not_verified_is_named():
    report = replace(
        one_of_each(),
        skipped=(Skipped("g", "it has no body", "Beam 7"),),
        warnings=("Two elements share a GlobalId.",),
        other_fasteners={"bolt": 12},
        settings=(Fact("project", "gamma_M", "1.3", "EN"),),
        changes=(Change("c9", "Old tie", "gone", "fail", None),),
    )
    text = printed(report)
    for words in ("it has no body  Beam 7", "share a GlobalId", "bolt 12", "gamma_M=1.3", "1 gone", "Old tie"):
        assert words in text


def test_a_model_without_screws_is_told_what_to_do_next():
    text = printed(joints_only())
    for words in ("nothing is verified", "1 joint", "bimscrew init shed.ifc", "bimscrew design shed.ifc"):
        assert words in text
    assert "No timber was recognised" in printed(report_of())


def test_after_design_a_joint_says_why_it_has_no_screws():
    assert "the rail is too narrow" in printed(joints_only("the rail is too narrow"))


def test_model_text_is_never_markup_or_an_escape_sequence_even_on_a_windows_console():
    for show in (print_report, print_working):
        text = printed(report_of(tie(0, "fail", name=AWKWARD + " Würth")), show, "cp1252")
        assert "[red]<img" in text
        assert "Würth" in text
        assert "\x1b" not in text
        assert "\x00" not in text


def test_the_working_gives_formula_numbers_result_and_clause():
    text = printed(report_of(tie(0)), print_working)
    assert "F_v,Rk = 1.15 * sqrt(2 * M_y * f_h * d)  [EN 1995-1-1 (8.6)]" in text
    assert "= 1.15 * sqrt(2 * 20000 * 15.38 * 8) = 2551 N" in text
    assert "Result: pass, utilisation 0.50" in text
