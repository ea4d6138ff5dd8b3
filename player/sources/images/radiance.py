"""Radiance images: RGBE and XYZE, which stay packed at four bytes a pixel."""

import math
import re
from typing import BinaryIO

import numpy as np

from ...base.arrays import Bytes, Floats
from ...colour import gamuts
from ...colour.gamuts import Primaries
from ...colour.tags import ColourTags, unfollowed
from ...model.frame import Frame, Rgbe
from ...model.input_options import InputOptions
from .. import buffers, limits
from ..limits import DecodeError
from .image import Format, StoredImage, as_frame_error

EFFICACY = 179.0  # lumens a watt: the cd/m² of the value 1.0

# An empty line ends the header, and the size follows: the slower axis, then the faster.
_SIZE_LINE = re.compile(
    rb"(?:\A|\n)\r?\n[ \t]*([-+])([XY])[ \t]*(\d{1,18})[ \t]+([-+])([XY])[ \t]*(\d{1,18})[ \t\r]*\n"
)
_HEADER_MARKERS = re.compile(rb"#\?(?:RADIANCE|RGBE)|[^\0]*?^FORMAT= *32-bit_rle_", re.MULTILINE)


def decode(data: bytes, name: str, options: InputOptions) -> Frame:
    """A whole file's bytes as a frame. `name` is for the FrameError that bad bytes raise."""
    with as_frame_error(name):
        return _parse(data).interpret(FORMAT.name, options)[0]


def encode(frame: Frame) -> bytes:
    """A run-length encoded file. RGBE pixels go in unchanged, with their matrix in the header."""
    from . import _rgbe

    if isinstance(frame.pixels, Rgbe):
        pixels, settings = frame.pixels.data, _settings_for(frame.matrix)
    else:
        pixels, settings = to_rgbe(frame.rgb()), []
    if frame.pixel_aspect != 1:
        settings.append(f"PIXASPECT={1 / frame.pixel_aspect!r}")
    width, height = frame.size
    lines = ["#?RADIANCE", *settings, "FORMAT=32-bit_rle_rgbe", "", f"-Y {height} +X {width}", ""]
    if _rgbe.MIN_WIDTH <= width <= _rgbe.MAX_WIDTH:
        pixels = _rgbe.encode(pixels)
    return "\n".join(lines).encode() + pixels.tobytes()


def to_rgbe(rgb: Floats) -> Bytes:
    """The nearest RGBE pixels. NaN and negative values become 0, and +Inf the largest there is."""
    from . import _rgbe

    with np.errstate(over="ignore"):
        values = np.ascontiguousarray(rgb, np.float32)
    return _rgbe.pack(values.reshape(-1)).view(np.uint8).reshape(*rgb.shape[:2], 4)


def _recognises(head: bytes) -> bool:
    size_line = _SIZE_LINE.search(head)
    return bool(_HEADER_MARKERS.match(head) or (size_line and 0 not in head[: size_line.end()]))


def _read(file: BinaryIO, _: InputOptions) -> StoredImage:
    return _parse(buffers.contents(file))


def _parse(data: bytes | memoryview) -> StoredImage:
    size_line = _SIZE_LINE.search(data, 0, limits.MAX_HEADER)
    if not size_line:
        if len(data) > limits.MAX_HEADER and b"\n\n" not in bytes(data[: limits.MAX_HEADER]):
            raise DecodeError(limits.HEADER_TOO_LONG)
        raise DecodeError("its header is cut short or damaged: there is no size line")
    header = str(data[: size_line.start()], "latin-1")
    kind = (_values(header, "FORMAT") or ["32-bit_rle_rgbe"])[-1]
    if kind not in ("32-bit_rle_rgbe", "32-bit_rle_xyze"):
        raise DecodeError(
            f"its FORMAT is {kind[:40]!r}, which cannot be read; save it as RGBE or XYZE"
        )
    xyz = kind.endswith("xyze")
    scale = _product(header, "EXPOSURE", 1)[0] * (EFFICACY if xyz else 1)
    divisors = [scale * correction for correction in _product(header, "COLORCORR", 3)]
    if not all(1e-38 < divisor < 1e38 for divisor in divisors):
        raise DecodeError("its EXPOSURE and COLORCORR lines multiply to an impossible scale")
    primaries = gamuts.PRIMARIES["xyz"] if xyz else _primaries(header)
    tags, gamma = ColourTags(primaries=primaries), (_values(header, "GAMMA") or ["1"])[-1]
    if not re.fullmatch(r"[01]([.,]0*)?", gamma):
        tags = unfollowed(f"its GAMMA of {gamma[:20]} is no part of the format", primaries)
    return StoredImage(
        Rgbe(_upright_pixels(data, size_line)),
        "XYZE" if xyz else "RGBE",
        tags,
        gains=tuple(1 / divisor for divisor in divisors),
        absolute_xyz=False,
        nits=EFFICACY,
        pixel_aspect=1 / (_product(header, "PIXASPECT", 1)[0] or 1),
        channels=tuple("XYZ" if xyz else "RGB"),
        metadata=_metadata(header),
    )


def _metadata(header: str) -> dict[str, str]:
    """Lines that set nothing are comments, or the commands that made the file."""
    found: dict[str, list[str]] = {}
    for line in header.splitlines():
        setting = re.fullmatch(r"(\w+)=(.*)", line)
        name, value = setting.groups() if setting else ("history", line)
        if value.strip() and not line.startswith("#?"):
            found.setdefault(name, []).append(value.strip())
    return {name: "; ".join(values) for name, values in found.items()}


def _upright_pixels(data: bytes | memoryview, size_line: re.Match[bytes]) -> Bytes:
    slow_sign, slow_axis, rows, fast_sign, fast_axis, length = size_line.groups()
    if slow_axis == fast_axis:
        raise DecodeError("it is damaged: its size line names one axis twice")
    signs = {slow_axis: slow_sign, fast_axis: fast_sign}
    size = (int(length), int(rows)) if slow_axis == b"Y" else (int(rows), int(length))
    limits.check_size(size)
    body = np.frombuffer(data, np.uint8, offset=size_line.end())
    limits.check_room(size, 4 * int(rows), body.size)  # One run can fill a whole row.
    pixels = _scanlines(body, int(rows), int(length))
    words = pixels.view(np.uint32)[..., 0]  # Whole pixels are quicker to move than their bytes.
    if slow_axis == b"X":
        words = words.T
    words = words[:: 1 if signs[b"Y"] == b"-" else -1, :: 1 if signs[b"X"] == b"+" else -1]
    return np.ascontiguousarray(words).view(np.uint8).reshape(size[1], size[0], 4)


def _scanlines(body: Bytes, rows: int, length: int) -> Bytes:
    from . import _rgbe

    pixels = buffers.empty((rows, length, 4), np.uint8)
    status, whole_rows = _rgbe.decode(body, pixels)
    if status == _rgbe.OK:
        return pixels
    if body.size == pixels.size:  # It is flat, and some pixel only looks like the start of a run.
        return body.reshape(pixels.shape).copy()
    if status == _rgbe.TRUNCATED:
        raise limits.cut_short(whole_rows, rows)
    raise DecodeError(f"row {whole_rows} of {rows} is damaged: a run goes past its end")


def _values(header: str, name: str) -> list[str]:
    """The value of each `NAME=` line. Indented lines are processing history, and are skipped."""
    return [value.strip() for value in re.findall(rf"^{name}=(.*)", header, re.MULTILINE)]


def _numbers(header: str, name: str, count: int) -> list[list[float]]:
    try:
        lines = [[float(word) for word in line.split()[:count]] for line in _values(header, name)]
        if all(len(line) == count and all(map(math.isfinite, line)) for line in lines):
            return lines
    except ValueError:
        pass
    raise DecodeError(f"its {name} line is damaged")


def _product(header: str, name: str, count: int) -> list[float]:
    """Lines of this kind multiply, and 0 counts as 1."""
    lines = _numbers(header, name, count)
    return [math.prod(line[column] or 1.0 for line in lines) for column in range(count)]


def _primaries(header: str) -> Primaries | None:
    lines = _numbers(header, "PRIMARIES", 8)
    if not lines or not any(lines[-1]):
        return None
    return Primaries(*zip(lines[-1][::2], lines[-1][1::2], strict=True))


def _settings_for(matrix: Floats) -> list[str]:
    """Header lines that read back as this matrix: primaries under D65, and a gain for each."""
    settings = []
    gains = np.diag(matrix)
    if not np.array_equal(matrix, np.diag(gains)):
        xyz = gamuts.to_xyz(gamuts.PRIMARIES["rec709"]) @ matrix
        red, green, blue = zip(*(xyz[:2] / xyz.sum(axis=0)).tolist(), strict=True)
        primaries = Primaries(red, green, blue, gamuts.D65)
        settings.append("PRIMARIES=" + " ".join(repr(value) for xy in primaries for value in xy))
        gains = np.diag(np.linalg.solve(gamuts.to_rec709(primaries), matrix))
    divisors = [repr(1 / gain) for gain in gains.tolist()]
    if len(set(divisors)) > 1:
        settings.append("COLORCORR=" + " ".join(divisors))
    elif gains[0] != 1:
        settings.append(f"EXPOSURE={divisors[0]}")
    return settings


FORMAT = Format("radiance", (".hdr", ".pic", ".rgbe", ".xyze"), _recognises, _read)
