"""The `hdrplay export` command that reproduces what the window shows."""

import dataclasses
import os
import shlex
import subprocess

from ..model.clip import Clip
from ..tonemapping.look import FLAGGED, Look, built_in_parameters
from .options import PlayOptions
from .playlist import PlaylistItem
from .saving import plain_name


def export_command(
    source: PlaylistItem,
    clip: Clip,
    look: Look,
    *,
    defaults: Look,
    options: PlayOptions,
    part: tuple[int, int] | None,
) -> str:
    """`defaults` is the look at start-up. The settings file made it, so it is overridden too."""
    is_movie = clip.sequential or options.audio
    output = f"{plain_name(clip)}-sdr" + (".mp4" if is_movie else "/frame.####.png")
    words = ["hdrplay", "export", *source.arguments, "-o", output]
    words += ["--operator", look.operator.name]
    built_in = built_in_parameters()
    for parameter in look.active_parameters():
        if parameter in look.chosen or parameter in defaults.chosen:
            name, value = parameter.name, str(look[parameter]).lower()
            has_flag = name in FLAGGED and built_in[name] == parameter
            words += [f"--{name}", value] if has_flag else ["--set", f"{name}={value}"]
    for name, given in dataclasses.asdict(options.input_options).items():
        if given is not None:
            words += [f"--{name.replace('_', '-')}", str(given)]
    if part:
        words += ["--frames", f"{clip.number(part[0])}-{clip.number(part[1])}"]
    if options.audio:
        words += ["--audio", str(options.audio.absolute())]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
