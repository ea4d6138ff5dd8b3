"""The bar's menu of audio and subtitle tracks, with the subtitles' timing."""

from collections.abc import Sequence

from slimgui import imgui

from ...base.rectangle import Rectangle
from ...playback.commands.audio import ChooseAudioTrack
from ...playback.commands.subtitles import ChooseSubtitles, timing
from ..toolkit import icons
from ..toolkit.kit import Kit, close_popup_on_escape

_NAME = "tracks"
_TIMING = {"subtitles_earlier": "Earlier", "subtitles_later": "Later", "subtitles_on_time": "Reset"}


def has_choices(kit: Kit) -> bool:
    audio = kit.player.audio
    return bool(kit.player.subtitles.tracks or (audio and len(audio.tracks) > 1))


def draw(kit: Kit, box: Rectangle[float]) -> None:
    subtitles, audio = kit.player.subtitles, kit.player.audio
    if kit.button(_NAME, icons.SUBTITLES, box, lit=subtitles.track is not None):
        imgui.open_popup(_NAME)
    kit.tooltip("Sound tracks and subtitles")
    if not imgui.is_popup_open(_NAME):
        return
    imgui.set_next_window_pos((box.right, box.top - 4), pivot=(1, 1))
    imgui.set_next_window_size_constraints((0, 0), (box.right, box.top - 8))
    if not imgui.begin_popup(_NAME):
        return
    if audio and (picked := _choose(kit, "Sound", audio.tracks, audio.track)) is not None:
        kit.send(ChooseAudioTrack(picked))
    if subtitles.tracks:
        labels = ["Off", *(each.info.label for each in subtitles.tracks)]
        if (picked := _choose(kit, "Subtitles", labels, subtitles.number)) is not None:
            kit.send(ChooseSubtitles(picked))
    if subtitles.track:
        imgui.separator_text(f"Timing: {timing(subtitles.delay)}")
        for action, face in _TIMING.items():
            if imgui.button(face):
                kit.perform(action)
            kit.tooltip("By a tenth of a second" * (face != "Reset"), kit.keys_for(action))
            imgui.same_line()
    close_popup_on_escape()
    imgui.end_popup()


def _choose(kit: Kit, heading: str, labels: Sequence[str], current: int) -> int | None:
    imgui.separator_text(heading)
    picked = None
    for position, label in enumerate(labels):
        text = kit.fonts.drawable(label).replace("##", "# #")  # ImGui takes "##" for a mark.
        if imgui.menu_item(f"{text}##{heading}{position}", selected=position == current)[0]:
            picked = position
    return picked
