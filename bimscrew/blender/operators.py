"""The buttons. Each hands a task to the session, which pushes an undo step where the IFC changes.

`actions` is imported late, since it needs the packages that Bonsai brings.
"""

# bpy has no types, and declares properties by annotations that are calls.
# mypy: disable-error-code="misc, valid-type"

import math
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatVectorProperty, StringProperty

from bimscrew.blender import bridge, scene
from bimscrew.blender.host import Inputs
from bimscrew.blender.jobs import Task
from bimscrew.blender.runtime import obstacle, runtime
from bimscrew.blender.session import Session
from bimscrew.catalogue.grade import DURATIONS
from bimscrew.errors import BimScrewError
from bimscrew.inputs.load_columns import ACTIONS, COMPONENTS

_CLICK_WAIT_S = 0.2
_MOST_SUGGESTIONS = 200


class _Working:
    """A click returns at once and the timer does the rest; a script's call waits for the end."""

    writes = True
    needs_selection = False
    is_clicked = False
    report: Callable[[set[str], str], None]
    poll_message_set: Callable[[str], None]

    @classmethod
    def poll(cls, context: Any) -> bool:
        reason = obstacle() or ("" if context.mode == "OBJECT" else "Go to Object Mode first")
        if not reason and cls.needs_selection and not len(context.view_layer.objects.selected):
            reason = "Select something first"
        if reason:
            cls.poll_message_set(reason)
        return not reason

    def invoke(self, context: Any, event: Any) -> set[str]:
        self.is_clicked = True
        return self.ask(context)

    def ask(self, context: Any) -> set[str]:
        return self.execute(context)

    def execute(self, context: Any) -> set[str]:
        session = runtime.session
        context.view_layer.update()
        session.start(self.task(session), writes=self.writes)
        runtime.tick(_CLICK_WAIT_S if self.is_clicked else math.inf)
        if session.error:
            self.report({"ERROR"}, session.error)
            return {"CANCELLED"}
        if session.message:
            self.report({"INFO"}, session.message)
        return {"FINISHED"}

    def task(self, session: Session) -> Task[None]:
        raise NotImplementedError


class _Asking(_Working):
    needs_selection = True

    def ask(self, context: Any) -> set[str]:
        return set(context.window_manager.invoke_props_dialog(self, width=440))


class Check(_Working, bpy.types.Operator):
    bl_idname = "bimscrew.check"
    bl_label = "Check Screws"
    bl_description = "Verify the screwed connections. Unsaved moves and edits are first written to the IFC"
    writes = False
    selection: BoolProperty(name="Selection", description="Only the selection's connections", options={"SKIP_SAVE"})

    def task(self, session: Session) -> Task[None]:
        return session.checking(scene.selection() if self.selection else None)


class Cancel(bpy.types.Operator):
    bl_idname = "bimscrew.cancel"
    bl_label = "Cancel"
    bl_description = "Stop the run. The earlier results stay"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return runtime.session.is_running

    def execute(self, context: Any) -> set[str]:
        runtime.session.give_up()
        runtime.refresh()
        return {"FINISHED"}


class Show(bpy.types.Operator):
    bl_idname = "bimscrew.show"
    bl_label = "Show"
    bl_description = "Select and frame it"
    bl_options = {"INTERNAL"}  # noqa: RUF012
    key: StringProperty(description="A connection's id, or an element's GlobalId")

    def execute(self, context: Any) -> set[str]:
        if row := runtime.listing and runtime.listing.row(self.key):
            runtime.show(row)
        elif not obstacle() and bridge.object_of(self.key):
            scene.select([self.key])
            scene.frame_object(bridge.object_of(self.key))
        else:
            return {"CANCELLED"}
        return {"FINISHED"}


class Sketch(bpy.types.Operator):
    bl_idname = "bimscrew.sketch"
    bl_label = "Overlay in Member"
    bl_description = "Draw the distances and the zone in this member"
    bl_options = {"INTERNAL"}  # noqa: RUF012
    member: StringProperty()

    def execute(self, context: Any) -> set[str]:
        runtime.sketched_member = self.member
        context.window_manager.bimscrew.overlay = True
        for area in scene.viewports():
            area.tag_redraw()
        return {"FINISHED"}


def _grades(operator: Any, context: Any, text: str) -> tuple[str, ...]:
    from bimscrew.catalogue.grades import grade_names

    return grade_names()


class SetMember(_Asking, bpy.types.Operator):
    bl_idname = "bimscrew.set_member"
    bl_label = "Set Strength Class"
    bl_description = "Store the selected members' strength class in BimScrew_Member"
    writes = False
    strength_class: StringProperty(name="Class", description="Empty removes it", default="C24", search=_grades)
    service_class: EnumProperty(
        name="Service Class",
        items=[("keep", "Unchanged", ""), ("project", "The project's", ""), *((n, n, "") for n in "123")],
    )

    def task(self, session: Session) -> Task[None]:
        from bimscrew.blender import actions

        values: dict[str, str | int | None] = {"StrengthClass": self.strength_class.strip()}
        if self.service_class != "keep":
            values["ServiceClass"] = int(self.service_class) if self.service_class.isdigit() else None
        return actions.set_member(session, scene.selection(), values)


@lru_cache(maxsize=1)
def _catalogue(inputs: Inputs) -> Any:
    from bimscrew.inputs.project_file import read_project

    return read_project(inputs.project)[1]


def products(operator: Any, context: Any, text: str) -> list[str]:
    try:
        return [product.name for product in _catalogue(runtime.scene.inputs()).search(text)[:_MOST_SUGGESTIONS]]
    except BimScrewError:
        return []


class SetScrew(_Asking, bpy.types.Operator):
    bl_idname = "bimscrew.set_screw"
    bl_label = "Set Screw"
    bl_description = "Make the selected screws this product. Their heads stay where they are"
    product: StringProperty(name="Product", description="Such as SPAX 8x200 countersunk", search=products)
    predrilled: BoolProperty(name="Predrilled")

    def task(self, session: Session) -> Task[None]:
        from bimscrew.blender import actions

        return actions.set_screw(session, scene.selection(), self.product, self.predrilled)


class SetLoad(_Asking, bpy.types.Operator):
    bl_idname = "bimscrew.set_load"
    bl_label = "Set Load"
    bl_description = "Store a load in BimScrew_Load. Select the loaded members first, and their support last"
    writes = False
    case: StringProperty(name="Case", description="A load of the same case and support is replaced", default="ULS")
    kind: EnumProperty(
        name="Kind",
        items=[
            *((f"Duration {name}", f"Design load, {name}", "") for name in DURATIONS),
            *((f"Action {name}", f"Characteristic load, {name}", "") for name in ACTIONS),
        ],
        default="Duration medium",
    )
    force: FloatVectorProperty(name="Force, kN", subtype="XYZ", precision=2)
    moment: FloatVectorProperty(name="Moment, kNm", subtype="XYZ", precision=2)
    member_axes: BoolProperty(name="Along the member's axes", description="Otherwise along the IFC project's axes")
    per_metre: BoolProperty(name="Per metre")

    def draw(self, context: Any) -> None:
        support = context.view_layer.objects.active
        is_alone = len(scene.selection()) < 2 or support is None
        self.layout.label(text="On the member's reinforcement" if is_alone else f"Handed to {support.name}")
        for name in ("case", "kind", "force", "moment", "member_axes", "per_metre"):
            self.layout.prop(self, name)

    def task(self, session: Session) -> Task[None]:
        from bimscrew.blender import actions

        column, _, word = self.kind.partition(" ")
        # Blender holds 2.1 as 2.0999999.
        parts = {name: float(f"{part:.6g}") for name, part in zip(COMPONENTS, (*self.force, *self.moment), strict=True)}
        values = {"Case": self.case, column: word} | {name: part for name, part in parts.items() if part or "F" in name}
        values |= ({"Axes": "member"} if self.member_axes else {}) | ({"Per": "m"} if self.per_metre else {})
        return actions.set_load(session, scene.selection(), scene.active(), values)


class Place(_Working, bpy.types.Operator):
    bl_idname = "bimscrew.place"
    bl_label = "Place Screws"
    bl_description = "Choose and place screws for the bare joints between the selected members, or of the one selected"
    needs_selection = True

    def task(self, session: Session) -> Task[None]:
        from bimscrew.blender import actions

        return actions.place(session, scene.selection())


class WriteResults(_Working, bpy.types.Operator):
    bl_idname = "bimscrew.write_results"
    bl_label = "Write Results to Model"
    bl_description = "Check the whole model, and store the verdicts in BimScrew_Result"

    def task(self, session: Session) -> Task[None]:
        from bimscrew.blender import actions

        return actions.write_results(session)


class _Exporting(_Working):
    suffix: str
    filepath: StringProperty(subtype="FILE_PATH")
    check_existing: BoolProperty(default=True, options={"HIDDEN"})

    def ask(self, context: Any) -> set[str]:
        self.filepath = self.filepath or str((runtime.scene.path() or Path("screws")).with_suffix(self.suffix))
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def check(self, context: Any) -> bool:
        """The file browser calls this, and so warns of the file that would really be overwritten."""
        earlier, self.filepath = self.filepath, bpy.path.ensure_ext(self.filepath, self.suffix)
        return bool(earlier != self.filepath)

    def task(self, session: Session) -> Task[None]:
        from bimscrew.blender import actions

        path = Path(bpy.path.abspath(bpy.path.ensure_ext(self.filepath, self.suffix)))
        return actions.export(session, path, getattr(self, "version", "html"))


class ExportHtml(_Exporting, bpy.types.Operator):
    bl_idname = "bimscrew.export_html"
    bl_label = "Export HTML"
    bl_description = "Check the whole model, and write the report as one web page"
    suffix = ".html"
    filter_glob: StringProperty(default="*.html", options={"HIDDEN"})


class ExportBcf(_Exporting, bpy.types.Operator):
    bl_idname = "bimscrew.export_bcf"
    bl_label = "Export BCF"
    bl_description = "Check the whole model, and write BCF topics for what needs attention"
    suffix = ".bcf"
    filter_glob: StringProperty(default="*.bcf", options={"HIDDEN"})
    version: EnumProperty(name="Version", items=[(version, version, "") for version in ("2.1", "3.0")])


CLASSES = (Check, Cancel, Show, Sketch, SetMember, SetScrew, SetLoad, Place, WriteResults, ExportHtml, ExportBcf)
