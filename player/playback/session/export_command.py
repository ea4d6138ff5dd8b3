"""The `hdrplay export` command that reproduces what the window shows."""

import os
import shlex
import subprocess
from dataclasses import replace
from pathlib import Path

from ...base.parameters import Switch
from ...base.setting import as_flags
from ...colour.display import DisplayTarget
from ...model.clip import Clip, ClipSlice
from ...model.selection import Selection
from ...model.sound import SoundChoice
from ...renderers.interface import Renderer
from ...settings import default_looks, table
from ...settings.playing import PlaylistItem
from ...tonemapping.look import CurvePath, Look
from ...tonemapping.operators import EXPOSURE
from ...writers.naming import OutputName
from ...writers.request import ExportRequest
from ..engine.player import Player
from .saving import plain_name

_EXPOSURE_DIGITS = 7  # The rest is below a 32-bit float's precision.


def export_command(
    source: PlaylistItem, player: Player, defaults: Look, renderer: Renderer | None = None
) -> str:
    """As a shell takes it."""
    is_movie = player.clip.sequential or player.clip.shots() or player.options.sound.file
    output = f"{plain_name(player.clip)}-sdr" + (".mp4" if is_movie else "/frame.####.png")
    words = ["hdrplay", *export_words(source, player, defaults, output, renderer)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def export_words(
    source: PlaylistItem,
    player: Player,
    defaults: Look,
    output: str,
    renderer: Renderer | None = None,
) -> list[str]:
    """`defaults` is the look at start-up. The settings file made it, so it is overridden too.

    `renderer` is the window's. An export's own `auto` is the smooth scaler.
    """
    clip, look, options, transport = player.clip, player.look, player.options, player.transport
    words = ["export", *source.arguments, "-o", output]
    compared = options.compare.arguments if options.compare and player.tracks.b else (None,)
    # The flag takes one name, so files that were named one by one go by their folder.
    other = str(Path(str(compared[0])).parent) if compared[1:] else compared[0]
    target, reading = look.target, options.input_options
    is_part = transport.is_marked or options.selection or isinstance(clip, ClipSlice)
    screen = DisplayTarget(
        None if target.name == "sdr" else target.name,
        target.peak if target.is_hdr else None,
        None if Path(output).suffix == ".mp4" else target.profile,  # A video cannot hold one.
    )
    review = replace(player.review, source=other)
    if renderer and review.scaler_on(renderer) != "smooth":
        review = replace(review, scaler=review.scaler_on(renderer))
    request = ExportRequest(
        out=OutputName(Path(output)),
        selection=_part(clip, transport.first, transport.last) if is_part else Selection(),
        input_options=reading if clip.info.is_video else replace(reading, deinterlace=None),
        review=review,
        subtitles=player.subtitles.as_choice(),
        sound=player.audio.as_choice() if player.audio else SoundChoice(),
    )
    return [*words, *_look_words(look, defaults), *as_flags(screen), *as_flags(request)]


def _part(clip: Clip, first: int, last: int) -> Selection:
    """By time where the numbers are estimates: from midway between two frames."""
    if not clip.is_estimated:
        return Selection((clip.number(first), clip.number(last)))
    start, end = (max(round(clip.time(at) - 0.5 / clip.fps, 3), 0) for at in (first, last + 1))
    return Selection(start=start, end=end)


def _look_words(look: Look, defaults: Look) -> list[str]:
    words = ["--operator", look.operator.name] if _needs_operator(look) else []
    for parameter in look.active_parameters():
        if parameter in look.chosen or parameter in defaults.chosen:
            value, row = look[parameter], table.row_of(parameter)
            value = round(value, _EXPOSURE_DIGITS) if parameter is EXPOSURE else value
            text = str(value).lower() if isinstance(parameter, Switch) else value
            has_flag = table.has_flag(row)
            words += row.as_flag(value) if has_flag else ["--set", f"{parameter.name}={text}"]
    return words


def _needs_operator(look: Look) -> bool:
    """Beside a view it only serves to tone map data, or to set the user's default look aside."""
    if look.path is CurvePath.VIEW:
        return bool(look.data_range) or default_looks.exists(look.kind)
    return not look.data_limits
