"""Keeps interlaced pictures flagged as such, so that a player takes their fields apart."""

from pathlib import Path
from typing import NamedTuple, Self

from av.filter import Graph
from av.video.frame import VideoFrame

from ...base import notices
from ...base.arrays import Size
from ...base.setting import option
from .codecs import ExportCodec, Options


class Fields(NamedTuple):
    source: Path
    top_first: bool
    has_own_chroma: bool  # Each row has. 4:2:0 is read, and so best written, as if progressive.

    @property
    def order(self) -> str:
        return "tff" if self.top_first else "bff"

    def options_for(self, codec: ExportCodec) -> Options:
        options = {"flags": "+ildct+ilme", "field_order": "tb" if self.top_first else "bt"}
        # x264 would mark the pictures in its look-ahead as top first, whatever their flags.
        return options | ({"x264-params": f"{self.order}=1"} if codec.encoder == "libx264" else {})

    def kept_by(self, codec: ExportCodec, size: Size) -> Self | None:
        """None, with a notice, if they cannot be."""
        if not codec.holds_fields:
            warn_of_combing(self.source, "this codec cannot say so")
        elif size[1] % (4 if "420" in codec.formats[0] else 2):
            warn_of_combing(self.source, f"this codec cannot hold fields in {size[1]} rows")
        else:
            return self
        return None


def warn_of_combing(source: Path, why: str) -> None:
    remedy = f"use {option('deinterlace', 'auto')}"
    notices.warn(f"it is interlaced, and {why}, so motion will look combed; {remedy}", source)


class FieldMarker:
    """Encoders go by each picture's flags, which only a filter can set."""

    def __init__(self, fields: Fields) -> None:
        self._order = fields.order
        self._graph: Graph | None = None

    def marked(self, picture: VideoFrame) -> VideoFrame:
        self._graph = self._graph or _graph(picture, "setfield", self._order)
        self._graph.vpush(picture)
        return self._graph.vpull()


def is_top_first(picture: VideoFrame) -> bool:
    """Only a filter can read that flag. Containers disagree on what their own means."""
    graph = _graph(picture, "select", "eq(interlace_type,TOPFIRST)")
    graph.vpush(picture)
    try:
        graph.vpull()
    except BlockingIOError:
        return False
    return True


def _graph(like: VideoFrame, name: str, arguments: str) -> Graph:
    graph = Graph()
    source = graph.add(
        "buffer",
        video_size=f"{like.width}x{like.height}",
        pix_fmt=like.format.name,
        time_base="1/25",  # No filter here reads the times.
        pixel_aspect="0/1",
    )
    graph.link_nodes(source, graph.add(name, arguments), graph.add("buffersink")).configure()
    return graph
