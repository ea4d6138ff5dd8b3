"""Encodes a 3D LUT as a .cube file, or in the Academy's Common LUT Format."""

import hashlib
from collections.abc import Callable, Sequence
from html import escape
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..colour.interop import acescct_curve

_ACESCCT_BREAK = 2.0**-7  # Below it, that curve is straight.


class Shaper(NamedTuple):
    """A log encoding, whose codes run evenly from 0 to 1 between these stops."""

    low: float
    high: float

    def __str__(self) -> str:
        if self == ACESCCT:
            return "the ACEScct log curve"
        shift = f"{'+' if self.low < 0 else '-'} {abs(self.low):g}"
        return f"the log2 curve (log2(x) {shift}) / {self.high - self.low:g}"

    def decoded(self, codes: Floats) -> Floats:
        if self == ACESCCT:
            return acescct_curve(codes)
        return np.where(codes > 0, np.exp2(self.low + codes * (self.high - self.low)), 0)


ACESCCT = Shaper(-9.72, 7.8)


class ColourTable(NamedTuple):
    values: Floats  # (N, N, N, 3), indexed by blue, green and red
    title: str
    notes: Sequence[str]  # on the look
    takes: str  # in words
    gives: str
    shaper: Shaper | None = None  # between what it takes and the table


def encode(table: ColourTable, suffix: str) -> bytes:
    return _ENCODERS[suffix.lower()](table).encode()


def input_of(table: ColourTable, suffix: str) -> str:
    """What the file takes, in words. A .cube has no room for the shaper."""
    if table.shaper is None or suffix.lower() == ".clf":
        return table.takes
    return f"{table.shaper} of {table.takes}"


def _cube(table: ColourTable) -> str:
    notes = [*table.notes, f"Input: {input_of(table, '.cube')}", f"Output: {table.gives}"]
    title = _plain(table.title).replace('"', "'")
    head = [*(f"# {_plain(note)}" for note in notes), f'TITLE "{title}"']
    return "\n".join([*head, f"LUT_3D_SIZE {len(table.values)}", _rows(table.values)])


def _clf(table: ColourTable) -> str:
    size, rows = len(table.values), _rows(table.values.transpose(2, 1, 0, 3))
    depths = 'inBitDepth="32f" outBitDepth="32f"'
    identity = hashlib.sha256(rows.encode()).hexdigest()[:32]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<ProcessList compCLFversion="3.0" id="{identity}" name="{escape(_plain(table.title))}">',
        *(f"<Description>{escape(_plain(note))}</Description>" for note in table.notes),
        f"<InputDescriptor>{escape(_plain(table.takes))}</InputDescriptor>",
        f"<OutputDescriptor>{escape(_plain(table.gives))}</OutputDescriptor>",
    ]
    if shaper := table.shaper:
        stops, has_toe = shaper.high - shaper.low, shaper == ACESCCT
        toe = f' linSideBreak="{_ACESCCT_BREAK}"' if has_toe else ""
        lines += [
            f'<Log {depths} style="{"cameraLinToLog" if has_toe else "linToLog"}">',
            f"<Description>{shaper}</Description>",
            f'<LogParams base="2" logSideSlope="{1 / stops}" logSideOffset="{-shaper.low / stops}" '
            f'linSideSlope="1" linSideOffset="0"{toe}/>',
            "</Log>",
        ]
    lines += [
        f'<LUT3D {depths} interpolation="tetrahedral">',
        f'<Array dim="{size} {size} {size} 3">\n{rows}</Array>',
        "</LUT3D>",
        "</ProcessList>\n",
    ]
    return "\n".join(lines)


def _rows(values: Floats) -> str:
    return ("%.6f %.6f %.6f\n" * (values.size // 3)) % tuple(np.ravel(values).tolist())


def _plain(text: str) -> str:
    """One short line of ASCII, which every reader takes, whatever a file is called."""
    return "".join(each if " " <= each <= "~" else "?" for each in text)[:240]


_ENCODERS: dict[str, Callable[[ColourTable], str]] = {".cube": _cube, ".clf": _clf}
SUFFIXES = tuple(_ENCODERS)
