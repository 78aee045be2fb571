from dataclasses import replace

import pytest

from bimscrew.errors import InputError
from bimscrew.model import Skipped
from bimscrew.reports import previous
from bimscrew.reports.changes import with_changes
from tests.reports.made import guid, report_of, revised, tie


def changes(tmp_path, *revisions):
    return {change.id: change.change for change in revised(tmp_path, *revisions).changes}


@pytest.mark.parametrize(
    ("before", "now", "change"),
    [
        ("pass", "fail", "new"),
        ("unloaded", "incomplete", "new"),
        ("incomplete", "fail", "new"),
        ("fail", "fail", "open"),
        ("incomplete", "incomplete", "open"),
        ("fail", "incomplete", "open"),
        ("fail", "pass", "mended"),
        ("incomplete", "pass", "mended"),
        ("incomplete", "unloaded", "mended"),
        ("pass", "pass", None),
        ("unloaded", "pass", None),
    ],
)
def test_a_change_follows_from_the_two_statuses(tmp_path, before, now, change):
    assert changes(tmp_path, report_of(tie(0, before)), report_of(tie(0, now))).get("c0") == change


def test_added_trouble_is_new_and_any_removed_connection_is_gone(tmp_path):
    before, now = report_of(tie(0, "fail"), tie(1, "pass")), report_of(tie(2, "fail"), tie(3, "pass"))
    assert changes(tmp_path, before, now) == {"c0": "gone", "c1": "gone", "c2": "new"}


def test_taking_the_load_away_does_not_mend_an_overloaded_connection(tmp_path):
    connection, members = tie(0, "pass", utilisation=1.4)
    checks = (connection.checks[0], connection.checks[1]._replace(status="fail"))
    overloaded = report_of((replace(connection, status="fail", checks=checks), members))
    unloaded = report_of(tie(0, "unloaded"))
    assert changes(tmp_path, overloaded, unloaded) == {"c0": "open"}
    assert changes(tmp_path, overloaded, unloaded, unloaded) == {"c0": "open"}
    assert changes(tmp_path, overloaded, unloaded, report_of(tie(0, "pass"))) == {"c0": "mended"}


def test_a_distance_that_now_holds_is_mended_even_with_no_load(tmp_path):
    assert changes(tmp_path, report_of(tie(0, "fail")), report_of(tie(0, "unloaded"))) == {"c0": "mended"}


def test_a_failure_whose_screws_can_no_longer_be_read_stays_open(tmp_path):
    unreadable = report_of(skipped=(Skipped(guid("S", 0), "it has no body"),))
    assert changes(tmp_path, report_of(tie(0, "fail")), unreadable) == {"c0": "open"}


def test_new_global_ids_are_matched_by_place_the_nearest_first(tmp_path):
    before = report_of(tie(0, "fail", at=(0, 0, 0)), tie(1, "fail", at=(40, 0, 0)))
    now = report_of(tie(2, "pass", at=(38, 0, 0)), tie(3, "fail", at=(-1, 0, 0)))
    found = {c.id: (c.previous_id, c.change) for c in revised(tmp_path, before, now).changes}
    assert found == {"c2": ("c1", "mended"), "c3": ("c0", "open")}


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"position": (200.0, 0, 0)}, {"again": "mended"}),
        ({"position": (400.0, 0, 0)}, {"c0": "gone"}),
        ({"position": (200.0, 0, 0), "name": "Another"}, {"c0": "gone"}),
        ({"kind": "notch_reinforcement"}, {"c0": "gone"}),
    ],
)
def test_a_neighbour_is_not_taken_for_a_mended_connection(tmp_path, fields, expected):
    connection, members = tie(0, "pass")
    now = report_of((replace(connection, id="again", **fields), members))
    assert changes(tmp_path, report_of(tie(0, "fail")), now) == expected


def test_a_connection_that_inherits_the_id_of_a_removed_failure_has_not_mended_it(tmp_path):
    (failing, members), (sound, _) = tie(0, "fail"), tie(0, "pass", position=(900.0, 0.0, 0.0))
    before = report_of((failing, members), (replace(sound, id="c0-2"), ()))
    (change,) = revised(tmp_path, before, report_of((sound, members))).changes
    assert (change.change, change.before) == ("gone", "fail")


def test_an_id_finds_its_connection_however_far_the_model_has_moved(tmp_path):
    assert changes(tmp_path, report_of(tie(0, "fail")), report_of(tie(0, at=(9e6, 0, 0)))) == {"c0": "mended"}


def test_a_report_over_the_size_limit_of_other_inputs_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(previous, "MOST_BYTES", 100)
    monkeypatch.setattr("bimscrew.text.MOST_BYTES", 100)
    assert changes(tmp_path, report_of(tie(0, "fail")), report_of(tie(0))) == {"c0": "mended"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ISO-10303-21;", "line 1 is not valid JSON"),
        ('{"schema": 1,\n"connections": [', "line 2 .* cut short"),
        ("[]", 'no "schema"'),
        pytest.param("[" * 100_000, "not a report", id="deep"),
        ('{"schema": 2}', "its schema is 2"),
        ('{"schema": 1, "connections": {}}', 'no list of "connections"'),
        ('{"schema": 1, "connections": [7]}', r"connections\[0\]"),
        ('{"schema": 1, "connections": [{"id": "a", "status": "fine"}]}', r"connections\[0\].status"),
        ('{"schema": 1, "connections": [{"id": "a", "status": "fail", "position": [0, NaN, 0]}]}', r"connections\[0\]"),
    ],
)
def test_a_file_that_is_not_a_report_gets_one_clear_message(tmp_path, text, cause):
    (tmp_path / "old.json").write_text(text)
    with pytest.raises(InputError, match=rf"old\.json: .*{cause}"):
        with_changes(report_of(), tmp_path / "old.json")


def test_a_missing_report_is_named(tmp_path):
    with pytest.raises(InputError, match=r"old\.json: cannot read"):
        with_changes(report_of(), tmp_path / "old.json")
