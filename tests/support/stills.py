"""Writes small image files for tests, with none of the code under test, and reads them back."""

import itertools
import struct
import zlib

import numpy as np
import OpenEXR

from hdrplay import sources
from hdrplay.model.input_options import InputOptions

SIZE_LINES = [
    f"{slow}{first} {{{first}}} {fast}{second} {{{second}}}"
    for first, second in ("YX", "XY")
    for slow, fast in itertools.product("-+", repeat=2)
]


def opened(*names, **options):
    return sources.open_one(names, InputOptions(**options))


def rgb_of(path, **options):
    return opened(path, **options)[0].rgb()


def ramp(height=6, width=9):
    """Pixels that all differ, and that half floats hold exactly."""
    return (np.arange(height * width * 3).reshape(height, width, 3) % 2039 + 1).astype("f") / 16


def rgbe_pixels(height, width, seed=0):
    """Normalised pixels, with runs of many lengths."""
    random = np.random.default_rng(seed)
    pixels = random.integers(0, 256, (height * width, 4), np.uint8)
    pixels[:, 1] |= 128
    repeats = random.choice([1, 1, 1, 1, 2, 3, 5, 20, 300], len(pixels))
    chosen = np.searchsorted(np.cumsum(repeats), np.arange(len(pixels)), side="right")
    return pixels[chosen].reshape(height, width, 4)


def rgbe_values(pixels):
    exponent = pixels[..., 3:].astype(float)
    return np.where(exponent > 0, pixels[..., :3] * 2 ** (exponent - 136), 0).astype("f")


def flat_row(row):
    return row.tobytes()


def old_row(row):
    data = b""
    for pixel, run in itertools.groupby(map(bytes, row)):
        data += pixel
        repeats = len(list(run)) - 1
        while repeats:
            repeats, digit = divmod(repeats, 256)
            data += bytes([1, 1, 1, digit])
    return data


def new_row(row):
    if not 8 <= len(row) <= 32767:
        return flat_row(row)
    data = bytes([2, 2]) + len(row).to_bytes(2)
    for channel in row.T:
        for start in range(0, len(channel), 128):
            piece = channel[start : start + 128].tobytes()
            run = min(len(piece) - len(piece.lstrip(piece[:1])), 127)
            if run > 1:
                data, piece = data + bytes([128 + run, piece[0]]), piece[run:]
            data += bytes([len(piece)]) + piece if piece else b""
    return data


def radiance_bytes(pixels, header=b"#?RADIANCE\n", size_line="-Y {Y} +X {X}", rows=(new_row,)):
    """Upright RGBE pixels in the size line's order. The rows take turns at the encodings."""
    line = size_line.format(Y=pixels.shape[0], X=pixels.shape[1])
    pixels = pixels[::-1] if "+Y" in line else pixels
    pixels = pixels[:, ::-1] if "-X" in line else pixels
    pixels = pixels.swapaxes(0, 1) if line[1] == "X" else pixels
    body = b"".join(encode(row) for row, encode in zip(pixels, itertools.cycle(rows)))
    return header + b"\n" + line.encode() + b"\n" + body


def pfm_bytes(values, order="<"):
    kind, scale = "F" if values.ndim == 3 else "f", -1.0 if order == "<" else 1.0
    header = f"P{kind}\n{values.shape[1]} {values.shape[0]}\n{scale}\n"
    return header.encode() + values[::-1].astype(f"{order}f4").tobytes()


def png_chunk(kind, body):
    return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))


def png_bytes(codes, extra=b"", size=None):
    """(H, W, channels) codes of 8 or 16 bits, with any extra chunks."""
    height, width, channels = codes.shape
    kind = {1: 0, 2: 4, 3: 2, 4: 6}[channels]
    header = struct.pack(">IIBBBBB", *(size or (width, height)), 8 * codes.itemsize, kind, 0, 0, 0)
    rows = b"".join(b"\0" + row.astype(codes.dtype.newbyteorder(">")).tobytes() for row in codes)
    chunks = png_chunk(b"IHDR", header), extra, png_chunk(b"IDAT", zlib.compress(rows))
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunks) + png_chunk(b"IEND", b"")


def named(values, names="RGB", prefix="", dtype="e"):
    """EXR channels from the last axis."""
    return {prefix + name: values[..., at].astype(dtype, "C") for at, name in enumerate(names)}


def box(left, top, right, bottom):
    return np.array([left, top], "i"), np.array([right, bottom], "i")


def tiles(width, height):
    """Header attributes for a tiled file."""
    info = OpenEXR.TileDescription()
    info.xSize, info.ySize = width, height
    return {"type": OpenEXR.tiledimage, "tiles": info}


def write_exr(path, channels, **header):
    OpenEXR.File({"compression": OpenEXR.ZIP_COMPRESSION, **header}, channels).write(str(path))
    return path


def write_deep(path, samples, counts, **header):
    """Each channel is (H, W, N), and a pixel keeps as many of its samples as `counts` says."""
    channels = {name: np.empty(counts.shape, object) for name in samples}
    for name, pixels in channels.items():
        for at, count in np.ndenumerate(counts):
            pixels[at] = samples[name][at][:count].copy() if count else None
    kind = OpenEXR.deeptile if "tiles" in header else OpenEXR.deepscanline
    header = {"compression": OpenEXR.ZIPS_COMPRESSION, **header, "type": kind}
    return write_exr(path, channels, **header)


def write_frames(folder, names):
    """One-pixel images, each with its place in `names`, from 1, as its value."""
    folder.mkdir(parents=True, exist_ok=True)
    for value, name in enumerate(names, 1):
        (folder / name).write_bytes(pfm_bytes(np.full((1, 1, 3), value)))
    return [folder / name for name in names]


def values_in(clip):
    return [round(float(frame.rgb()[0, 0, 0])) for frame in clip]
