"""Deinterlaces with FFmpeg's bwdif: one frame out for each frame in, at its first field's time."""

from av.filter import Graph
from av.video.frame import VideoFrame

from ....base.errors import FrameError
from .. import forks
from ..container.table import FrameTable
from ..conversion.planes import layout_for, planar
from .decoder import Decoder

_REACH = 2  # in indices: where each field has a packet, a picture has two
_MIN_SIDE = 16  # pixels: bwdif refuses planes of only a few rows or columns


class Deinterlacer:
    """Reads through one decoder. A result depends only on a picture and its two neighbours."""

    def __init__(self, decoder: Decoder, table: FrameTable, *, every_frame: bool) -> None:
        forks.never_free_in_child(self)  # A picture keeps the scaler that converted it.
        self._decoder, self._table, self._every_frame = decoder, table, every_frame
        self._nearby: dict[int, VideoFrame | None] = {}  # by index; None for a damaged one
        self._is_active = every_frame  # whether the last picture was deinterlaced
        self._bwdif: _Bwdif | None = None

    def picture(self, index: int) -> VideoFrame:
        reach = _REACH if self._is_active else 1
        self._nearby = {at: each for at, each in self._nearby.items() if abs(at - index) <= reach}
        if self._is_active:
            self._decoded(index - 1)  # First, because a decoder only goes forward.
        current = self._nearby.get(index) or self._decoder.picture(index, self._table)
        self._nearby[index] = current
        self._is_active = (self._every_frame or current.interlaced_frame) and _can_filter(current)
        if not self._is_active:
            self._bwdif = None
            return current
        before, after = (self._neighbour(current, index, step) for step in (-1, 1))
        if not (before and self._bwdif and self._bwdif.holds(before, current)):
            self._bwdif = _Bwdif(current)
            for picture in filter(None, (before, current)):
                self._bwdif.push(picture)
        result = self._bwdif.push(after or current)
        assert result
        return result

    def _neighbour(self, current: VideoFrame, index: int, step: int) -> VideoFrame | None:
        """None at either end, and where it is damaged or has another size or format."""
        other = self._decoded(index + step)
        if other and other.pts == current.pts:
            other = self._decoded(index + _REACH * step)
        return other if other and _shape(other) == _shape(current) else None

    def _decoded(self, index: int) -> VideoFrame | None:
        if index not in self._nearby and index >= 0 and self._table.wait_for(index):
            try:
                self._nearby[index] = self._decoder.picture(index, self._table)
            except FrameError:
                self._nearby[index] = None
        return self._nearby.get(index)


class _Bwdif:
    """Each picture pushed brings out the one before it, so play filters each only once."""

    def __init__(self, like: VideoFrame) -> None:
        forks.never_free_in_child(self)
        self._pushed: list[VideoFrame] = []  # the last two
        self._graph = Graph()
        source = self._graph.add(
            "buffer",
            video_size=f"{like.width}x{like.height}",
            pix_fmt=planar(like).format.name,
            time_base="1/25",  # Only the order of the pictures matters.
            colorspace=str(int(like.colorspace)),
            range=str(int(like.color_range)),
            pixel_aspect="0/1",
        )
        bwdif = self._graph.add("bwdif", "mode=send_frame:parity=auto:deint=all")
        self._graph.link_nodes(source, bwdif, self._graph.add("buffersink")).configure()

    def holds(self, before: VideoFrame, current: VideoFrame) -> bool:
        return self._pushed == [before, current]

    def push(self, picture: VideoFrame) -> VideoFrame | None:
        self._pushed = [*self._pushed[-1:], picture]
        self._graph.vpush(planar(picture))
        return self._graph.vpull() if len(self._pushed) > 1 else None


def _can_filter(picture: VideoFrame) -> bool:
    is_xyz = layout_for(picture.format.name).is_xyz  # Cinema has no fields.
    return min(picture.width, picture.height) >= _MIN_SIDE and not is_xyz


def _shape(picture: VideoFrame) -> tuple[object, ...]:
    tags = picture.colorspace, picture.color_range
    return picture.width, picture.height, picture.format.name, tags
