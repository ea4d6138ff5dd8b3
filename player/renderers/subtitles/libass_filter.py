"""Draws ASS events with the libass inside PyAV, which only FFmpeg's `ass` filter reaches."""

import contextlib
import io
import re
import shutil
import sys
import tempfile
import weakref
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path

import av
import av.filter
import numpy as np
from PIL import ImageFont

from ...base.arrays import Bytes, Size
from ...base.errors import Error, cause
from ...model.subtitles import Font
from ..overlays import Overlay
from . import fonts as system_fonts
from .libass import Event

_MILLISECOND = Fraction(1, 1000)
_FONT_NAME = re.compile(r"(^Style:[^,\n]*,)([^,\n]*)|(\\fn)([^\\}]+)", re.MULTILINE)


def is_available() -> bool:
    return "ass" in av.filter.filters_available


class FilterLibass:
    """For one thread at a time. The filter reads its script and its fonts from files."""

    def __init__(self, fonts: Sequence[Font]) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="hdrplay-"))
        weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)
        (self._folder / "fonts").mkdir()
        for number, font in enumerate(fonts):
            (self._folder / "fonts" / str(number)).write_bytes(font.data)
        self._families = {_plain(name) for font in fonts for name in _family(font.data)}
        self._last: tuple[str, tuple[Size, Size], av.filter.Graph] | None = None

    def draw(
        self, header: str, events: Sequence[Event], times: Sequence[int], size: Size, stored: Size
    ) -> list[Overlay]:
        """At the last of the times. Events keep the places that they took at the others."""
        # FFmpeg would squeeze the colours into a video's range, even in RGB.
        script = header + "".join(map(_dialogue, events)) + "[Script Info]\nYCbCr Matrix: None\n"
        try:
            if not (self._last and self._last[:2] == (script, (size, stored))):
                self._last = script, (size, stored), self._graph(script, size, stored)
            *_, black = (_filtered(self._last[2], size, at, 0) for at in times)
            white = _filtered(self._last[2], size, times[-1], 255)
        except (av.FFmpegError, OSError) as error:
            raise Error(
                f"styled subtitles cannot be drawn: {cause(error)}; install libass"
            ) from error
        # The filter gives no alpha. What shows of the background tells it.
        alpha = 255 - (white[..., 1] - np.minimum(black[..., 1], white[..., 1]))
        edges = np.flatnonzero(np.diff(alpha.any(axis=1), prepend=False, append=False))
        overlays = []
        for top, bottom in edges.reshape(-1, 2).tolist():
            left, last = np.flatnonzero(alpha[top:bottom].any(axis=0))[[0, -1]].tolist()
            part = np.s_[top:bottom, left : last + 1]
            overlays.append(Overlay(np.dstack([black[part], alpha[part]]), left, top))
        return overlays

    def _graph(self, script: str, size: Size, stored: Size) -> av.filter.Graph:
        path, graph = self._folder / "script.ass", av.filter.Graph()
        path.write_text(self._with_known_fonts(script), "utf-8", "replace")
        source = graph.add_buffer(None, *size, av.VideoFormat("rgb24"), time_base=_MILLISECOND)
        options = {"filename": str(path), "fontsdir": str(self._folder / "fonts")}
        drawing = graph.add("ass", original_size="{}x{}".format(*stored), **options)
        graph.link_nodes(source, drawing, graph.add("buffersink")).configure()
        return graph

    def _with_known_fonts(self, script: str) -> str:
        """On Linux this libass finds none of the system's, and draws nothing for one it lacks."""
        if sys.platform in ("win32", "darwin"):
            return script
        letter = max(filter(str.isalpha, script.partition("\nDialogue:")[2]), default="a")
        stand_in = system_fonts.sized(system_fonts.font_name(letter), 24)
        family = stand_in.getname()[0] or ""
        if not (copy := self._folder / "fonts" / f"system {_plain(family)}").exists():
            path = stand_in.path
            copy.write_bytes(
                Path(path).read_bytes() if isinstance(path, str) else stand_in.font_bytes
            )

        def known(found: re.Match[str]) -> str:
            is_attached = _plain(found[2] or found[4] or "").startswith(tuple(self._families))
            return found[0] if is_attached else (found[1] or found[3]) + family

        return _FONT_NAME.sub(known, script)


def _filtered(graph: av.filter.Graph, size: Size, milliseconds: int, level: int) -> Bytes:
    frame = av.VideoFrame(*size, "rgb24")
    np.asarray(frame.planes[0]).fill(level)
    frame.pts, frame.time_base = milliseconds, _MILLISECOND
    graph.vpush(frame)
    return np.asarray(graph.vpull().to_ndarray(), np.uint8)


def _dialogue(event: Event) -> str:
    """A script's times are in hundredths of a second, so they are rounded outwards."""
    _, layer, rest = event.packet.replace("\n", r"\N").replace("\r", "").split(",", 2)
    return f"Dialogue: {layer},{_time(event.start // 10)},{_time(-(-event.end // 10))},{rest}\n"


def _time(hundredths: int) -> str:
    minutes, rest = divmod(hundredths, 6000)
    return f"{minutes // 60}:{minutes % 60:02}:{rest // 100:02}.{rest % 100:02}"


def _family(data: bytes) -> Iterator[str]:
    with contextlib.suppress(OSError):
        yield from filter(None, ImageFont.truetype(io.BytesIO(data)).getname()[:1])


def _plain(name: str) -> str:
    return re.sub(r"\W", "", name).lower()
