"""The BCF file, in either version, through bcf-client's schema classes."""

import importlib
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from bimscrew.errors import OutputError
from bimscrew.files import replacing
from bimscrew.model import Member
from bimscrew.report import Report
from bimscrew.reports import palette
from bimscrew.reports.bcf.camera import FIELD_OF_VIEW, Camera, camera_at, camera_on
from bimscrew.reports.bcf.canvas import HEIGHT, WIDTH
from bimscrew.reports.bcf.snapshot import snapshot
from bimscrew.reports.bcf.topics import Topic, stable_id, topics
from bimscrew.reports.wording import CHANGES, printable

VERSIONS = ("2.1", "3.0")
_AUTHOR = "bimscrew"
_GLOBAL_ID = re.compile(r"[0-9A-Za-z_$]{22}")
_SEE_THROUGH = "70"
"""Alpha of the members, since the screws are inside them."""


def write_bcf(report: Report, path: Path, version: str = "2.1", *, date: datetime | None = None) -> None:
    """Write the topics. BCF tools take the newer of two copies of a topic, so `date` is now unless given."""
    if version not in VERSIONS:
        raise OutputError(f"{path}: cannot write BCF version {version}; choose {' or '.join(VERSIONS)}")
    date = (date or datetime.now(UTC)).replace(microsecond=0)
    try:
        writer = _Writer(version, report.models, date)
    except ImportError as error:
        raise OutputError(f"{path}: cannot write BCF without the package bcf-client: {error}") from error
    members = {member.guid: member for member in report.members}
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name, content in writer.files(topics(report), members):
            archive.writestr(zipfile.ZipInfo(name, date.timetuple()[:6]), content, zipfile.ZIP_DEFLATED)


class _Writer:
    """The two versions' classes differ in a few wrappers only."""

    def __init__(self, version: str, models: Iterable[str], date: datetime) -> None:
        from bcf.xml_parser import XmlParserSerializer
        from xsdata.models.datatype import XmlDateTime

        self.version, self.is_v3 = version, version == "3.0"
        self.schema: Any = importlib.import_module("bcf.v3.model" if self.is_v3 else "bcf.v2.model")
        self.serialize = XmlParserSerializer().serialize
        self.models = [printable(name) for name in models if name.strip()]
        self.date = XmlDateTime.from_datetime(date)

    def files(self, all_topics: Iterable[Topic], members: Mapping[str, Member]) -> Iterator[tuple[str, str | bytes]]:
        yield "bcf.version", self.serialize(self.schema.Version(version_id=self.version))
        if self.is_v3:
            yield "extensions.xml", self.serialize(self._extensions())
        for topic in all_topics:
            camera = camera_on(topic.shown) if topic.shown else camera_at(topic.position) if topic.position else None
            yield f"{topic.guid}/", b""
            yield f"{topic.guid}/markup.bcf", self.serialize(self._markup(topic, has_view=camera is not None))
            if camera:
                yield f"{topic.guid}/viewpoint.bcfv", self.serialize(self._viewpoint(topic, camera))
            if camera and topic.shown:
                yield f"{topic.guid}/snapshot.png", snapshot(topic.shown, topic.status, members, camera)

    def _extensions(self) -> Any:
        schema = self.schema
        return schema.Extensions(
            topic_types=schema.ExtensionsTopicTypes(topic_type=["Error", "Request"]),
            topic_statuses=schema.ExtensionsTopicStatuses(topic_status=["Open", "Closed"]),
            priorities=schema.ExtensionsPriorities(priority=["High", "Normal"]),
            topic_labels=schema.ExtensionsTopicLabels(topic_label=["Structure", *CHANGES.values()]),
            users=schema.ExtensionsUsers(user=[_AUTHOR]),
        )

    def _markup(self, topic: Topic, has_view: bool) -> Any:
        schema = self.schema
        entry = schema.Topic(
            guid=topic.guid,
            title=printable(topic.title),
            description="\n".join(map(printable, topic.paragraphs)),
            topic_type="Error" if topic.is_failure else "Request",
            topic_status="Closed" if topic.is_closed else "Open",
            priority="High" if topic.is_failure else "Normal",
            creation_date=self.date,
            creation_author=_AUTHOR,
            modified_date=self.date,
            modified_author=_AUTHOR,
        )
        labels = ["Structure", topic.change] if topic.change else ["Structure"]
        picture = "snapshot.png" if topic.shown else None
        view = schema.ViewPoint(guid=stable_id("view", topic.guid), viewpoint="viewpoint.bcfv", snapshot=picture)
        views = [view] if has_view else []
        if not self.is_v3:
            entry.labels = labels
            files = [schema.HeaderFile(filename=name) for name in self.models]
            return schema.Markup(header=schema.Header(file=files) if files else None, topic=entry, viewpoints=views)
        entry.labels, entry.viewpoints = schema.TopicLabels(label=labels), schema.TopicViewpoints(view_point=views)
        files = schema.HeaderFiles(file=[schema.File(filename=name) for name in self.models])
        return schema.Markup(header=schema.Header(files=files), topic=entry)

    def _viewpoint(self, topic: Topic, camera: Camera) -> Any:
        schema = self.schema
        screws = self._components(guid for connection in topic.shown for guid in connection.screws)
        members = self._components(guid for connection in topic.shown for guid in connection.members)
        colours = [
            schema.ComponentColoringColor(
                color=colour, components=schema.ComponentColoringColorComponents(component=them)
            )
            if self.is_v3
            else schema.ComponentColoringColor(color=colour, component=them)
            for colour, them in ((palette.COLOURS[topic.status], screws), (_SEE_THROUGH + palette.TIMBER, members))
            if them
        ]
        components = schema.Components(
            selection=schema.ComponentSelection(component=screws + members) if colours else None,
            visibility=schema.ComponentVisibility(default_visibility=True),
            coloring=schema.ComponentColoring(color=colours) if colours else None,
        )
        perspective = schema.PerspectiveCamera(
            camera_view_point=schema.Point(**_xyz(camera.eye / 1000)),
            camera_direction=schema.Direction(**_xyz(camera.direction)),
            camera_up_vector=schema.Direction(**_xyz(camera.up)),
            field_of_view=FIELD_OF_VIEW,
            **({"aspect_ratio": WIDTH / HEIGHT} if self.is_v3 else {}),
        )
        guid = stable_id("view", topic.guid)
        return schema.VisualizationInfo(guid=guid, components=components, perspective_camera=perspective)

    def _components(self, guids: Iterable[str]) -> list[Any]:
        """The layers of one element are one component. A malformed GlobalId would make the whole file invalid."""
        return [
            self.schema.Component(ifc_guid=guid)
            if _GLOBAL_ID.fullmatch(guid)
            else self.schema.Component(authoring_tool_id=printable(guid))
            for guid in dict.fromkeys(re.sub(r"#\d+$", "", guid) for guid in guids)
            if guid.strip()
        ]


def _xyz(values: Iterable[float]) -> dict[str, float]:
    return {axis: round(float(value), 6) + 0.0 for axis, value in zip("xyz", values, strict=True)}
