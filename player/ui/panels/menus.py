"""The pop-up menus: of every action, and of sound tracks and subtitles."""

from collections.abc import Callable, Sequence

from slimgui import imgui

from ...base.rectangle import Rectangle
from ...playback.actions import ACTIONS, GROUPS
from ...playback.commands.audio import ChooseAudioTrack
from ...playback.commands.subtitles import ChooseSubtitles
from ...playback.controller import Command
from ...playback.wording import timing
from ..toolkit import icons
from ..toolkit.kit import Kit, close_popup_on_escape

_TIMING = {"earlier": "Earlier", "later": "Later", "on_time": "Reset"}


def draw_actions(kit: Kit) -> None:
    """By group, for those who do not know the keys."""
    for heading, actions in GROUPS.items():
        if imgui.begin_menu(heading):
            for action in actions:
                draw_item(kit, action.name, action.help)
            imgui.end_menu()


def has_tracks(kit: Kit) -> bool:
    """Whether there are any to choose among."""
    audio = kit.player.audio
    return bool(kit.player.subtitles.tracks or (audio and len(audio.tracks) > 1))


def draw_tracks(kit: Kit, box: Rectangle[float]) -> None:
    """The bar's button, and its menu, which has their timing too."""
    if kit.button("tracks", icons.SUBTITLES, box, lit=kit.player.subtitles.track is not None):
        imgui.open_popup("tracks")
    kit.tooltip("Sound tracks and subtitles")
    if not imgui.is_popup_open("tracks"):
        return
    imgui.set_next_window_pos((box.right, box.top - 4), pivot=(1, 1))
    imgui.set_next_window_size_constraints((0, 0), (box.right, box.top - 8))
    if not imgui.begin_popup("tracks"):
        return
    draw_sound(kit)
    draw_subtitles(kit)
    close_popup_on_escape()
    imgui.end_popup()


def draw_sound(kit: Kit) -> None:
    if audio := kit.player.audio:
        draw_choice(kit, "Sound", audio.tracks, audio.track, ChooseAudioTrack)
        imgui.separator()
        draw_item(kit, "night_sound", "Night sound", is_on=audio.night)
        _draw_timing(kit, "sound", audio.delay)


def draw_subtitles(kit: Kit) -> None:
    subtitles = kit.player.subtitles
    if subtitles.tracks:
        labels = ["Off", *(each.info.label for each in subtitles.tracks)]
        is_forced = bool(subtitles.track) and not subtitles.number
        current = None if is_forced else subtitles.number
        draw_choice(kit, "Subtitles", labels, current, ChooseSubtitles)
        if subtitles.forced_captions:
            draw_item(kit, "forced_captions", "Only forced captions", is_on=is_forced)
    if subtitles.track:
        _draw_timing(kit, "subtitles", subtitles.delay)


def draw_item(kit: Kit, action: str, text: str, *, is_on: bool = False) -> None:
    if imgui.menu_item(text, kit.keys_for(action), is_on)[0]:
        kit.perform(action)


def _draw_timing(kit: Kit, stem: str, delay: float) -> None:
    imgui.separator_text(f"Timing: {timing(delay)}")
    for ending, face in _TIMING.items():
        if ending != "earlier":
            imgui.same_line()
        if imgui.button(f"{face}##{stem}"):
            kit.perform(f"{stem}_{ending}")
        kit.tooltip(ACTIONS[f"{stem}_{ending}"].help, kit.keys_for(f"{stem}_{ending}"))


def draw_choice(
    kit: Kit,
    heading: str,
    labels: Sequence[str],
    current: int | None,
    pick: Callable[[int], Command],
) -> None:
    imgui.separator_text(heading)
    for position, label in enumerate(labels):
        text = kit.fonts.drawable(label).replace("##", "# #")  # ImGui takes "##" for a mark.
        if imgui.menu_item(f"{text}##{heading}{position}", selected=position == current)[0]:
            kit.send(pick(position))
