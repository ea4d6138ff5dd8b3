"""Saves the frame on screen under a name that is free."""

import re
from collections.abc import Callable
from pathlib import Path

from ..base import files
from ..base.errors import log, reporting_errors
from ..model.clip import Clip
from ..pipeline.preparing import PreparedFrame
from ..renderers.interface import Renderer
from ..writers import images


def plain_name(clip: Clip) -> str:
    """The clip's name with no pattern, extension or awkward character."""
    stem = re.sub(r"#+|%\d*d|@+|\$F\d*|\.\w{2,4}$", "", clip.name)
    return re.sub(r"[\W_]+", "-", stem).strip("-")[:60] or "movie"


def save_job(clip: Clip, prepared: PreparedFrame, renderer: Renderer | None) -> Callable[[], None]:
    """Renders now, and returns the work for another thread. With no renderer it saves HDR."""
    frame, size = prepared.frame, clip.info.display_size
    pixels = renderer.render(frame, prepared.tone_map, size) if renderer else None
    # The prefix keeps it from joining the sequence that it came from.
    stem = f"hdrplay-{plain_name(clip)}-{clip.number(prepared.index):04d}"

    def save() -> None:
        with reporting_errors():
            if pixels is None:
                suffix, data = images.encode_hdr(frame)
            else:
                suffix, data = ".png", images.encode(pixels, ".png")
            path = files.unused_path(Path(stem + suffix).absolute())
            files.write_bytes(path, data)
            log.info("saved %s", path)

    return save
