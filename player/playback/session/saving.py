"""Saves the frame on screen under a name that is free."""

import re
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path

from ...base import files, notices
from ...model.clip import Clip
from ...pipeline.compose.layout import Framing
from ...pipeline.pictures import picture_size
from ...renderers.interface import Renderer
from ...writers import images
from ...writers.colour_description import ColourDescription
from ..engine.player import Player
from .opener import Guard

Encoder = Callable[[], tuple[str, bytes]]  # It gives a file's suffix and its content.


def plain_name(clip: Clip) -> str:
    """The clip's name with no pattern, extension or awkward character."""
    stem = re.sub(r"#+|%\d*d|@+|\$F\d*|\.\w{2,4}$", "", clip.name)
    return re.sub(r"[\W_]+", "-", stem).strip("-")[:60] or "movie"


class Saver:
    """Draws at once, and writes on a thread: one, so that two saves get two names."""

    def __init__(self, guard: Guard, wake: Callable[[], None]) -> None:
        self._guard, self._wake = guard, wake
        self._worker = ThreadPoolExecutor(1, "hdrplay-saver")
        self._last: Future[None] | None = None

    @property
    def is_busy(self) -> bool:
        return self._last is not None and not self._last.done()

    def save(self, player: Player, renderer: Renderer, *, hdr: bool) -> None:
        if not (prepared := player.prepared):
            return
        # The prefix keeps it from joining the sequence that it came from.
        clip, index = player.clip, prepared.index
        place = f"{clip.time(index):.3f}s" if clip.is_estimated else f"{clip.number(index):04d}"
        stem = f"hdrplay-{plain_name(clip)}-{place.replace('.', '_')}"
        encode = partial(images.encode_hdr, prepared.frame) if hdr else _drawn(player, renderer)
        self._last = self._worker.submit(self._write, stem, encode)
        self._last.add_done_callback(lambda _: self._wake())

    def close(self) -> None:
        self._worker.shutdown()

    def _write(self, stem: str, encode: Encoder) -> None:
        with self._guard():
            suffix, data = encode()
            path = files.unused_path(Path(stem + suffix).absolute())
            files.write_bytes(path, data)
            notices.inform(f"saved {path}")


def _drawn(player: Player, renderer: Renderer) -> Encoder:
    """As an export would have it."""
    framing = Framing(picture_size(player.tracks, player.review))
    composition = player.compose(framing, renderer, wait=True)
    assert composition
    colour = ColourDescription.of_look(player.look, is_video=False)
    pixels = renderer.to_array(composition, images.depth_for(Path("picture.png"), 8, colour))
    return lambda: (".png", images.encode(pixels, ".png", colour))
