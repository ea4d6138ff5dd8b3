"""The `hdrplay export` command that reproduces what the window shows."""

import dataclasses
import os
import shlex
import subprocess
from pathlib import Path

from ...base.parameters import Switch
from ...model.clip_slice import ClipSlice
from ...model.playlist_item import PlaylistItem
from ...settings import default_looks
from ...tonemapping.look import FLAGGED, CurvePath, Look, built_in_parameters
from ...tonemapping.operators import EXPOSURE
from ..engine.player import Player
from .saving import plain_name

_EXPOSURE_DIGITS = 7  # The rest is below a 32-bit float's precision.


def export_command(source: PlaylistItem, player: Player, defaults: Look) -> str:
    """As a shell takes it."""
    is_movie = player.clip.sequential or player.options.audio
    output = f"{plain_name(player.clip)}-sdr" + (".mp4" if is_movie else "/frame.####.png")
    words = ["hdrplay", *export_words(source, player, defaults, output)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def export_words(source: PlaylistItem, player: Player, defaults: Look, output: str) -> list[str]:
    """`defaults` is the look at start-up. The settings file made it, so it is overridden too."""
    clip, look, options, transport = player.clip, player.look, player.options, player.transport
    words = ["export", *source.arguments, "-o", output]
    words += ["--operator", look.operator.name] * _needs_operator(look)
    compared = options.compare.arguments if options.compare and player.tracks.b else ()
    if compared:  # The flag takes one name, so files that were named one by one go by their folder.
        words += ["--compare", str(Path(compared[0]).parent) if compared[1:] else compared[0]]
    words += player.review.flags(is_comparing=bool(compared))
    target = look.target
    words += ["--target", target.name] * (target.name != "sdr")
    words += ["--peak", f"{target.peak:g}"] * target.is_hdr
    if target.profile and Path(output).suffix != ".mp4":  # A video cannot hold a profile.
        words += ["--icc", str(target.profile)]
    built_in = built_in_parameters()
    for parameter in look.active_parameters():
        if parameter in look.chosen or parameter in defaults.chosen:
            given = look[parameter]
            given = round(given, _EXPOSURE_DIGITS) if parameter is EXPOSURE else given
            name, value = parameter.name, str(given)
            value = value.lower() if isinstance(parameter, Switch) else value
            has_flag = name in FLAGGED and built_in[name] == parameter
            words += (
                [f"--{name.replace('_', '-')}", value] if has_flag else ["--set", f"{name}={value}"]
            )
    reading = dataclasses.asdict(options.input_options)
    if clip.info.format != "video":
        del reading["deinterlace"]
    for name, given in reading.items():
        flag = f"--{name.replace('_', '-')}"
        if given is not None and given is not False and name not in built_in:
            words += [flag] if given is True else [flag, str(given)]
    is_part = options.frames or isinstance(clip, ClipSlice)
    if is_part or (transport.mark_in, transport.mark_out) != (None, None):
        words += ["--frames", f"{clip.number(transport.first)}-{clip.number(transport.last)}"]
    words += player.subtitles.flags()
    if options.audio:
        words += ["--audio", str(options.audio.absolute())]
    return words


def _needs_operator(look: Look) -> bool:
    """Beside a view it only serves to tone map data, or to set the user's default look aside."""
    if look.path is CurvePath.VIEW:
        return bool(look.data_range) or default_looks.exists(look.kind)
    return not look.data_limits
