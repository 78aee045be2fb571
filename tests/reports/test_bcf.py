import struct
import zlib
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
from bcf.bcfxml import load

from bimscrew.errors import OutputError
from bimscrew.reports.bcf import VERSIONS, write_bcf
from tests.reports.made import AWKWARD, NEED, guid, joints_only, one_of_each, report_of, revised, tie

both_versions = pytest.mark.parametrize("version", VERSIONS)


def read_back(report, tmp_path, version="2.1"):
    """Each topic by its id, with its viewpoint or None."""
    write_bcf(report, tmp_path / "topics.bcf", version)
    with load(tmp_path / "topics.bcf") as archive:
        assert archive.version.version_id == version
        return {key: (each.topic, next(iter(each.viewpoints.values()), None)) for key, each in archive.topics.items()}


def states(report, tmp_path):
    return {key: topic.topic_status for key, (topic, _) in read_back(report, tmp_path).items()}


def xyz(point):
    return np.array([point.x, point.y, point.z])


def pixels(png):
    """A palette PNG with unfiltered rows, as (height, width, 3)."""
    assert png.startswith(b"\x89PNG\r\n\x1a\n")
    chunks, at = {}, 8
    while at < len(png):
        size, kind = struct.unpack_from(">I4s", png, at)
        chunks[kind] = png[at + 8 : at + 8 + size]
        assert struct.unpack_from(">I", png, at + 8 + size)[0] == zlib.crc32(kind + chunks[kind])
        at += size + 12
    width, height = struct.unpack_from(">II", chunks[b"IHDR"])
    rows = np.frombuffer(zlib.decompress(chunks[b"IDAT"]), np.uint8).reshape(height, width + 1)
    return np.frombuffer(chunks[b"PLTE"], np.uint8).reshape(-1, 3)[rows[:, 1:]]


@both_versions
def test_each_failure_and_each_cause_of_incomplete_has_a_topic(tmp_path, version):
    report = report_of(tie(0), tie(1, "fail"), tie(2, "fail"), tie(3, "incomplete"), tie(4, "incomplete"))
    topics = {topic.title: topic for topic, _ in read_back(report, tmp_path, version).values()}
    assert sorted(topics) == [
        f"Cannot verify 2 connections: {NEED}",
        "End distance a3 fails at Rail 1 / Post 1 (60 mm, required 120 mm)",
        "End distance a3 fails at Rail 2 / Post 2 (60 mm, required 120 mm)",
    ]
    description = topics[max(topics)].description
    for words in ("60 mm, required 120 mm", "Table 8.2", "Remedy: Move the screws 60 mm from the end."):
        assert words in description


@both_versions
def test_screws_and_members_are_selected_and_coloured(tmp_path, version):
    layers = (guid("R", 1) + "#1", guid("R", 1) + "#2", "not a GlobalId")
    ((_, view),) = read_back(report_of(tie(1, "fail", members=layers)), tmp_path, version).values()
    components = view.visualization_info.components
    selected = [each.ifc_guid or each.authoring_tool_id for each in components.selection.component]
    assert selected == [guid("S", 1), guid("R", 1), "not a GlobalId"]
    red = components.coloring.color[0]
    assert red.color == "C62828"
    assert [each.ifc_guid for each in getattr(red, "components", red).component] == [guid("S", 1)]


@both_versions
def test_the_camera_is_in_metres_and_the_snapshot_shows_each_head_where_it_sees_it(tmp_path, version):
    connection, members = tie(0, "fail", at=(2_682_000_000.0, 5_000.0, 3_000.0))
    ((_, view),) = read_back(report_of((connection, members)), tmp_path, version).values()
    camera, picture = view.visualization_info.perspective_camera, pixels(view.snapshot)
    eye, ahead, up = map(xyz, (camera.camera_view_point, camera.camera_direction, camera.camera_up_vector))
    assert 0.3 < np.linalg.norm(eye - (2_682_000, 5, 3)) < 1.5
    assert eye[1] < 5, "it stands on the side of the heads"
    height, width, _ = picture.shape
    for screw in connection.pieces:
        offset = np.array(screw.head) / 1000 - eye
        zoom = height / 2 / np.tan(np.radians(camera.field_of_view / 2)) / (offset @ ahead)
        x, y = width / 2 + zoom * offset @ np.cross(ahead, up), height / 2 - zoom * offset @ up
        assert picture[int(y), int(x)].tobytes().hex() == "c62828"
    assert 0.2 < (picture != 255).any(axis=2).mean() < 0.8, "timber fills part of the picture"


def test_the_same_lack_in_many_members_is_one_topic_whose_id_outlasts_the_first_of_them(tmp_path):
    ties = [tie(n, "incomplete", needs=(f"Rail {n} is curved.",)) for n in range(3)]
    ((key, (topic, _)),) = read_back(report_of(*ties), tmp_path).items()
    assert topic.title == "Cannot verify 3 connections: Rail 0 is curved. Likewise for other members."
    assert states(revised(tmp_path, report_of(*ties), report_of(tie(0), tie(1), ties[2])), tmp_path) == {key: "Open"}


def test_the_same_report_and_date_give_the_same_file(tmp_path):
    for name in ("a.bcf", "b.bcf"):
        write_bcf(one_of_each(), tmp_path / name, date=datetime(2024, 5, 1, tzinfo=UTC))
    assert (tmp_path / "a.bcf").read_bytes() == (tmp_path / "b.bcf").read_bytes()


def test_a_topic_keeps_its_id_through_exports_that_change_every_global_id(tmp_path):
    first, second, third = (report_of(tie(n, "fail", at=(0, 0, 0))) for n in range(3))
    (topic,) = states(first, tmp_path)
    assert states(revised(tmp_path, first, second), tmp_path) == {topic: "Open"}
    assert states(revised(tmp_path, first, second, third, third), tmp_path) == {topic: "Open"}
    assert states(revised(tmp_path, first, second, report_of(tie(3, at=(0, 0, 0)))), tmp_path) == {topic: "Closed"}


def test_mended_and_removed_failures_and_settled_causes_close(tmp_path):
    before = report_of(tie(0, "fail"), tie(1, "fail"), tie(2, "incomplete"))
    closed = dict.fromkeys(states(before, tmp_path), "Closed")
    assert len(closed) == 3
    assert states(revised(tmp_path, before, report_of(tie(0), tie(2))), tmp_path) == closed


def test_a_failure_that_became_incomplete_stays_open_until_it_passes(tmp_path):
    failing, unknown, passing = (report_of(tie(0, status)) for status in ("fail", "incomplete", "pass"))
    (topic,) = states(failing, tmp_path)
    assert states(revised(tmp_path, failing, unknown), tmp_path)[topic] == "Open"
    assert states(revised(tmp_path, failing, unknown, unknown, passing), tmp_path)[topic] == "Closed"


def test_a_cause_stays_open_while_a_failing_connection_still_waits_for_it(tmp_path):
    before, now = report_of(tie(0, "incomplete")), report_of(tie(0, "fail", needs=(NEED,)))
    (topic,) = states(before, tmp_path)
    assert states(revised(tmp_path, before, now), tmp_path)[topic] == "Open"
    assert states(revised(tmp_path, before, now, report_of(tie(0))), tmp_path)[topic] == "Closed"


@both_versions
def test_names_stay_text(tmp_path, version):
    ((topic, _),) = read_back(report_of(tie(0, "fail", name=AWKWARD)), tmp_path, version).values()
    assert """<img src=x onerror="alert(1)"></script>&amp;'""" in topic.description


def test_a_report_with_nothing_wrong_gives_a_file_with_no_topics(tmp_path):
    assert read_back(joints_only(), tmp_path) == {}


def test_a_member_with_no_body_does_not_stop_the_snapshot(tmp_path):
    connection, (rail, post) = tie(0, "fail")
    ((_, view),) = read_back(report_of((connection, (replace(rail, solid=None), post))), tmp_path).values()
    assert pixels(view.snapshot).shape == (600, 800, 3)


def test_an_unknown_version_is_refused(tmp_path):
    with pytest.raises(OutputError, match=r"choose 2\.1 or 3\.0"):
        write_bcf(one_of_each(), tmp_path / "topics.bcf", "2.0")
