"""Follows the black bars in another program's textures, from a few of their rows and columns."""

import numpy as np

from ..base.arrays import Size
from ..model.bar_finding import find_bars
from ..model.bars import NO_BARS, Bars, Margins
from ..model.cropping import size_within
from ..model.frame import Float, Frame
from ..renderers.gl.gpu import Gpu, Inputs
from ..renderers.gl.readback import Readback, Readbacks

_LINES = 48  # rows, and as many columns
_PERIOD = 8  # frames between looks. Bars seldom change, and metering skips new ones roughly.


class BarWatch:
    def __init__(self, gpu: Gpu) -> None:
        self._gpu, self._readbacks = gpu, Readbacks(gpu, "bars", ring=2)
        self.reset()

    def reset(self) -> None:
        self._bars, self._size, self._frames = NO_BARS, (0, 0), 0
        self._pending: tuple[Readback, Readback] | None = None

    def bars(self, light: Inputs, size: Size, *, wait: bool) -> Bars:
        """Call it once a frame. They are an earlier frame's, unless it may `wait` for the GPU."""
        self._collect()
        if wait or not self._frames % _PERIOD:
            columns = self._start("columns", light, size, (_LINES, size[1]))
            self._pending = columns, self._start("rows", light, size, (size[0], _LINES))
            self._size = size
        self._frames += 1
        if wait:
            self._collect()
        return self._bars

    def _start(self, name: str, light: Inputs, size: Size, sampled: Size) -> Readback:
        target = self._gpu.target(f"bar {name}", sampled, 1, "f4")
        lines = _part(light, (0, 0), (size[0] / sampled[0], size[1] / sampled[1]))
        lines |= Inputs(uniforms={"peak": np.inf})
        self._gpu.draw("luminance.frag", lines, target, (0, 0, *sampled))
        return self._readbacks.start(target)

    def _collect(self) -> None:
        if self._pending:
            (_, top, _, bottom), (left, _, right, _) = map(_margins, self._pending)
            self._bars, self._pending = Bars.of((left, top, right, bottom), self._size), None


def between(bars: Bars, light: Inputs, size: Size) -> tuple[Inputs, Size]:
    """The picture alone, as if it were the whole texture."""
    margins = bars.margins(size)
    return _part(light, margins[:2], (1.0, 1.0)), size_within(size, margins)


def _part(light: Inputs, corner: Size, step: tuple[float, float]) -> Inputs:
    uniforms = {"part_corner": corner, "part_step": step}
    return light | Inputs({"PIXELS": "pixels/part.glsl"}, uniforms)


def _margins(lines: Readback) -> Margins:
    luminance = lines.collect()
    return find_bars(Frame(Float(np.broadcast_to(luminance, (*luminance.shape[:2], 3)))))
