"""Each picture's pixel aspect ratio, which a broadcast changes between programmes.

PyAV exposes only the decoder's, and that runs several pictures ahead. FFmpeg's filters see the
picture's own, so one scales a corner of it to as many pixels across and down as the ratio's terms.
"""

import threading

import av
from av.filter import Graph
from av.video.frame import VideoFrame

from ....base.errors import log

# The least whole number that the ratio multiplies to a whole number, up to 1000.
_DENOMINATOR = (
    "(st(0,1);while(gt(abs(sar*ld(0)-round(sar*ld(0))),1e-6)*lt(ld(0),1000)*lt(sar*ld(0),1000),"
    "st(0,ld(0)+1));ld(0))"
)
_FILTERS = (
    ("crop", "w='min(iw,8)':h='min(ih,8)':x=0:y=0"),
    # The scaler refuses some colour tags.
    ("setparams", "colorspace=unknown:color_primaries=unknown:color_trc=unknown:field_mode=prog"),
    ("scale", f"eval=frame:flags=neighbor:w='round(sar*{_DENOMINATOR})':h='{_DENOMINATOR}'"),
    ("buffersink", None),
)


class AspectReader:
    """Any thread may call it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._graph: Graph | None = None
        self._kind: tuple[int, int, str] | None = None

    def read(self, picture: VideoFrame) -> float | None:
        """A pixel's width over its height: 1 if the stream has none, None if it is unreadable."""
        kind = picture.width, picture.height, picture.format.name
        with self._lock:
            try:
                if self._graph is None or kind != self._kind:
                    self._graph, self._kind = _graph(*kind), kind
                self._graph.push(picture)
                ratio = self._graph.pull()
            except av.FFmpegError:
                log.debug("cannot read a picture's pixel aspect", exc_info=True)
                self._graph = None
                return None
        assert isinstance(ratio, VideoFrame)
        return ratio.width / ratio.height


def _graph(width: int, height: int, pixel_format: str) -> Graph:
    graph = Graph()
    graph.threads = 1
    source = f"video_size={width}x{height}:pix_fmt={pixel_format}:time_base=1/1:pixel_aspect=1/1"
    graph.link_nodes(graph.add("buffer", source), *(graph.add(*each) for each in _FILTERS))
    graph.configure()
    return graph
