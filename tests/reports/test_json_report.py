import json
from dataclasses import replace
from math import inf, nan

import pytest

from bimscrew.errors import OutputError
from bimscrew.model import Skipped
from bimscrew.reports.json_report import as_json, write_json
from tests.reports.made import AWKWARD, guid, joints_only, one_of_each, report_of, tie


def written(report, tmp_path, **options):
    write_json(report, tmp_path / "report.json", **options)
    return json.loads((tmp_path / "report.json").read_bytes().decode("utf-8"), parse_constant=pytest.fail)


def test_the_promised_fields_hold_the_results(tmp_path):
    data = written(report_of(tie(1, "fail"), skipped=(Skipped("g", "no body"),)), tmp_path)
    assert data["schema"] == 1
    assert data["totals"] == {"fail": 1, "incomplete": 0, "unloaded": 0, "pass": 0}
    assert data["members"][0].items() >= {"guid": guid("R", 1), "kind": "solid", "grain": [1, 0, 0]}.items()
    assert data["skipped"] == [{"guid": "g", "name": "", "reason": "no body"}]
    (connection,) = data["connections"]
    expected = {
        "id": "c1",
        "kind": "joint",
        "members": [guid("R", 1), guid("P", 1)],
        "screws": [guid("S", 1)],
        "screw_count": 4,
        "status": "fail",
        "governing": "a3",
        "F_v_Rk": 2551.3,
        "position": [2000, 0, 0],
        "products": {"Screw (8 x 120)": 4},
    }
    assert connection.items() >= expected.items()
    check = {"name": "a3", "member": guid("R", 1), "status": "fail", "actual": 60, "required": 120, "utilisation": None}
    assert connection["checks"][0].items() >= check.items()


@pytest.mark.parametrize("report", [one_of_each(), joints_only(), report_of()])
def test_the_file_and_the_dict_are_the_same(report, tmp_path):
    assert written(report, tmp_path) == as_json(report)


def test_the_working_is_there_only_on_request(tmp_path):
    assert "working" not in written(report_of(tie(0)), tmp_path)["connections"][0]
    connection = written(report_of(tie(0)), tmp_path, working=True)["connections"][0]
    assert connection["working"][0]["inputs"] == {"M_y": 20000, "f_h": 15.38, "d": 8}
    assert connection["checks"][1]["working"][0]["value"] == 2551.3
    assert connection["facts"][0]["source"] == "material"


def test_reinforcement_gives_the_utilisation_without_its_screws():
    connection, members = tie(0)
    checks = (connection.checks[0], connection.checks[1]._replace(unreinforced=1.3))
    (entry,) = as_json(report_of((replace(connection, checks=checks), members)))["connections"]
    assert [check["unreinforced"] for check in entry["checks"]] == [None, 1.3]


def test_what_is_not_a_finite_number_becomes_null(tmp_path):
    connection, members = tie(0, "fail", utilisation=inf, F_v_Rk=nan)
    data = written(report_of((connection, members)), tmp_path)["connections"][0]
    assert (data["utilisation"], data["F_v_Rk"], data["checks"][1]["actual"]) == (None, None, None)


def test_noise_in_the_last_digits_changes_no_byte(tmp_path):
    connection, members = tie(0)
    noisy = replace(connection, position=(-1e-9, 1e-9, 0.0), F_v_Rk=2551.3 + 1e-9)
    write_json(report_of((connection, members)), tmp_path / "a.json")
    write_json(report_of((noisy, members)), tmp_path / "b.json")
    assert (tmp_path / "a.json").read_bytes() == (tmp_path / "b.json").read_bytes()


def test_names_come_back_as_they_were(tmp_path):
    assert written(report_of(tie(0, name=AWKWARD)), tmp_path)["members"][0]["name"] == AWKWARD


def test_a_missing_folder_is_a_clear_error(tmp_path):
    with pytest.raises(OutputError, match="cannot write"):
        write_json(one_of_each(), tmp_path / "absent" / "report.json")
