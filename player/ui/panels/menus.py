"""The pop-up menus: of every action, and of sound tracks and subtitles."""

from collections.abc import Callable, Sequence

from slimgui import imgui

from ...base.rectangle import Rectangle
from ...playback.actions import GROUPS
from ...playback.commands.audio import ChooseAudioTrack
from ...playback.commands.subtitles import ChooseSubtitles, timing
from ...playback.controller import Command
from ..toolkit import icons
from ..toolkit.kit import Kit, close_popup_on_escape

_TIMING = {"subtitles_earlier": "Earlier", "subtitles_later": "Later", "subtitles_on_time": "Reset"}


def draw_actions(kit: Kit, *, opening: bool) -> None:
    """By group, for those who do not know the keys."""
    if opening:
        imgui.open_popup("actions")
    if not imgui.begin_popup("actions"):
        return
    for heading, actions in GROUPS.items():
        if imgui.begin_menu(heading):
            for action in actions:
                if imgui.menu_item(action.help, kit.keys_for(action.name))[0]:
                    kit.perform(action.name)
            imgui.end_menu()
    close_popup_on_escape()
    imgui.end_popup()


def has_tracks(kit: Kit) -> bool:
    """Whether there are any to choose among."""
    audio = kit.player.audio
    return bool(kit.player.subtitles.tracks or (audio and len(audio.tracks) > 1))


def draw_tracks(kit: Kit, box: Rectangle[float]) -> None:
    """The bar's button, and its menu, which has the subtitles' timing too."""
    subtitles, audio = kit.player.subtitles, kit.player.audio
    if kit.button("tracks", icons.SUBTITLES, box, lit=subtitles.track is not None):
        imgui.open_popup("tracks")
    kit.tooltip("Sound tracks and subtitles")
    if not imgui.is_popup_open("tracks"):
        return
    imgui.set_next_window_pos((box.right, box.top - 4), pivot=(1, 1))
    imgui.set_next_window_size_constraints((0, 0), (box.right, box.top - 8))
    if not imgui.begin_popup("tracks"):
        return
    if audio:
        _choose(kit, "Sound", audio.tracks, audio.track, ChooseAudioTrack)
    if subtitles.tracks:
        labels = ["Off", *(each.info.label for each in subtitles.tracks)]
        _choose(kit, "Subtitles", labels, subtitles.number, ChooseSubtitles)
    if subtitles.track:
        imgui.separator_text(f"Timing: {timing(subtitles.delay)}")
        for action, face in _TIMING.items():
            if imgui.button(face):
                kit.perform(action)
            kit.tooltip("" if face == "Reset" else "By a tenth of a second", kit.keys_for(action))
            imgui.same_line()
    close_popup_on_escape()
    imgui.end_popup()


def _choose(
    kit: Kit, heading: str, labels: Sequence[str], current: int, pick: Callable[[int], Command]
) -> None:
    imgui.separator_text(heading)
    for position, label in enumerate(labels):
        text = kit.fonts.drawable(label).replace("##", "# #")  # ImGui takes "##" for a mark.
        if imgui.menu_item(f"{text}##{heading}{position}", selected=position == current)[0]:
            kit.send(pick(position))
