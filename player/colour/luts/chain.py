"""A colour transform as a chain of matrices, formulas, and tables that keep their own knots.

One 3D LUT for the whole would cut the corners of a steep curve, such as a gamma's near black.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from ...base.arrays import Floats
from .shader import Shader

# The kinds of link. Curves act on each channel alone. All tables but LOG_CURVES run from 0 to 1.
# The entry of a CLIP holds its least and its greatest value.
CURVES, LOG_CURVES, TETRAHEDRAL, TRILINEAR, CLIP = range(5)
# Formulas that mix channels. They are for the CPU, and OpenGL has a shader in their place.
# SURROUND multiplies by `max(Y, Y · mirror, least)^exponent`: its entries hold Y's three weights
# and then those figures. CALLED is the next of the chain's `calls`.
ACES_2, GLOW, RED_MODIFIER, SURROUND, CALLED = range(5, 10)
SHADER_NAME = "formulas"

# LOG_CURVES are indexed by the leading bits of `|x| + LOG_TOE` as a float, either way from 0.
LOG_TOE = 2.0**-20
LOG_SHIFT = 13  # 1024 knots a stop, as a half float has
LOG_KNOTS = 36 * 1024  # each way, up to 65,536
LOG_TOE_BITS = int(np.float32(LOG_TOE).view(np.int32))

WIDTH = 2048  # entries in a row of the texture that holds the tables
_LARGEST = 1e9  # so that no matrix overflows

Function = Callable[[Floats], Floats]  # of (n, 3) colours
Call = Callable[[memoryview], None]  # It changes float32 triples in place.


class UnsupportedError(Exception):
    """No chain can do what the transform does."""


class Link(NamedTuple):
    """A matrix, and then a table or a formula."""

    matrix: tuple[float, ...]  # three rows of three factors and an offset
    kind: int
    size: int  # knots along each axis
    start: int  # its first entry
    step: int  # entries from one channel's curve to the next, or 0 if they share one


@dataclass(frozen=True, eq=False)
class Chain:
    """The gain, each link in turn, and a clip to 0 to 1.

    A cube's entries are colours, with blue changing fastest. Curves have an entry for each knot
    of red, then of green, then of blue, unless they are alike: its value, and the rise to the next.
    """

    links: tuple[Link, ...]
    entries: Floats  # float32 (rows, WIDTH, 4)
    gain: float = 1.0
    calls: tuple[Call, ...] = ()
    shader: Shader | None = None  # It defines `vec4 SHADER_NAME(vec4)`,
    shaded: int = 0  # which does what this many links do, from the first.


class ChainBuilder:
    """Each method adds a step. Matrices that meet are merged, and so are functions."""

    def __init__(self) -> None:
        self._matrix = np.identity(4)
        self._functions: list[Function] = []
        self._links: list[Link] = []
        self._tables: list[Floats] = []
        self._calls: tuple[Call, ...] = ()
        self._shading: tuple[Shader | None, int] = None, 0

    def matrix(self, matrix: Floats, offset: Floats | float = 0.0) -> Self:
        self._tabulate_functions()
        step = np.identity(4)
        step[:3, :3], step[:3, 3] = matrix, offset
        self._matrix = step @ self._matrix
        return self

    def function(self, function: Function) -> Self:
        """It must act on each channel alone."""
        self._functions.append(function)
        return self

    def channels(self, functions: Sequence[Function]) -> Self:
        """A function for each channel."""
        return self.function(
            lambda rgb: np.stack([f(x) for f, x in zip(functions, rgb.T, strict=True)], -1)
        )

    def curves(self, values: Floats) -> Self:
        """From (N, 3) values."""
        self._tabulate_functions()
        return self._add_curves(CURVES, values)

    def cube(self, values: Floats, *, trilinear: bool = False) -> Self:
        """From (R, G, B, 3) values, indexed by red, green and blue."""
        self._tabulate_functions()
        sizes = np.array(values.shape[:3])
        if sizes.min() < 2:
            raise UnsupportedError
        if np.ptp(sizes):  # It fills a corner of a cube.
            gaps = [(0, gap) for gap in sizes.max() - sizes]
            self.curves(np.array([np.zeros(3), (sizes - 1) / (sizes.max() - 1)]))
            values = np.pad(values, [*gaps, (0, 0)], mode="edge")
        entries = np.zeros((len(values) ** 3, 4), np.float32)
        entries[:, :3] = _finite(values).reshape(-1, 3)
        return self._add(TRILINEAR if trilinear else TETRAHEDRAL, len(values), entries)

    def clip(self, least: float = 0.0, greatest: float = 1.0) -> Self:
        self._tabulate_functions()
        return self._add(CLIP, 1, np.array([[least, greatest, 0, 0]], np.float32))

    def formula(self, kind: int, figures: Floats | Sequence[float] = ()) -> Self:
        """The figures fill whole entries."""
        self._tabulate_functions()
        return self._add(kind, 0, np.reshape(figures, (-1, 4)).astype(np.float32))

    def call(self, call: Call) -> Self:
        self._calls += (call,)
        return self.formula(CALLED)

    @property
    def has_formulas(self) -> bool:
        return any(link.kind >= ACES_2 for link in self._links)

    def shaded_by(self, shader: Shader) -> Self:
        """It does all the steps so far."""
        self._finish()
        self._shading = shader, len(self._links)
        return self

    def sampled(self, function: Function, size: int) -> Self:
        """Any function from 0 to 1, as nearly as a cube of this size can follow it."""
        knots = np.linspace(0, 1, size, dtype=np.float32)
        colours = np.stack(np.meshgrid(knots, knots, knots, indexing="ij"), -1)
        return self.cube(function(colours.reshape(-1, 3)).reshape(colours.shape))

    def built(self) -> Chain:
        self._finish()
        padding = np.zeros((-sum(map(len, self._tables)) % WIDTH, 4), np.float32)
        entries = np.concatenate([*self._tables, padding]).reshape(-1, WIDTH, 4)
        return Chain(tuple(self._links), entries, 1.0, self._calls, *self._shading)

    def _finish(self) -> None:
        """Leaves no step outside a link, and an entry at least."""
        self._tabulate_functions()
        if not any(map(len, self._tables)) or (self._matrix != np.identity(4)).any():
            self.clip()

    def _tabulate_functions(self) -> None:
        functions, self._functions = self._functions, []
        if not functions:
            return
        values = knots = np.repeat(log_knots()[:, None], 3, axis=1)
        with np.errstate(all="ignore"):
            for function in functions:
                values = function(values)
        least, greatest = float(values[0, 0]), float(values[-1, 0])
        if np.allclose(values, knots.clip(least, greatest), rtol=2e-7, atol=0):
            is_open = np.isclose([least, greatest], knots[[0, -1], 0])
            self.clip(*np.where(is_open, (-_LARGEST, _LARGEST), (least, greatest)))
        else:
            self._add_curves(LOG_CURVES, values)

    def _add_curves(self, kind: int, values: Floats) -> Self:
        curves = _finite(values).T
        are_alike = bool((curves == curves[0]).all())  # One then takes less of the CPU's cache.
        entries = np.zeros((1 if are_alike else 3, len(values), 4), np.float32)
        entries[..., 0] = curves[: len(entries)]
        entries[:, :-1, 1] = np.diff(entries[..., 0])
        return self._add(kind, len(values), entries.reshape(-1, 4), 0 if are_alike else len(values))

    def _add(self, kind: int, size: int, entries: Floats, step: int = 0) -> Self:
        matrix = tuple(_finite(self._matrix[:3]).ravel().tolist())
        self._links.append(Link(matrix, kind, size, sum(map(len, self._tables)), step))
        self._tables.append(entries)
        self._matrix = np.identity(4)
        return self


def log_knots() -> Floats:
    bits = LOG_TOE_BITS + (np.arange(LOG_KNOTS + 1, dtype=np.int32) << LOG_SHIFT)
    above = bits.view(np.float32).astype(np.float64) - LOG_TOE
    return np.append(-above[:0:-1], above)


def _finite(values: Floats) -> Floats:
    finite: Floats = np.nan_to_num(values).clip(-_LARGEST, _LARGEST)
    return finite
