"""A colour transform as a chain of matrices and tables, each of which keeps its own knots.

One 3D LUT for the whole would cut the corners of a steep curve, such as a gamma's near black.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from ...base.arrays import Floats

# The kinds of table. Curves act on each channel alone. All but LOG_CURVES run from 0 to 1.
CURVES, LOG_CURVES, TETRAHEDRAL, TRILINEAR = range(4)

# LOG_CURVES are indexed by the leading bits of `|x| + LOG_TOE` as a float, either way from 0.
LOG_TOE = 2.0**-20
LOG_SHIFT = 13  # 1024 knots a stop, as a half float has
LOG_KNOTS = 36 * 1024  # each way, up to 65,536
LOG_TOE_BITS = int(np.float32(LOG_TOE).view(np.int32))

WIDTH = 2048  # entries in a row of the texture that holds the tables
_LARGEST = 1e9  # so that no matrix overflows

Function = Callable[[Floats], Floats]  # of (n, 3) colours


class UnsupportedError(Exception):
    """No chain can do what the transform does."""


class Link(NamedTuple):
    """A matrix, and then a table."""

    matrix: tuple[float, ...]  # three rows of three factors and an offset
    kind: int
    size: int  # knots along each axis
    start: int  # its first entry


@dataclass(frozen=True, eq=False)
class Chain:
    """The gain, each link in turn, and a clip to 0 to 1.

    A cube's entries are colours, with blue changing fastest. Curves have an entry for each knot
    of red, then of green, then of blue: its value, and the rise to the next.
    """

    links: tuple[Link, ...]
    entries: Floats  # float32 (rows, WIDTH, 4)
    gain: float = 1.0


class ChainBuilder:
    """Each method adds a step. Matrices that meet are merged, and so are functions."""

    def __init__(self) -> None:
        self._matrix = np.identity(4)
        self._functions: list[Function] = []
        self._links: list[Link] = []
        self._tables: list[Floats] = []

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

    def curves(self, values: Floats) -> Self:
        """From (N, 3) values."""
        self._tabulate_functions()
        return self._add_curves(CURVES, values)

    def cube(self, values: Floats, *, trilinear: bool = False) -> Self:
        """From (N, N, N, 3) values, indexed by red, green and blue."""
        self._tabulate_functions()
        entries = np.zeros((len(values) ** 3, 4), np.float32)
        entries[:, :3] = _finite(values).reshape(-1, 3)
        return self._add(TRILINEAR if trilinear else TETRAHEDRAL, len(values), entries)

    def sampled(self, function: Function, size: int) -> Self:
        """Any function from 0 to 1, as nearly as a cube of this size can follow it."""
        knots = np.linspace(0, 1, size, dtype=np.float32)
        colours = np.stack(np.meshgrid(knots, knots, knots, indexing="ij"), -1)
        return self.cube(function(colours.reshape(-1, 3)).reshape(colours.shape))

    def copy(self) -> Self:
        other = type(self)()
        other._matrix, other._functions = self._matrix, self._functions.copy()
        other._links, other._tables = self._links.copy(), self._tables.copy()
        return other

    def built(self) -> Chain:
        self._tabulate_functions()
        if not self._links or (self._matrix != np.identity(4)).any():
            self.curves(np.array([[0.0] * 3, [1.0] * 3]))
        padding = np.zeros((-sum(map(len, self._tables)) % WIDTH, 4), np.float32)
        entries = np.concatenate([*self._tables, padding])
        return Chain(tuple(self._links), entries.reshape(-1, WIDTH, 4))

    def _tabulate_functions(self) -> None:
        functions, self._functions = self._functions, []
        if not functions:
            return
        bits = LOG_TOE_BITS + (np.arange(LOG_KNOTS + 1, dtype=np.int32) << LOG_SHIFT)
        above = bits.view(np.float32).astype(np.float64) - LOG_TOE
        values: Floats = np.repeat(np.append(-above[:0:-1], above)[:, None], 3, axis=1)
        with np.errstate(all="ignore"):
            for function in functions:
                values = function(values)
        self._add_curves(LOG_CURVES, values)

    def _add_curves(self, kind: int, values: Floats) -> Self:
        entries = np.zeros((3, len(values), 4), np.float32)
        entries[..., 0] = _finite(values).T
        entries[:, :-1, 1] = np.diff(entries[..., 0])
        return self._add(kind, len(values), entries.reshape(-1, 4))

    def _add(self, kind: int, size: int, entries: Floats) -> Self:
        matrix = tuple(_finite(self._matrix[:3]).ravel().tolist())
        self._links.append(Link(matrix, kind, size, sum(map(len, self._tables))))
        self._tables.append(entries)
        self._matrix = np.identity(4)
        return self


def _finite(values: Floats) -> Floats:
    finite: Floats = np.nan_to_num(values).clip(-_LARGEST, _LARGEST)
    return finite
