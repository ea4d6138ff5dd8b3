"""Saves the frame on screen under a name that is free."""

import re
from collections.abc import Callable
from pathlib import Path

from ...base import files, notices
from ...model.clip import Clip
from ...pipeline.compose.compositor import natural_size, rendered
from ...renderers.interface import Renderer
from ...writers import images
from ...writers.colour_description import ColourDescription
from ..engine.player import Player


def plain_name(clip: Clip) -> str:
    """The clip's name with no pattern, extension or awkward character."""
    stem = re.sub(r"#+|%\d*d|@+|\$F\d*|\.\w{2,4}$", "", clip.name)
    return re.sub(r"[\W_]+", "-", stem).strip("-")[:60] or "movie"


def save_job(player: Player, renderer: Renderer, *, hdr: bool) -> Callable[[], None] | None:
    """Renders now, and returns the work for another thread. None if nothing shows yet."""
    if not (sides := player.sides(renderer)):
        return None
    clip, review, frame = player.clip, player.review, sides.a.frame
    size = natural_size(clip.info.display_size, review, is_comparing=sides.b is not None)
    colour = ColourDescription.of_target(player.look.target)
    depth = images.depth_for(Path("picture.png"), 8, colour)
    look, subtitles = player.look, player.subtitles
    pixels = (
        None if hdr else rendered(sides, look, review, renderer, size, depth, subtitles=subtitles)
    )
    # The prefix keeps it from joining the sequence that it came from.
    stem = f"hdrplay-{plain_name(clip)}-{clip.number(sides.a.index):04d}"

    def save() -> None:
        if pixels is None:
            suffix, data = images.encode_hdr(frame)
        else:
            suffix, data = ".png", images.encode(pixels, ".png", colour)
        path = files.unused_path(Path(stem + suffix).absolute())
        files.write_bytes(path, data)
        notices.inform(f"saved {path}")

    return save
