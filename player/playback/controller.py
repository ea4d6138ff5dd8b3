"""The state of the window, and what the actions do to it."""

import contextlib
import itertools
import math
import shlex
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeVar

from ..base.arrays import Size
from ..base.errors import Error, cause, log
from ..renderers.interface import Placement
from ..tonemapping import presets
from ..tonemapping.adaptation import FOCUS_X
from ..ui.notices import Notices
from ..ui.window import Window
from . import inspection, wording
from .look_editor import LookEditor
from .player import Player
from .session import Session
from .transport import LOOP_MODES, Transport
from .wipe import Wipe
from .zoom import Point, Zoom, fraction_at

if TYPE_CHECKING:
    pass

Aid = Literal["settings", "help", "histogram", "probe", "false_colour"]
Channel = Literal["red", "green", "blue", "luminance"] | None
T = TypeVar("T")

CHANNELS: tuple[Channel, ...] = (None, "red", "green", "blue", "luminance")
_CONTROLS = {
    "hidden": "controls hidden",
    "pinned": "controls always shown",
    "fading": "controls fade during playback",
}
_SETTINGS_WIDTH = 330  # points
_VOLUME_STEP = 0.05
_ZOOM_STEP = 2**0.25


class Viewer:
    """Keys, the mouse and the panels all act on this. The loop draws what it says."""

    def __init__(
        self, session: Session, desktop: Window, notices: Notices, *, has_panels: bool
    ) -> None:
        self._has_panels = has_panels
        self.session: Session = session
        self.desktop: Window = desktop
        self.notices = notices
        self.say = notices.say
        self.tuning: LookEditor = LookEditor(session, notices.say)
        self.zoom = Zoom()
        self.aids: set[Aid] = set()
        self.channel: Channel = None
        self.wipe: Wipe | None = None
        self.controls = "fading"
        self.pointer: Point | None = None  # in pixels; None outside the window
        self.focus_is_pinned = False
        self.last_used = time.monotonic()
        self.is_done = False
        self._preset_to_replace = ""

    @property
    def player(self) -> Player:
        return self.session.player

    @property
    def transport(self) -> Transport:
        return self.session.player.transport

    @property
    def stage(self) -> Size:
        """The pixels that the picture has, from the left. The settings never cover it."""
        width, height = self.desktop.size
        if "settings" in self.aids:
            width = max(width - round(_SETTINGS_WIDTH * self.desktop.scale), 1)
        return width, height

    @property
    def placement(self) -> Placement | None:
        prepared = self.player.prepared
        return self.zoom.placement(prepared.frame, self.stage) if prepared else None

    @property
    def has_focus_point(self) -> bool:
        return FOCUS_X in self.player.look.active_parameters()

    @contextlib.contextmanager
    def reporting(self) -> Iterator[None]:
        """What goes wrong in an action is a notice. It never costs the user their window."""
        try:
            yield
        except Error as error:
            log.warning("%s", error)
        except Exception as error:
            log.warning("that did not work: %s (%s)", cause(error), type(error).__name__)

    def probe(self) -> inspection.Probed | None:
        """The pixel under the pointer, as its side of the wipe shows it."""
        prepared, placement, look = self.player.prepared, self.placement, self.player.look
        if not (prepared and placement and self.pointer):
            return None
        x, y = self.pointer
        across, down = fraction_at((math.floor(x) + 0.5, math.floor(y) + 0.5), placement)
        if not (0 <= across < 1 and 0 <= down < 1):
            return None
        if self.wipe and self.wipe.tone_map and x < self.wipe.column(self.stage[0]):
            prepared, look = (
                replace(prepared, tone_map=self.wipe.tone_map),
                self.wipe.left_side(look)[0],
            )
        width, height = prepared.frame.size
        return inspection.probe(prepared, look, int(across * width), int(down * height))

    def toggle(self, aid: Aid) -> None:
        if self._has_panels or aid == "false_colour":
            self.aids ^= {aid}
        if aid == "probe":
            self.say("point at a pixel" if aid in self.aids else "probe off")

    def step_controls(self) -> None:
        self.controls = _after(self.controls, list(_CONTROLS))
        self.say(_CONTROLS[self.controls])

    def escape(self) -> None:
        if "help" in self.aids:
            self.aids.remove("help")
        elif self.desktop.is_fullscreen:
            self.desktop.toggle_fullscreen()
        else:
            self.quit()

    def quit(self) -> None:
        self.is_done = True

    def change_speed(self, by: int) -> None:
        self.transport.change_speed(by)
        self.say(f"speed {self.transport.speed:g}×")

    def reverse(self) -> None:
        self.transport.reverse()
        self.say("forward" if self.transport.direction > 0 else "reverse")

    def step_loop(self) -> None:
        self.transport.loop = _after(self.transport.loop, LOOP_MODES)
        self.say(self.transport.loop)

    def toggle_mark_in(self) -> None:
        self.transport.toggle_mark_in()
        self._say_mark("in", self.transport.mark_in)

    def toggle_mark_out(self) -> None:
        self.transport.toggle_mark_out()
        self._say_mark("out", self.transport.mark_out)

    def step_channel(self, by: int) -> None:
        self.show_channel(_after(self.channel, CHANNELS, by))

    def show_channel(self, channel: Channel) -> None:
        self.channel = channel
        self.aids.discard("false_colour")  # which would hide it
        self.say(f"{self.channel} only" if self.channel else "all channels")

    def toggle_compare(self) -> None:
        self.wipe = None if self.wipe else Wipe(self.player.look)
        self.say("tune the look to compare it with this one" if self.wipe else "compare off")

    def compare_clipped(self) -> None:
        self.wipe = None if self.wipe and not self.wipe.held else Wipe(None)
        self.say("compare with plain clipping" if self.wipe else "compare off")

    def toggle_focus_pin(self) -> None:
        if not self.has_focus_point:
            self.say("only center metering has a focus")
            return
        self.focus_is_pinned = not self.focus_is_pinned
        self.say("focus pinned" if self.focus_is_pinned else "focus follows the pointer")

    def toggle_fit(self) -> None:
        if not self.zoom.fits:
            self.zoom.fit()
        elif prepared := self.player.prepared:
            self.zoom.zoom_to(1, self._anchor(), prepared.frame, self.stage)
        self._say_zoom()

    def zoom_by(self, steps: float) -> None:
        if prepared := self.player.prepared:
            self.zoom.zoom_by(_ZOOM_STEP**steps, self._anchor(), prepared.frame, self.stage)
            self._say_zoom()

    def step_source(self, by: int) -> None:
        """A source that will not open is reported and passed over."""
        count, start = len(self.session.sources), self.session.source_index
        if count == 1:
            self.say("there is only one source; drop more on the window")
        for steps in range(1, count):
            with self.reporting():
                self.open_source((start + steps * by) % count)
                return

    def open_source(self, index: int) -> None:
        with self._changing_source():
            self.session.open(index)

    def add_sources(self, paths: Sequence[str]) -> None:
        with self._changing_source():
            self.session.add(paths)

    def step_layer(self, by: int) -> None:
        info = self.player.clip.info
        if len(info.layers) < 2:
            self.say("this source has no other layer")
            return
        layer = _after(info.layer or info.layers[0], info.layers, by)
        self.session.set_layer(layer)
        self.say(f"layer {layer}")

    def step_volume(self, by: int) -> None:
        if audio := self._audio():
            self.set_volume(audio.volume + by * _VOLUME_STEP)

    def set_volume(self, volume: float) -> None:
        if audio := self._audio():
            audio.volume = min(max(round(volume, 2), 0), 1)
            audio.muted = False
            self.say(f"volume {audio.volume:.0%}")

    def toggle_mute(self) -> None:
        if audio := self._audio():
            audio.muted = not audio.muted
            self.say("muted" if audio.muted else f"volume {audio.volume:.0%}")

    def step_sound_track(self) -> None:
        if audio := self._audio():
            self.set_sound_track((audio.track + 1) % len(audio.tracks))

    def set_sound_track(self, track: int) -> None:
        if audio := self._audio():
            audio.track = track
            self.say(f"sound track {track + 1} of {len(audio.tracks)}: {audio.tracks[track]}")

    def save_preset(self, name: str = "") -> None:
        """With no name it takes the first of look-1, look-2… that is free."""
        taken = presets.names()
        numbered = (f"look-{count}" for count in itertools.count(1))
        name = name or next(each for each in numbered if each not in taken)
        is_confirmed, self._preset_to_replace = name == self._preset_to_replace, ""
        if (name in taken or Path(name).is_file()) and not is_confirmed:
            self._preset_to_replace = name
            self.say(f"{name} exists already; save again to replace it")
            return
        path = presets.save(self.player.look, name, overwrite=is_confirmed)
        operator = self.player.look.operator
        flags = ["--preset", name, *(["--operator", operator.name] if operator.file else [])]
        log.info("saved %s; use it with %s", path, shlex.join(flags))

    def load_preset(self, name: str) -> None:
        self.tuning.adopt(presets.load(name, self.player.look))
        self.say(f"{name}: {wording.look_summary(self.player.look)}")

    def copy_command(self) -> None:
        command = self.session.export_command()
        self.desktop.copy(command)
        log.info("copied: %s", command)

    @contextlib.contextmanager
    def _changing_source(self) -> Iterator[None]:
        """The zoom stays between sources of one size, so that details can be compared."""
        size = self.player.clip.info.display_size
        yield
        if self.player.clip.info.display_size != size:
            self.zoom.fit()
        index, sources = self.session.source_index, self.session.sources
        self.say(f"{index + 1} of {len(sources)}: {sources[index].name}")

    def _audio(self) -> "AudioOutput | None":
        if self.player.audio is None:
            self.say("this source has no sound")
        return self.player.audio

    def _anchor(self) -> Point:
        width, height = self.stage
        return self.pointer or (width / 2, height / 2)

    def _say_mark(self, kind: str, index: int | None) -> None:
        place = "cleared" if index is None else f"at frame {self.player.clip.number(index)}"
        self.say(f"{kind} mark {place}")

    def _say_zoom(self) -> None:
        if prepared := self.player.prepared:
            scale = self.zoom.scale(prepared.frame, self.stage)
            self.say(f"{'fit' if self.zoom.fits else 'zoom'} {scale:.0%}")


def _after(current: T, ring: Sequence[T], by: int = 1) -> T:
    return ring[(ring.index(current) + by) % len(ring)]
