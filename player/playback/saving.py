"""Saves the picture on show, in the background and under a name that is free."""

import re
import threading
from collections.abc import Callable
from pathlib import Path

from ..base import files
from ..base.errors import Error, log
from ..model.clip import Clip
from ..pipeline.preparing import PreparedFrame
from ..renderers.interface import Renderer
from ..writers import images

_naming = threading.Lock()  # Two quick saves must not choose the same name.


def save_picture(clip: Clip, prepared: PreparedFrame, renderer: Renderer) -> threading.Thread:
    pixels = renderer.render(prepared.frame, prepared.tone_map, clip.info.display_size)
    return _save(clip, prepared, lambda: (".png", images.encode(pixels, ".png")))


def save_frame(clip: Clip, prepared: PreparedFrame) -> threading.Thread:
    return _save(clip, prepared, lambda: images.encode_hdr(prepared.frame))


def plain_name(clip: Clip) -> str:
    """The clip's name with no pattern, extension or awkward character."""
    stem = re.sub(r"#+|%\d*d|@+|\$F\d*|\.\w{2,4}$", "", clip.name)
    return re.sub(r"[\W_]+", "-", stem).strip("-")[:60] or "movie"


def _save(
    clip: Clip, prepared: PreparedFrame, encode: Callable[[], tuple[str, bytes]]
) -> threading.Thread:
    def save() -> None:
        try:
            suffix, data = encode()
            # The prefix keeps it from joining the sequence that it came from.
            name = f"hdrplay-{plain_name(clip)}-{clip.number(prepared.index):04d}{suffix}"
            with _naming:
                path = files.unused_path(Path(name).absolute())
                files.write_bytes(path, data)
            log.info("saved %s", path)
        except Error as error:
            log.warning("%s", error)

    thread = threading.Thread(target=save, name="hdrplay-saver")
    thread.start()
    return thread
