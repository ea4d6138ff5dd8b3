"""Times each stage of a frame on its own, in milliseconds. In playback they overlap."""

import statistics
import time
from collections.abc import Callable

import numpy as np

from ...base.arrays import Size
from ...pipeline.preparing import PreparedFrame
from ...renderers.composition import Composition
from ...renderers.gl.renderer import GlRenderer
from ...renderers.interface import Renderer
from ...scoring.loops import InMemory, Loop, as_new
from ...tonemapping import metering

_REPEATS = 2
_GPU_REPEATS = 3  # The median passes over a driver's first query, which may be junk.
_VIDEO_REPEATS = 24  # A decoder's threads work ahead, so only a long run shows their cost.
_ONE_PIXEL = np.array([[0, 0, 1, 1]], np.int32)


def loading(content: Loop) -> dict[str, float]:
    frame = content.read(0)
    metering.meter(frame)
    read = whole = 0.0
    if not isinstance(content, InMemory):
        repeats = _VIDEO_REPEATS if content.sequential else _REPEATS
        read, whole = (_mean_ms(each, repeats) for each in (content.read_bytes, content.read))
    meter = _mean_ms(lambda _: metering.meter(frame))
    return {"read_ms": read, "decode_ms": max(whole - read, 0.0), "meter_ms": meter}


def drawing(renderer: Renderer, prepared: PreparedFrame, size: Size) -> dict[str, float]:
    """`prepared` is the one that the renderer drew last, so it is uploaded already."""
    frame = prepared.frame
    composition = Composition.of(frame, prepared.tone_map, size)
    draw = _mean_ms(lambda _: renderer.draw(composition))
    if not isinstance(renderer, GlRenderer):
        return {"upload_ms": 0.0, "draw_ms": draw}
    gpu = 1000 * statistics.median(renderer.time_draw(composition) for _ in range(_GPU_REPEATS))
    # Reading one pixel back waits for an upload, and does little else.
    renderer.sample(frame, _ONE_PIXEL)()
    kept = _mean_ms(lambda _: renderer.sample(frame, _ONE_PIXEL)())
    upload = max(_mean_ms(lambda _: renderer.sample(as_new(frame), _ONE_PIXEL)()) - kept, 0.0)
    return {"upload_ms": upload, "draw_ms": draw, "gpu_ms": gpu}


def _mean_ms(work: Callable[[int], object], repeats: int = _REPEATS) -> float:
    start = time.perf_counter()
    for index in range(1, repeats + 1):
        work(index)
    return 1000 * (time.perf_counter() - start) / repeats
