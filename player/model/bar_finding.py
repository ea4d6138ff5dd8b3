"""Finds a frame's black bars, from a few thousand of its pixels.

Darkness alone makes no bar, or the metering of a night scene would jump from frame to frame. A bar
is even, nearly black, and ends at a straight edge. Levels are in codes of an 8-bit signal.
"""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Floats
from .bars import Margins
from .cropping import cropped
from .frame import Frame, Planar

_BLACK = 10.0  # the most that a bar lies above black
_DIMMEST_GREY: float = (_BLACK / 255) ** 2.4  # the same in light, as a share of white
_NOISE = 4.0  # the most that half of a line strays from its bar's level
_EVEN = 2.5  # the greatest ratio of light along a bar that is as bright as its picture
_SPECK = 20.0  # A pixel that strays further is something in the bar, such as a subtitle.
_FAINT, _CLEAR, _STARK = 0.02, 2.0, 12.0  # heights of an edge
_WIDEST = 0.39  # of the frame, for each bar: a scope film on an upright phone
_WIDEST_ALONE = 0.25  # with no like bar across from it
_SMALLEST = 32  # pixels each way, in a frame with bars
_POINTS = 48  # read along each line
_CLOSE_POINTS, _BAND = 400, 32  # along each line, and lines at a time, where nothing may be missed
_STRIDES = 48  # across the frame, in the search for an edge
RINGING = 8  # lines: a codec smears an edge about this far
_SOFT = 4  # lines
_LUMA_FIRST = np.array([1, 0.25, 0.25], np.float32)
_ALIKE = np.full(3, 0.5, np.float32)


class _Signal(NamedTuple):
    at: Callable[[Array, Array], Floats]  # (rows, columns), broadcast, with 3 channels added last
    weights: Floats  # of each channel, in a difference
    above_black: Callable[[Floats], Floats]  # of the brightest of red, green and blue


class _Edge(NamedTuple):
    depth: int  # lines from the frame's border
    height: float


class _Side(NamedTuple):
    edges: tuple[_Edge, ...] = ()  # from the innermost
    clean: int = 0  # lines, give or take a stride, with nothing in them


def find_bars(frame: Frame) -> Margins:
    """They may have a subtitle or a logo in them."""
    if not any(outer := _outer_bars(frame)):
        return outer
    # A picture with bars of its own may have been given more, of another black.
    left, top, right, bottom = np.add(outer, _outer_bars(cropped(frame, outer))).tolist()
    is_slim = 2 * max(left, right) < frame.size[0] and 2 * max(top, bottom) < frame.size[1]
    return (left, top, right, bottom) if is_slim else outer


def _outer_bars(frame: Frame) -> Margins:
    width, height = frame.size
    if min(width, height) < _SMALLEST or _is_plainly_lit(frame):
        return 0, 0, 0, 0
    signal = _signal(frame)
    dark = signal.above_black(signal.at(*_border(width, height))) <= _BLACK
    is_dark = (2 * dark.sum(axis=1) > dark.shape[1]).tolist()

    def pair(axis: int, others: tuple[int, int]) -> tuple[int, int]:
        """At both ends of one axis, between the bars of the other."""
        length, span = frame.size[axis], frame.size[1 - axis] - sum(others)
        if not any(is_dark[axis::2]):
            return 0, 0
        points = others[0] + np.arange(1, 2 * _POINTS, 2) * span // (2 * _POINTS)

        def read(lines: Array, end: int) -> Floats:
            lines = (length - 1 - lines if end else lines)[:, None]
            return signal.at(lines, points) if axis else signal.at(points, lines)

        near, far = (
            _side(functools.partial(read, end=end), signal, length) if is_bar else _Side()
            for end, is_bar in enumerate(is_dark[axis::2])
        )
        return _bars(near, far, length)

    down = pair(1, (0, 0))
    across = pair(0, down)
    if any(across):  # Its bars hid part of the other edges.
        down = max(pair(1, across), down, key=any)
    return across[0], down[0], across[1], down[1]


def _is_plainly_lit(frame: Frame) -> bool:
    """On every side, by its green alone. On so few codes, Python is quicker than NumPy."""
    pixels = frame.pixels
    if not isinstance(pixels, Planar) or pixels.eotf == "linear":
        return False
    (luma, blue, red), (across, down) = pixels.planes, pixels.subsampling
    of_luma, of_blue, of_red, black = pixels.to_signal[1].tolist()
    for rows, columns in zip(*(each.tolist() for each in _border(*frame.size)), strict=True):
        for y, x in zip(rows[::2], columns[::2], strict=True):  # These are over half of them.
            at = y // down, x // across
            green = of_luma * luma.item(y, x) + of_blue * blue.item(at) + of_red * red.item(at)
            if 255 * (green + black) <= _BLACK:
                return False
    return True


def dark_margins(frame: Frame) -> Margins:
    """How far in from each side there is nothing to see, whether that is a bar or a dark scene."""
    signal = _signal(frame, least_white=1.0)

    def depth(side: int) -> int:
        length, span = frame.size[side % 2], frame.size[1 - side % 2]
        points = np.arange(0, span, max(span // _CLOSE_POINTS, 1))
        for first in range(0, length // 2, _BAND):
            lines = np.arange(first, min(first + _BAND, length))[:, None]
            lines = length - 1 - lines if side > 1 else lines
            found = signal.at(lines, points) if side % 2 else signal.at(points, lines)
            levels = signal.above_black(found)
            is_lit = (levels.mean(axis=1) > _BLACK) | (levels.max(axis=1) > _BLACK + _SPECK)
            if is_lit.any():
                return min(first + int(is_lit.argmax()), (length - 1) // 2)
        return (length - 1) // 2

    return depth(0), depth(1), depth(2), depth(3)


@functools.lru_cache(maxsize=8)
def _border(width: int, height: int) -> tuple[Array, Array]:
    """The rows and columns of a few pixels on each side, in the order of `Margins`."""
    shares, first = np.arange(1, 18, 2), np.zeros(9, np.intp)
    x, y = shares * width // 18, shares * height // 18
    return np.array([y, first, y, first + height - 1]), np.array([first, x, first + width - 1, x])


def _signal(frame: Frame, least_white: float = 1e-30) -> _Signal:
    pixels = frame.pixels
    if not isinstance(pixels, Planar):
        return _of_light(frame, pixels.linear, least_white)
    (luma, blue, red), (across, down) = pixels.planes, pixels.subsampling
    matrix, black = pixels.to_signal[:, :3].T, pixels.to_signal[:, 3]

    def codes(rows: Array, columns: Array) -> Floats:
        first, chroma = luma[rows, columns], (rows // down, columns // across)
        found = np.empty((*first.shape, 3), np.float32)
        found[..., 0], found[..., 1], found[..., 2] = first, blue[chroma], red[chroma]
        return found

    if pixels.eotf == "linear":
        return _of_light(frame, lambda y, x: codes(y, x) @ matrix + black, least_white)
    weights = (_LUMA_FIRST if matrix[0, 1] else _ALIKE) * np.float32(255 * matrix[0, 0])
    return _Signal(codes, weights, lambda found: 255 * (found @ matrix + black).max(axis=-1))


def _of_light(frame: Frame, light: Callable[[Array, Array], Floats], least_white: float) -> _Signal:
    """Light has no unit, so white is set by the middle of the picture."""
    shares, (width, height) = np.arange(4, 13), frame.size
    middle = np.fmax(light(shares[:, None] * height // 16, shares * width // 16), 0).max(axis=-1)
    bright = float(np.sort(middle, axis=None)[-middle.size // 10])
    white = min(max(8 * bright, least_white), 1e30)
    if white < 1:
        white = max(white, _white_for_bars(light(*_border(width, height))))

    def codes(rows: Array, columns: Array) -> Floats:
        shown = np.minimum(np.fmax(light(rows, columns), 0), white) / white
        return 255 * shown ** (1 / 2.4)

    return _Signal(codes, _ALIKE, lambda found: found.max(axis=-1))


def _white_for_bars(border: Floats) -> float:
    """A dark picture may be no brighter than its bars. This white makes them nearly black.

    It is 0 unless two opposite sides are even and alike, and nearly black beside a white of 1.
    """
    sides = np.sort(border.max(axis=-1)).tolist()
    white = 0.0
    for one, other in sides[0::2], sides[1::2]:
        # These leave out the two darkest and the two brightest points of each side.
        least, most = min(one[2], other[2]), max(one[-3], other[-3])
        if most < min(_EVEN * least, _DIMMEST_GREY):
            white = max(white, 4 * most / _DIMMEST_GREY)
    return white


def _side(read: Callable[[Array], Floats], signal: _Signal, length: int) -> _Side:
    """Strides in from the border, and looks line by line only where something changes."""
    stride, widest = max(length // _STRIDES, 1), int(length * _WIDEST)
    coarse = read(np.arange(0, widest + 2 * stride, stride))
    level = _median(coarse[0].T)
    strays = np.abs(coarse - level) @ signal.weights
    usual = _median(strays).tolist()
    specks = strays.max(axis=1) > _SPECK
    clean = int(specks.argmax()) * stride if specks.any() else widest
    edges, most = list[_Edge](), usual[0]
    for index, now in enumerate(usual[1:], 1):
        if most > _NOISE:
            break
        if now > min(2 * most + _FAINT, _NOISE):
            first = (index - 1) * stride
            lines = np.arange(first, index * stride + RINGING + 1)
            edges.append(_step(np.abs(read(lines) - level) @ signal.weights, first))
        most = max(most, now)
    if _FAINT < usual[0] <= _NOISE and not any(edge.height > _CLEAR for edge in edges):
        edges.append(_end_of_noise(read, stride, widest))
    found = (edge for edge in edges if edge.height > _FAINT and 1 < edge.depth <= widest)
    return _Side(tuple(sorted(found, reverse=True)), clean)


def _step(strays: Floats, first: int) -> _Edge:
    """The line where most points step at once. A curve's points step on different lines."""
    before, after = strays[:-1], strays[1:]
    heights, usual = _median(after - 2 * before), _median(strays)
    heights[np.maximum.accumulate(usual[:-1]) > 2 * _NOISE] = 0
    line = foot = int(heights.argmax()) + 1
    # Scaling softens an edge, and its half-lit lines are many stops darker than the picture.
    while line < min(foot + _SOFT, len(usual) - 1) and usual[line + 1] > 1.5 * usual[line]:
        line += 1
    return _Edge(first + line, float(heights[foot - 1]))


def _end_of_noise(read: Callable[[Array], Floats], stride: int, widest: int) -> _Edge:
    """Where a noisy bar meets a picture that is as dark, but smooth."""

    def roughness(lines: Array) -> Floats:
        """Of the calmer two thirds of each line."""
        steps = np.sort(np.abs(read(lines + 1) - read(lines))[..., 0])
        calmer: Floats = steps[:, : 2 * _POINTS // 3].mean(axis=1)
        return calmer

    rough = roughness(np.arange(0, widest + stride, stride))
    is_calm = 3 * rough < np.cumsum(rough) / np.arange(1, len(rough) + 1)
    index = int(is_calm.argmax())
    if not index or rough[0] <= 2 * rough[index]:
        return _Edge(0, 0)
    lines, noise = np.arange((index - 1) * stride, index * stride + 2), rough[:index].mean()
    last = int(np.cumsum(roughness(lines) - (noise + rough[index]) / 2.5).argmax())
    return _Edge(int(lines[last]) + 1, _CLEAR / 2)


def _bars(near: _Side, far: _Side, length: int) -> tuple[int, int]:
    """The less that the two sides agree, the plainer an edge must be."""
    slack = 2 + length // 100

    def is_clean(side: _Side, depth: int) -> bool:
        return side.clean + RINGING >= depth

    found = [(0, 0)]
    for one in near.edges:
        for other in far.edges:
            are_clean = is_clean(near, one.depth) and is_clean(far, other.depth)
            is_clear = min(one.height, other.height) > _CLEAR
            if abs(one.depth - other.depth) <= slack and (are_clean or is_clear):
                found.append((one.depth, other.depth))
    # The picture may be as dark as its bar along one of the two edges.
    for depth, height in (*near.edges, *far.edges):
        is_new = all(abs(depth - each[0]) > slack for each in found[1:])
        is_mirrored = near.clean and far.clean and is_clean(near, depth) and is_clean(far, depth)
        if is_new and is_mirrored and height > _CLEAR:
            found.append((depth, depth))

    def alone(side: _Side) -> int:
        stark = (depth for depth, height in side.edges if height > _STARK and is_clean(side, depth))
        return next((depth for depth in stark if depth <= length * _WIDEST_ALONE), 0)

    best = max(found, key=sum)
    off_centre = alone(near), alone(far)
    is_whole = all(off_centre) or not any(best)
    return off_centre if is_whole and sum(off_centre) > sum(best) else best


def _median(values: Floats) -> Floats:
    """Along the last axis, and several times quicker than NumPy's on so few values."""
    return np.sort(values)[..., values.shape[-1] // 2]
