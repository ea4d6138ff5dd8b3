"""The GPU's own time, from timer queries. Reading one waits for the GPU, so play uses none."""

from collections.abc import Callable
from ctypes import byref, c_uint, c_uint64

from .gpu import Gpu

_TIME_ELAPSED, _TIMESTAMP, _QUERY_RESULT = 0x88BF, 0x8E28, 0x8866


def gpu_seconds(gpu: Gpu, work: Callable[[], None]) -> float:
    """How long the GPU takes over the commands that `work` issues."""
    gl, queries = gpu.raw, (c_uint * 2)()
    gl.GenQueries(2, queries)
    try:
        if gpu.software:
            # llvmpipe's elapsed time is that of its last tile. So take two timestamps, and keep
            # the first out of the batch of tiles.
            gl.QueryCounter(queries[0], _TIMESTAMP)
            start = _seconds(gpu, queries[0])
            work()
            gl.QueryCounter(queries[1], _TIMESTAMP)
            return max(_seconds(gpu, queries[1]) - start, 0.0)
        gl.BeginQuery(_TIME_ELAPSED, queries[0])  # macOS has no timestamps.
        try:
            work()
        finally:
            gl.EndQuery(_TIME_ELAPSED)
        return _seconds(gpu, queries[0])
    finally:
        gl.DeleteQueries(2, queries)


def _seconds(gpu: Gpu, query: int) -> float:
    nanoseconds = c_uint64()
    gpu.raw.GetQueryObjectui64v(query, _QUERY_RESULT, byref(nanoseconds))
    return nanoseconds.value / 1e9
