"""The sidebar's tab. Panels only draw what the listing holds."""

# bpy has no types.
# mypy: disable-error-code="misc"

import textwrap
from collections.abc import Iterable
from typing import Any

import bpy

from bimscrew.blender.listing import BARE, STATES, UNCHECKED, Listing
from bimscrew.blender.runtime import obstacle, runtime
from bimscrew.report import Connection, Joint
from bimscrew.reports.wording import DISCLAIMER, counted, printable, ratio

_ICONS = {
    "fail": "CANCEL",
    "incomplete": "ERROR",
    UNCHECKED: "QUESTION",
    "unloaded": "RADIOBUT_OFF",
    "pass": "CHECKMARK",
    BARE: "UNLINKED",
}
_MOST_LISTED = 30
_LETTER_PX = 6.3


def _label(layout: Any, text: str, icon: str = "NONE") -> None:
    layout.label(text=printable(text), icon=icon, translate=False)


def _paragraphs(layout: Any, context: Any, texts: Iterable[str], icon: str = "NONE") -> None:
    """Blender's labels do not wrap."""
    pixels = context.region.width / (context.preferences.system.ui_scale or 1.0) if context.region else 300
    letters = max(int((pixels - (60 if icon == "NONE" else 85)) / _LETTER_PX), 20)
    for text in texts:
        column = layout.column(align=True)
        column.scale_y = 0.8
        for index, line in enumerate(textwrap.wrap(printable(text), letters)):
            _label(column, line, icon if index == 0 or icon == "NONE" else "BLANK1")


class _Sidebar:
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "BimScrew"
    layout: Any

    @classmethod
    def poll(cls, context: Any) -> bool:
        return not obstacle()


class BIMSCREW_PT_check(_Sidebar, bpy.types.Panel):
    bl_label = "Check"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return True

    def draw(self, context: Any) -> None:
        layout, session = self.layout, runtime.session
        if reason := obstacle():
            _paragraphs(layout, context, [reason], "INFO")
            return
        files = layout.column(align=True)
        files.prop(context.scene.bimscrew, "project")
        files.prop(context.scene.bimscrew, "loads")
        row = layout.row(align=True)
        if session.is_running:
            name, done, total = session.stage
            row.progress(factor=done / total if total else 0.0, text=printable(name))
            row.operator("bimscrew.cancel", text="", icon="X")
        else:
            row.operator("bimscrew.check", text="Check Model", icon="PLAY")
            selection = row.row(align=True)
            selection.enabled = bool(len(context.view_layer.objects.selected))
            selection.operator("bimscrew.check", text="Selection").selection = True
        layout.prop(context.window_manager.bimscrew, "live")
        warnings = [session.error] if session.error else []
        if session.outdated and not session.is_running:
            warnings.append(f"{session.outdated} The results are out of date: check again.")
        elif session.has_unchecked_moves and not session.is_running:
            warnings.append("Something has moved since the check: check again, or turn on Live.")
        if warnings:
            box = layout.box()
            box.alert = True
            _paragraphs(box, context, warnings, "ERROR")
        _paragraphs(layout, context, filter(None, [session.message]), "INFO")


class BIMSCREW_UL_connections(bpy.types.UIList):
    def draw_item(
        self, context: Any, layout: Any, view: Any, slot: Any, icon: int, owner: Any, name: str, index: int
    ) -> None:
        if index < len(rows := runtime.rows):
            row = rows[index]
            split = layout.split(factor=0.8)
            split.alert = row.state == "fail"
            _label(split, row.name, _ICONS[row.state])
            _label(split, ratio(row.utilisation))

    def draw_filter(self, context: Any, layout: Any) -> None:
        layout.prop(context.window_manager.bimscrew, "least_utilisation", text="Least Utilisation")


class BIMSCREW_PT_connections(_Sidebar, bpy.types.Panel):
    bl_label = "Connections"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return not obstacle() and runtime.listing is not None

    def draw(self, context: Any) -> None:
        layout, view, listing = self.layout, context.window_manager.bimscrew, runtime.listing
        assert listing is not None
        if runtime.session.scope is not None:
            _label(layout, "Of the checked selection only", "RESTRICT_SELECT_OFF")
        grid = layout.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
        for state in STATES:
            text = f"{listing.counts[state]} {state}"
            grid.prop_enum(view, "states", state.replace(" ", "_"), text=text, icon=_ICONS[state])
        row = layout.row(align=True)
        row.prop(view, "search", text="", icon="VIEWZOOM")
        row.prop(view, "least_utilisation")
        layout.template_list("BIMSCREW_UL_connections", "", view, "slots", view, "index", rows=8)
        if not listing.rows:
            _paragraphs(layout, context, ["No screws in timber and no timber joints were found."], "INFO")
        layout.row().prop(view, "colours", expand=True)
        layout.prop(view, "overlay")
        if listing.report.skipped:
            _label(layout, f"{len(listing.report.skipped)} not checked: see below", "ERROR")


class BIMSCREW_PT_connection(_Sidebar, bpy.types.Panel):
    bl_label = "Active Connection"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return not obstacle() and runtime.active is not None

    def draw(self, context: Any) -> None:
        row, listing = runtime.active, runtime.listing
        assert row is not None and listing is not None
        head = self.layout.row()
        _label(head, row.name, _ICONS[row.state])
        head.operator("bimscrew.show", text="", icon="ZOOM_SELECTED").key = row.key
        if isinstance(row.subject, Joint):
            _label(self.layout, f"{row.subject.type}, no screws")
            self.layout.operator("bimscrew.place", icon="ADD")
        else:
            _label(self.layout, f"{row.state}, {counted(row.subject.screw_count, 'screw')}")
            self._connection(context, listing, row.subject)

    def _connection(self, context: Any, listing: Listing, connection: Connection) -> None:
        layout = self.layout
        if listing.is_stale(connection):
            _paragraphs(layout, context, ["These figures are from before the last change."], "QUESTION")
        _paragraphs(layout, context, listing.advice(connection), "LIGHT")
        members, sketched = layout.row(align=True), runtime.sketched
        for guid in sorted(sketched, key=connection.members.index):
            name = printable(listing.labels.get(guid, guid))
            members.operator("bimscrew.sketch", text=name, translate=False, depress=guid == sketched[0]).member = guid
        table = layout.column(align=True)
        for line in listing.checks(connection):
            if line.state:
                split = table.split(factor=0.62)
                split.alert = line.state == "fail"
                _label(split, line.text, _ICONS[line.state])
                _label(split, line.value)
            else:
                _paragraphs(table.box(), context, [line.text])


class BIMSCREW_PT_facts(_Sidebar, bpy.types.Panel):
    bl_label = "Loads, Facts and Notes"
    bl_parent_id = "BIMSCREW_PT_connection"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    @classmethod
    def poll(cls, context: Any) -> bool:
        return not obstacle() and runtime.active is not None and runtime.active.state != BARE

    def draw(self, context: Any) -> None:
        assert runtime.active is not None and isinstance(runtime.active.subject, Connection)
        _paragraphs(self.layout, context, Listing.facts(runtime.active.subject), "DOT")


class BIMSCREW_PT_edit(_Sidebar, bpy.types.Panel):
    bl_label = "Selection"

    def draw(self, context: Any) -> None:
        column = self.layout.column(align=True)
        column.operator("bimscrew.set_member", text="Strength Class...")
        column.operator("bimscrew.set_screw", text="Screw...")
        column.operator("bimscrew.set_load", text="Load...")
        self.layout.operator("bimscrew.place", icon="ADD")


class BIMSCREW_PT_skipped(_Sidebar, bpy.types.Panel):
    bl_label = "Not Checked and Warnings"

    @classmethod
    def poll(cls, context: Any) -> bool:
        report = runtime.session.report
        return (
            not obstacle() and report is not None and bool(report.skipped or report.warnings or report.other_fasteners)
        )

    def draw(self, context: Any) -> None:
        layout, report = self.layout, runtime.session.report
        assert report is not None
        for each in report.skipped[:_MOST_LISTED]:
            row = layout.row()
            text = each.reason if each.role == "load" else f"{each.name or each.guid}: {each.reason}"
            _paragraphs(row, context, [text], "ERROR")
            if each.guid:
                row.operator("bimscrew.show", text="", icon="ZOOM_SELECTED").key = each.guid.partition("#")[0]
        others = [f"Not checked: {count} of kind {kind}" for kind, count in report.other_fasteners.items()]
        _paragraphs(layout, context, [*others, *report.warnings[:_MOST_LISTED]], "INFO")
        if more := len(report.skipped[_MOST_LISTED:]) + len(report.warnings[_MOST_LISTED:]):
            _label(layout, f"{more} more in the HTML report")


class BIMSCREW_PT_output(_Sidebar, bpy.types.Panel):
    bl_label = "Results"

    def draw(self, context: Any) -> None:
        self.layout.operator("bimscrew.write_results", icon="IMPORT")
        row = self.layout.row(align=True)
        row.operator("bimscrew.export_html", icon="EXPORT")
        row.operator("bimscrew.export_bcf", icon="EXPORT")
        _paragraphs(self.layout, context, [DISCLAIMER])


CLASSES = (
    BIMSCREW_UL_connections,
    BIMSCREW_PT_check,
    BIMSCREW_PT_connections,
    BIMSCREW_PT_connection,
    BIMSCREW_PT_facts,
    BIMSCREW_PT_edit,
    BIMSCREW_PT_skipped,
    BIMSCREW_PT_output,
)
