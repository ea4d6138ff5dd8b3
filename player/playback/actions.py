"""Named commands, with their default keys. The menu, buttons, help and rebinding use these."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ..tonemapping.look import built_in_parameters
from .commands import audio, compare, library, look, notes, source, subtitles, transport, view
from .commands.findings import StepFinding
from .controller import Command
from .wording import capitalised


@dataclass(frozen=True)
class Action:
    """Neighbours with one subject share a line of the help screen."""

    name: str
    keys: str  # with spaces between them
    subject: str  # with {} where the way goes
    command: Command
    way: str = ""  # which way it takes its subject, such as "up". Only these repeat on a held key.

    @property
    def help(self) -> str:
        return capitalised(self.subject.format(self.way))


Step = Callable[[int], Command]  # takes +1 or −1


def _pair(stem: str, subject: str, step: Step, **keys_by_way: str) -> list[Action]:
    ways = zip(keys_by_way.items(), (1, -1), strict=True)
    return [Action(f"{stem}_{way}", keys, subject, step(by), way) for (way, keys), by in ways]


def _tune(name: str, letter: str, label: str = "") -> list[Action]:
    step = partial(look.StepParameter, name)
    subject = f"{label or built_in_parameters()[name].label} {{}}"
    return _pair(name, subject, step, up=letter, down=letter.upper())


def _cycle(stem: str, subject: str, letter: str, step: Step) -> list[Action]:
    return _pair(stem, f"{{}} {subject}", step, next=letter, previous=letter.upper())


def _jump(stem: str, subject: str, seconds: float, forward: str, back: str) -> list[Action]:
    ways = {"forward": forward, "back": back}
    return _pair(stem, f"{{}} {subject}", lambda by: transport.Jump(by * seconds), **ways)


GROUPS: dict[str, tuple[Action, ...]] = {
    "Look": (
        *_tune("exposure", "e", "Brightness (exposure)"),
        *_tune("bias", "b"),
        *_tune("ldmax", "d"),
        *_tune("key", "k"),
        *_tune("white", "w"),
        *_tune("gamma", "g", "gamma or shadows"),
        *_cycle("operator", "operator", "t", look.StepOperator),
        *_cycle("adapt", "adaptation", "a", partial(look.StepParameter, "adapt")),
        Action("lock", "L", "Lock or unlock the auto exposure", look.ToggleLock()),
        Action(
            "metering", "m", "Meter the whole frame, or a spot", look.StepParameter("metering", 1)
        ),
        Action("pin_focus", "M", "Pin or unpin the metering spot", look.PinFocus()),
        Action("reset", "backspace", "Reset the look", look.ResetLook()),
        Action("undo", "ctrl+z", "Undo", look.Undo()),
        Action("redo", "ctrl+y ctrl+shift+z", "Redo", look.Undo(redo=True)),
    ),
    "Playback": (
        Action("play", "space", "Play or pause", transport.Play()),
        *_pair("skip", "{} 5 s, or a frame", transport.Skip, forward="right", back="left"),
        *_pair("frame", "{} one frame", transport.StepFrame, forward=".", back=","),
        *_jump("second", "1 second", 1, "shift+right", "shift+left"),
        *_jump("ten_seconds", "10 seconds", 10, "up", "down"),
        *_jump("minute", "1 minute", 60, "page_up", "page_down"),
        *_pair(
            "chapter", "{} chapter", transport.StepChapter, next="ctrl+right", previous="ctrl+left"
        ),
        Action("first_frame", "home", "First frame", transport.Seek("first")),
        Action("last_frame", "end", "Last frame", transport.Seek("last")),
        Action("go_to", ": ctrl+g", "Go to a frame or a time", view.TogglePanel("go_to")),
        *_pair("speed", "Speed {}", transport.StepSpeed, up="]", down="["),
        Action("reverse", "r", "Reverse the direction", transport.Reverse()),
        Action("mark_in", "i", "Set or clear the in mark", transport.ToggleMark("in")),
        Action("mark_out", "o", "Set or clear the out mark", transport.ToggleMark("out")),
        Action("loop", "l", "Loop, no loop or ping-pong", transport.StepLoopMode()),
    ),
    "Inspect": (
        Action("histogram", "h", "Histogram and tone curve", view.TogglePanel("histogram")),
        Action("waveform", "4", "Waveform", view.ToggleScope("waveform")),
        Action("vectorscope", "5", "Vectorscope", view.ToggleScope("vectorscope")),
        Action("false_colour", "x", "False colour", view.TogglePanel("false_colour")),
        Action("probe", "p", "Pixel probe", view.TogglePanel("probe")),
        *_cycle("channel", "channel", "v", view.StepChannel),
        Action("checkerboard", "U", "Checkerboard behind transparency", view.ToggleCheckerboard()),
        Action("metadata", "I", "The file's metadata", view.TogglePanel("metadata")),
        *_pair("finding", "{} bad frame", StepFinding, next="7", previous="6"),
        Action("burn_in", "O", "Burn in the name, frame and look", compare.ToggleBurnIn()),
        Action("fit", "z", "Fit the window, or zoom to 100%", view.ZoomBy(None)),
        *_pair("zoom", "Zoom {}", view.ZoomBy, **{"in": "+ =", "out": "-"}),
    ),
    "Compare": (
        Action("compare", "c", "Compare before and after tuning", view.ToggleWipe()),
        Action("compare_clipped", "C", "Compare with no tone mapping", view.ToggleWipe(True)),
        Action("compare_source", "X", "Compare with the next source", compare.StepComparedSource()),
        Action(
            "compare_previous",
            "ctrl+p",
            "Compare with the previous version",
            compare.ToggleCompareWithPrevious(),
        ),
        Action("compare_mode", "1", "Next way to compare sources", compare.SetCompareMode()),
        Action("compare_flip", "F", "Flip between sources A and B", compare.Flip()),
        *_pair("compare_offset", "B's frame offset {}", compare.StepOffset, up=">", down="<"),
        *_pair("compare_gain", "Difference gain {}", compare.StepGain, up="3", down="2"),
    ),
    "Notes": (
        Action("note", "enter", "Write a note on this frame", notes.WriteNote()),
        *_pair("note", "{} note", notes.StepNote, next="'", previous='"'),
        Action("note_edit", "shift+enter", "Edit this frame's last note", notes.EditNote()),
        Action("note_delete", "delete", "Delete this frame's last note", notes.DeleteNote()),
        Action("note_restore", "shift+delete", "Bring a deleted note back", notes.RestoreNote()),
    ),
    "Source and sound": (
        Action("open", "ctrl+o", "Open…", library.Browse()),
        Action("playlist", "P", "Playlist", view.TogglePanel("playlist")),
        Action("resume", "ctrl+r", "Resume where you stopped", library.Resume()),
        *_cycle("source", "source", "n", source.StepSource),
        *_pair(
            "version",
            "{} version",
            source.StepVersion,
            next="ctrl+page_up",
            previous="ctrl+page_down",
        ),
        *_cycle("layer", "layer", "y", source.StepLayer),
        *_pair("volume", "Volume {}", audio.StepVolume, up="0", down="9"),
        Action("mute", "u", "Mute", audio.ToggleMute()),
        Action("sound_track", "j", "Next sound track", audio.ChooseAudioTrack()),
        *_pair("sound", "Sound {}", audio.ShiftSound, later="}", earlier="{"),
        Action("sound_on_time", "ctrl+u", "Reset the sound's timing", audio.ShiftSound(0)),
        Action("night_sound", "ctrl+n", "Night sound", audio.ToggleNightSound()),
    ),
    "Subtitles": (
        Action("subtitle_track", "J", "Next subtitle track, or none", subtitles.StepSubtitles(1)),
        *_pair("subtitles", "Subtitles {}", subtitles.ShiftSubtitles, later=")", earlier="("),
        Action(
            "subtitles_on_time",
            "ctrl+j",
            "Reset the subtitles' timing",
            subtitles.ShiftSubtitles(0),
        ),
        *_pair(
            "subtitles",
            "Make subtitles {}",
            subtitles.StepSubtitleSize,
            larger="ctrl+shift+up",
            smaller="ctrl+shift+down",
        ),
        *_pair(
            "subtitles",
            "Move subtitles {}",
            subtitles.RaiseSubtitles,
            up="ctrl+up",
            down="ctrl+down",
        ),
        Action(
            "forced_captions",
            "ctrl+shift+j",
            "Only a disc's forced captions",
            subtitles.ShowForcedCaptions(),
        ),
    ),
    "Save": (
        Action("save_picture", "s", "Save the picture as a PNG", source.SaveFrame(hdr=False)),
        Action("save_frame", "S", "Save the HDR frame", source.SaveFrame(hdr=True)),
        Action("save_preset", "ctrl+s", "Save the look as a preset", look.SavePreset()),
        Action("make_default", "ctrl+d", "Make the look the default", look.MakeDefault()),
        Action("export", "ctrl+e", "Start or cancel an MP4 export", library.ToggleExport()),
        Action("copy_command", "ctrl+c", "Copy the export command", source.CopyExportCommand()),
    ),
    "Window": (
        Action("settings", "tab", "Settings", view.TogglePanel("settings")),
        Action("layout", "ctrl+l", "Watch or review layout", view.SwitchLayout()),
        Action("controls", "shift+tab", "Hide, pin or fade the controls", view.ShowControls()),
        Action("fullscreen", "f f11", "Full screen", view.ToggleFullscreen()),
        Action("help", "? f1", "Help", view.TogglePanel("help")),
        Action("escape", "escape", "Close, leave full screen, or quit", view.Quit(back_first=True)),
        Action("quit", "q", "Quit", view.Quit()),
    ),
}
ACTIONS = {action.name: action for group in GROUPS.values() for action in group}
