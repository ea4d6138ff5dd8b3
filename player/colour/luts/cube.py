"""The .cube format, in Adobe's dialect, Resolve's, and the mixtures of them that programs write."""

import io
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import PyOpenColorIO as Ocio

from ...base import notices
from ...base.arrays import Floats
from ...base.errors import Error

_SIZE = re.compile(rb"\nLUT_[13]D_SIZE\b", re.IGNORECASE)
_COMMENT = re.compile(rb"#.*")
_KEYWORD_LINE = re.compile(rb"\n([^-+.\d\n].*)")
_LARGEST = {1: 300_000, 3: 129}  # by dimensions: what OpenColorIO takes
_NUMBERS_AFTER = {
    "LUT_1D_SIZE": 1, "LUT_3D_SIZE": 1, "LUT_1D_INPUT_RANGE": 2, "LUT_3D_INPUT_RANGE": 2,
    "DOMAIN_MIN": 3, "DOMAIN_MAX": 3, "LUT_IN_VIDEO_RANGE": 0, "LUT_OUT_VIDEO_RANGE": 0,
}  # fmt: skip
_VIDEO_BLACK, _VIDEO_SPAN = 64 / 1023, 876 / 1023


@dataclass
class Table:
    dimensions: int
    size: int
    rows: Floats  # Red changes fastest.
    domain: Floats  # the lowest and the highest input of each channel: (2, 3)


@dataclass(frozen=True)
class Cube:
    tables: list[Table]  # 1D, 3D, or one and then the other
    rows_text: bytes | None  # None where the file's own numbers no longer hold

    def transform(self) -> Any:
        steps = []
        for table in self.tables:
            low, high = table.domain
            matrix, offset = np.diag([*1 / (high - low), 1]), [*-low / (high - low), 0]
            steps.append(Ocio.MatrixTransform(matrix.ravel().tolist(), offset))
            if table.dimensions == 1:
                lut, values = Ocio.Lut1DTransform(), table.rows
            else:
                lut = Ocio.Lut3DTransform()
                values = table.rows.reshape(*[table.size] * 3, 3).transpose(2, 1, 0, 3)
            lut.setData(values.astype(np.float32).ravel())
            lut.setInterpolation(Ocio.INTERP_BEST)
            steps.append(lut)
        return Ocio.GroupTransform(steps)

    def text(self) -> bytes:
        """In one pure dialect, for OpenColorIO to read."""
        lines = []
        for table in self.tables:
            (low, high), kind = table.domain.tolist(), f"LUT_{table.dimensions}D"
            lines.append(f"{kind}_SIZE {table.size}")
            if len(self.tables) > 1:
                lines.append(f"{kind}_INPUT_RANGE {low[0]} {high[0]}")
            else:
                lines += ["DOMAIN_MIN {} {} {}".format(*low), "DOMAIN_MAX {} {} {}".format(*high)]
        if self.rows_text is None:
            rows = (row for table in self.tables for row in table.rows.tolist())
            lines += ["{:.9g} {:.9g} {:.9g}".format(*row) for row in rows]
        return "\n".join(lines).encode() + (self.rows_text or b"\n")


def read_cube(tidy: bytes, name: str) -> Cube | None:
    """From `tidy_lut`'s text. None if it is in another format."""
    if tidy.startswith((b"<", b"CSPLUT")) or not _SIZE.search(tidy := b"\n" + tidy):
        return None
    pieces = _KEYWORD_LINE.split(_COMMENT.sub(b"", tidy))
    rows_text = b"".join(pieces[::2])
    try:
        keywords, unknown = _keywords(pieces[1::2])
        tables = _tables(keywords, _rows(rows_text))
    except ValueError as error:
        raise Error(f"{name}: it is damaged: {error}; copy or save it again") from error
    if unknown:
        notices.warn(f"its line {unknown[0][:40]!r} is not understood, so it is ignored", name)
    # Resolve's flags: the table was made for signals with black at 64 and white at 940.
    if "LUT_IN_VIDEO_RANGE" in keywords:
        tables[0].domain = (tables[0].domain - _VIDEO_BLACK) / _VIDEO_SPAN
    if "LUT_OUT_VIDEO_RANGE" in keywords:
        tables[-1].rows = (tables[-1].rows - _VIDEO_BLACK) / _VIDEO_SPAN
        return Cube(tables, None)
    return Cube(tables, rows_text)


def _keywords(lines: list[bytes]) -> tuple[dict[str, list[float]], list[str]]:
    """The numbers after each known keyword, and the lines that have none."""
    keywords: dict[str, list[float]] = {}
    unknown = []
    for line in (each.decode(errors="replace") for each in lines):
        word, _, rest = line.upper().partition(" ")
        if word not in _NUMBERS_AFTER:
            unknown += [] if word.startswith("TITLE") else [line]
            continue
        try:
            numbers = [float(each) for each in rest.split()]
        except ValueError:
            numbers = [np.nan]
        if len(numbers) != _NUMBERS_AFTER[word] or not (np.abs(numbers) < 1e30).all():
            raise ValueError(f"its line {line[:40]!r} needs {_NUMBERS_AFTER[word]} numbers")
        if keywords.setdefault(word, numbers) != numbers:
            raise ValueError(f"it gives {word} twice")
    return keywords, unknown


def _rows(text: bytes) -> Floats:
    if not text.strip():
        return np.empty((0, 3), np.float32)
    try:
        rows = np.loadtxt(io.BytesIO(text), np.float32, ndmin=2, encoding="latin-1")
        if rows.shape[1] == 3 and np.isfinite(rows).all():
            return rows
    except ValueError:
        pass
    raise ValueError("a row of its table is not three numbers")


def _tables(keywords: dict[str, list[float]], rows: Floats) -> list[Table]:
    sizes = {n: keywords[key][0] for n in _LARGEST if (key := f"LUT_{n}D_SIZE") in keywords}
    for dimensions, size in sizes.items():
        if size % 1 or not 2 <= size <= _LARGEST[dimensions]:
            raise ValueError(f"its size, {size:g}, is not from 2 to {_LARGEST[dimensions]}")
    counts = [int(size) ** dimensions for dimensions, size in sizes.items()]
    if not sizes or len(rows) != sum(counts):
        raise ValueError(f"it has {len(rows):,} rows, and its size asks for {sum(counts):,}")
    ranges = {n: keywords.get(f"LUT_{n}D_INPUT_RANGE") for n in _LARGEST}
    if len(sizes) == 1:  # Some versions of LUTCalc name the other kind of table.
        ranges = {n: ranges[n] or ranges[1] or ranges[3] for n in sizes}
    tables: list[Table] = []
    for (dimensions, size), own in zip(sizes.items(), np.split(rows, counts[:1]), strict=False):
        low, high = ([each] * 3 for each in ranges[dimensions] or (0.0, 1.0))
        if not tables:
            low, high = keywords.get("DOMAIN_MIN", low), keywords.get("DOMAIN_MAX", high)
        domain = np.array([low, high])
        if (domain[1] - domain[0] < 1e-9).any():
            raise ValueError("its input range is empty")
        if len(sizes) > 1 and np.ptp(domain, axis=1).any():
            raise ValueError("it has a shaper, and another input range for each channel")
        tables.append(Table(dimensions, int(size), own, domain))
    return tables
