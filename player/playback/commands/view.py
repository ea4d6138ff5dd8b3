"""Commands that change how the frame is viewed."""

import math
from dataclasses import replace

from ...pipeline.compose.review import CHANNEL_NAMES
from ...settings import user_file
from ...settings.playing import UI_SCALE
from ..controller import Command, Controller, cycled
from ..view.view_state import CHANNELS, Panel, Wipe
from ..view.zoom import Point
from .compare import CompareWith

CONTROLS = {"hidden": "hidden", "pinned": "always shown", "fading": "hidden during play"}
_ZOOM_STEP = 2**0.25
_TOOLS: set[Panel] = {"histogram", "waveform", "vectorscope", "probe", "false_colour"}


class TogglePanel(Command):
    panel: Panel

    def run(self, controller: Controller) -> str | None:
        view = controller.view
        if view.has_panels or self.panel == "false_colour":
            view.shown ^= {self.panel}
            view.in_full.discard(self.panel)
        if self.panel == "probe":
            view.region, player = None, controller.player
            player.review = replace(player.review, probes_alpha=self.panel in view.shown)
            return (
                "point at a pixel, or drag a rectangle" if self.panel in view.shown else "probe off"
            )
        return None


class ToggleScope(Command):
    """Scopes show only in the review layout and in true colour, so opening one goes there."""

    panel: Panel

    def run(self, controller: Controller) -> str | None:
        view, session = controller.view, controller.session
        if not view.has_panels:
            return None
        if session.layout == "review" and "false_colour" not in view.shown:
            return TogglePanel(self.panel).run(controller)
        view.shown = view.shown - {"false_colour"} | {self.panel}
        return None if session.layout == "review" else SwitchLayout().run(controller)


class ShowInFull(Command):
    panel: Panel

    def run(self, controller: Controller) -> None:
        controller.view.in_full.add(self.panel)


class ShowChannel(Command):
    channel: str | None

    def run(self, controller: Controller) -> str:
        player = controller.player
        player.review = replace(player.review, channel=self.channel)
        controller.view.shown.discard("false_colour")  # which would hide it
        return f"{CHANNEL_NAMES[self.channel]} only" if self.channel else "all channels"


class ToggleCheckerboard(Command):
    def run(self, controller: Controller) -> str:
        player = controller.player
        player.review = replace(player.review, checkerboard=not player.review.checkerboard)
        if not player.review.checkerboard:
            return "black behind transparency"
        lack = "" if player.clip.info.alpha else "; this source has none"
        return f"checkerboard behind transparency{lack}"


class ToggleSamples(Command):
    def run(self, controller: Controller) -> None:
        player = controller.player
        player.review = replace(player.review, marks_samples=not player.review.marks_samples)


class StepChannel(Command):
    by: int

    def run(self, controller: Controller) -> str:
        channel = cycled(controller.player.review.channel, CHANNELS, self.by)
        return ShowChannel(channel).run(controller)


class ToggleWipe(Command):
    clipped: bool = False  # Compare with plain clipping, not with the look as it is now.

    def run(self, controller: Controller) -> str:
        view, player = controller.view, controller.player
        if player.tracks.b:
            return CompareWith(None).run(controller) or ""
        if view.wipe and not (self.clipped and view.wipe.held):
            view.wipe = None
            return "comparison off"
        held = player.operator_file.before_edit(player.look)
        view.wipe = Wipe(None if self.clipped else held)
        if self.clipped:
            return "left: no tone mapping; right: the current look"
        if held is not player.look:
            return "left: your operator before the last edit; right: as it is now"
        return "now change a setting: the left side will keep the look as it was"


class MoveWipe(Command):
    position: float  # 0 to 1 across the viewport

    def run(self, controller: Controller) -> None:
        player = controller.player
        player.review = replace(player.review, wipe=min(max(self.position, 0), 1))


class SelectRegion(Command):
    """The rectangle that the probe sums up, between two points of the window."""

    start: Point
    end: Point

    def run(self, controller: Controller) -> None:
        controller.view.select(self.start, self.end)


class ZoomBy(Command):
    steps: float | None  # None toggles between fitting and 1:1.

    def run(self, controller: Controller) -> str | None:
        view, zoom, prepared = controller.view, controller.view.zoom, controller.player.prepared
        if prepared is None:
            return None
        frame, viewport = prepared.frame, view.pane_size
        x, y = view.pointer or (math.inf, math.inf)
        if x >= view.clear_area.right or y >= view.clear_area.bottom:  # on the controls
            x, y = viewport[0] / 2, viewport[1] / 2
        anchor = x - viewport[0] * (viewport[0] <= x < view.viewport[0]), y
        if self.steps is not None:
            zoom.zoom_by(_ZOOM_STEP**self.steps, anchor, frame, viewport)
        elif zoom.fits:
            zoom.zoom_to(1, anchor, frame, viewport)
        else:
            zoom.fit()
        return f"{'fit' if zoom.fits else 'zoom'} {zoom.scale(frame, viewport):.0%}"


class Pan(Command):
    by: Point  # pixels

    def run(self, controller: Controller) -> None:
        if prepared := controller.player.prepared:
            controller.view.zoom.pan(self.by, prepared.frame, controller.view.pane_size)


class ShowControls(Command):
    mode: str | None = None  # None takes the next.

    def run(self, controller: Controller) -> str:
        view = controller.view
        view.controls = self.mode or cycled(view.controls, list(CONTROLS))
        return f"controls {CONTROLS[view.controls]}"


class SwitchLayout(Command):
    def run(self, controller: Controller) -> str:
        session = controller.session
        session.layout_choice.chosen = cycled(session.layout, ("watch", "review"))
        return f"{session.layout} layout"


class SetUiScale(Command):
    scale: float | str

    def run(self, controller: Controller) -> str | None:
        view = controller.view
        view.ui_scale = scale = UI_SCALE.parse(self.scale)
        if isinstance(scale, str):
            return None
        if view.scale < scale * view.system_scale:
            return f"this window has no room for text at {scale:.0%}; it grows when the window does"
        return f"to keep this size, write {UI_SCALE.name} = {scale:g} in {user_file.path()}"


class ToggleFullscreen(Command):
    def run(self, controller: Controller) -> None:
        controller.view.fullscreen ^= True


class Quit(Command):
    # Close a panel or leave full screen instead, if either is on, and never lose a playlist.
    back_first: bool = False

    def run(self, controller: Controller) -> str | None:
        view, session = controller.view, controller.session
        count = max(len(session.playlist.items), len(controller.player.clip.shots()))
        if self.back_first and (covering := view.shown & {"help", "open"}):
            view.shown -= covering
        elif self.back_first and (beside := view.shown & {"settings", "playlist", "metadata"}):
            view.shown -= beside
        elif self.back_first and view.fullscreen:
            view.fullscreen = False
        elif self.back_first and (tools := view.shown & _TOOLS):
            for each in tools:
                TogglePanel(each).run(controller)
        elif self.back_first and count > 1:
            return f"{count} sources are open; to quit, press q or close the window"
        else:
            session.finished = True
        return None
