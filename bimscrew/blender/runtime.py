"""The one session of a running Blender, and the timer that keeps what is shown in step with it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import bpy

from bimscrew.blender import bridge, scene
from bimscrew.blender.listing import Filter, Listing, Row, elements
from bimscrew.blender.session import Session
from bimscrew.report import Connection

if TYPE_CHECKING:
    from bimscrew.blender.sketch import Sketch

_IDLE_S, _LIVE_S, _BUSY_S = 0.2, 0.02, 0.005


class Runtime:
    def __init__(self) -> None:
        self.scene, self.painter = scene.Scene(), scene.Painter()
        self.session = Session(self.scene)
        self.active_key, self.sketched_member = "", ""
        self._listing: Listing | None = None
        self._sketch: tuple[object, Sketch] | None = None
        self._painted: object = None
        self._drawn: object = None

    @property
    def listing(self) -> Listing | None:
        report = self.session.report
        if report is None:
            self._listing = None
        elif self._listing is None or self._listing.edition != self.session.edition:
            self._listing = Listing(self.session, report)
        return self._listing

    @property
    def rows(self) -> list[Row]:
        view, listing = _view(), self.listing
        states = frozenset(state.replace("_", " ") for state in view.states)
        return listing.shown(Filter(states, view.search, view.least_utilisation)) if listing else []

    @property
    def active(self) -> Row | None:
        return self.listing.row(self.active_key) if self.listing else None

    @property
    def sketched(self) -> list[str]:
        """The members in which the active connection can be sketched; first the one that is."""
        from bimscrew.blender.sketch import planned_members

        subject = self.active.subject if self.active else None
        members = planned_members(subject) if isinstance(subject, Connection) else []
        return sorted(members, key=lambda guid: guid != self.sketched_member)

    @property
    def sketch(self) -> Sketch | None:
        """None for a connection that has changed since it was measured."""
        row, listing = self.active, self.listing
        if not (row and listing and isinstance(row.subject, Connection)) or listing.is_stale(row.subject):
            return None
        from bimscrew.blender.sketch import sketch

        guids = self.sketched[:1]
        if self._sketch is None or self._sketch[0] != (row.subject, guids):
            member = next((each for each in listing.report.members if each.guid in guids), None)
            self._sketch = (row.subject, guids), sketch(row.subject, member)
        return self._sketch[1]

    def show(self, row: Row) -> None:
        self.active_key = row.key
        self.sketched_member = ""
        # The member stays while the user drags a screw, though another check may come to govern.
        self.sketched_member = next(iter(self.sketched), "")
        if self.scene.can_change():
            scene.select(elements(row.subject))
        ends = [end for piece in getattr(row.subject, "pieces", ()) for end in (piece.head, piece.tip)]
        scene.frame([row.subject.position, *ends])

    def tick(self, patience: float = 0.0) -> float:
        """Returns the seconds until the next."""
        session = self.session
        session.live = _view().live
        session.tick(patience)
        self.refresh()
        return _BUSY_S if session.is_running else _LIVE_S if session.live else _IDLE_S

    def refresh(self) -> None:
        session, view, listing = self.session, _view(), self.listing
        if self._painted != (painted := (session.edition, view.colours)):
            self._painted = painted
            self.painter.paint(listing.colours(view.colours) if listing and view.colours != "off" else {})
        # Blender's list wants a collection; its items are blank, and the rows are drawn from the listing.
        count = len(self.rows)
        while len(view.slots) > count:
            view.slots.remove(len(view.slots) - 1)
        for _ in range(count - len(view.slots)):
            view.slots.add()
        if self._drawn != (drawn := (painted, session.stage, session.message, session.error, count)):
            self._drawn = drawn
            for area in scene.viewports():
                area.tag_redraw()

    def reset(self) -> None:
        """Drop the results, and give the user's colours back."""
        self.session.cancel()
        self.after_load()
        self.painter.paint({})

    def after_undo(self) -> None:
        self.scene.is_stirred, self._painted = True, None
        self.painter.forget()

    def after_load(self) -> None:
        self.after_undo()
        self.scene.forget()
        self.session = Session(self.scene)
        self._listing = self._sketch = None
        self.active_key = ""


def _view() -> Any:
    return bpy.context.window_manager.bimscrew


def obstacle() -> str:
    """What the user must do before anything can be checked; empty if nothing."""
    if not bridge.is_installed():
        return "bimscrew works on Bonsai's IFC model. Install and enable Bonsai under Preferences > Get Extensions."
    if bridge.file() is None:
        return "No IFC project is open. Open one with File > Open IFC Project."
    return ""


runtime = Runtime()
