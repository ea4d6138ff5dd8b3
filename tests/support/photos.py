"""Writes profiles and photographs for tests, with none of the code under test."""

import io
import struct
import zlib

import imagecodecs
import numpy as np
from PIL import Image
from stills import png_chunk

# ITU-R BT.2087, inverted
REC2020_TO_709 = np.array(
    [[1.6605, -0.5876, -0.0728], [-0.1246, 1.1329, -0.0083], [-0.0182, -0.1006, 1.1187]]
)
REC709 = (0.64, 0.33, 1, 0.3, 0.6, 1, 0.15, 0.06, 1)
REC2020 = (0.708, 0.292, 1, 0.17, 0.797, 1, 0.131, 0.046, 1)
XMP = b"http://ns.adobe.com/xap/1.0/\0"


def pq_nits(signal):
    root = np.asarray(signal, float) ** (32 / 2523)
    return 1e4 * (np.maximum(root - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * root)) ** (
        8192 / 1305
    )


def srgb_light(signal):
    signal = np.asarray(signal, float)
    return np.where(signal <= 0.04045, signal / 12.92, ((signal + 0.055) / 1.055) ** 2.4)


def profile(curve, primaries=REC709, white=(0.3127, 0.329, 1)):
    """Made by Little CMS, from a gamma or a table of light from 0 to 1."""
    if np.ndim(curve):
        shape = {"transferfunction": np.rint(curve * 65535).astype("u2")}
    else:
        shape = {"gamma": curve}
    return imagecodecs.cms_profile("rgb", whitepoint=white, primaries=primaries, **shape)


def iccp(icc):
    return png_chunk(b"iCCP", b"a name\0\0" + zlib.compress(icc))


def jpeg_bytes(codes, *segments, **options):
    """Each segment is its marker's second byte and its content."""
    file = io.BytesIO()
    Image.fromarray(codes).save(file, "jpeg", quality=100, subsampling=0, **options)
    extra = (bytes([255, kind]) + (len(body) + 2).to_bytes(2) + body for kind, body in segments)
    return file.getvalue()[:2] + b"".join(extra) + file.getvalue()[2:]


def xmp_segment(namespace, attributes="", elements=""):
    rdf = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'
    body = f'<rdf:Description {rdf} xmlns:hdrgm="{namespace}" {attributes}>{elements}'
    return 0xE1, XMP + f"{body}</rdf:Description>".encode()


def iso_segment(low, high):
    """One channel, from `low` to `high` stops, with no offsets."""
    fractions = (n for value in (0, high, low, high, 1, 0, 0) for n in (value, 1))
    return 0xE2, b"urn:iso:std:iso:ts:21496:-1\0" + struct.pack(">4xB14i", 0x40, *fractions)


def with_gain_map(codes, levels, segment, *base_segments, **options):
    return jpeg_bytes(codes, *base_segments, **options) + jpeg_bytes(levels, segment)


def dpx_bytes(codes, transfer=0, colorimetry=0, orientation=0, fps=0.0, levels=(0, 1023)):
    """10-bit RGB, big-endian, a pixel to a word."""
    height, width = codes.shape[:2]
    header = bytearray(2048)
    struct.pack_into(">4sI4s", header, 0, b"SDPX", 2048, b"V2.0")
    struct.pack_into(">I", header, 660, 0xFFFFFFFF)  # not encrypted
    struct.pack_into(">2H2I4xI4xI", header, 768, orientation, 1, width, height, *levels)
    struct.pack_into(">4BH", header, 800, 50, transfer, colorimetry, 10, 1)
    struct.pack_into(">f", header, 1724, fps)
    words = (codes.astype("u4") << np.array([22, 12, 2], "u4")).sum(axis=2)
    return bytes(header) + words.astype(">u4").tobytes()


def box(kind, *parts):
    body = b"".join(parts)
    return (len(body) + 8).to_bytes(4) + kind + body


def heic_grid(movies, tile_size, size, columns, *properties, thumbnail=0):
    """A tiled HEIC, from MP4 files of one HEVC frame each. `properties` are the grid's boxes.

    The item numbered `thumbnail` becomes the primary one, and a thumbnail of the grid.
    """

    def taken(movie, kind):
        at = movie.index(kind) - 4
        return movie[at : at + int.from_bytes(movie[at : at + 4])]

    count, full = len(movies), bytes(4)
    grid = struct.pack(">2x2B2H", count // columns - 1, columns - 1, *size)
    payloads = [grid, *(taken(movie, b"mdat")[8:] for movie in movies)]
    sizes = [box(b"ispe", full, struct.pack(">2I", *each)) for each in (tile_size, size)]
    listed = [taken(movies[0], b"hvcC"), *sizes, *properties]
    owned = [bytes(range(3, len(listed) + 1)), *[b"\x81\x02"] * count]
    kinds, ids = [b"grid", *[b"hvc1"] * count], range(1, count + 2)
    references = [box(b"dimg", struct.pack(f">{count + 2}H", 1, count, *ids[1:]))]
    references += [box(b"thmb", struct.pack(">3H", thumbnail, 1, 1))] if thumbnail else []

    def head(start):
        starts = start + np.cumsum([0, *map(len, payloads)])
        infos = (box(b"infe", struct.pack(">B3xH2x4sx", 2, n, kinds[n - 1])) for n in ids)
        places = (struct.pack(">3H2I", n, 0, 1, starts[n - 1], len(payloads[n - 1])) for n in ids)
        links = (struct.pack(">HB", n, len(owned[n - 1])) + owned[n - 1] for n in ids)
        return box(b"ftyp", b"heic", full, b"mif1heic") + box(
            b"meta", full,
            box(b"hdlr", bytes(8), b"pict", bytes(13)),
            box(b"pitm", full, (thumbnail or 1).to_bytes(2)),
            box(b"iinf", full, len(ids).to_bytes(2), *infos),
            box(b"iloc", full, b"\x44\0", len(ids).to_bytes(2), *places),
            box(b"iref", full, *references),
            box(b"iprp", box(b"ipco", *listed), box(b"ipma", full, len(ids).to_bytes(4), *links)),
        )  # fmt: skip

    return head(len(head(0)) + 8) + box(b"mdat", *payloads)


def cineon_bytes(codes, order=">"):
    """10-bit RGB, a pixel to a word."""
    height, width = codes.shape[:2]
    header = bytearray(2048)
    struct.pack_into(f"{order}2I", header, 0, 0x802A5FD7, 2048)
    header[193], header[681] = 3, 5
    for channel in range(3):
        struct.pack_into(
            f"{order}xBBx2I", header, 196 + 28 * channel, channel + 1, 10, width, height
        )
    struct.pack_into(f"{order}f", header, 1072, 25)
    words = (codes.astype("u4") << np.array([22, 12, 2], "u4")).sum(axis=2)
    return bytes(header) + words.astype(f"{order}u4").tobytes()


def packed_dpx_bytes(codes, bits):
    """Grey, RGB or RGBA, with no gaps between the samples of a row."""
    header = bytearray(dpx_bytes(np.zeros((*codes.shape[:2], 3)))[:2048])
    struct.pack_into(">B2xBH", header, 800, {1: 6, 3: 50, 4: 51}[codes.shape[2]], bits, 0)
    rows = (sum(int(code) << bits * at for at, code in enumerate(row.flat)) for row in codes)
    stored = b"".join(row.to_bytes(-(-codes[0].size * bits // 32) * 4, "little") for row in rows)
    return bytes(header) + np.frombuffer(stored, "<u4").astype(">u4").tobytes()


def mini_avif(codes, orientation=1, icc=b"", exif=b"", is_late_draft=True):
    """Lossless RGB or RGBA, coded by libavif, in a `mini` box with light levels."""

    def coded(planes):
        whole = imagecodecs.avif_encode(np.ascontiguousarray(planes), level=100, speed=10)
        return whole[whole.index(b"av1C") + 4 :][:4], whole[whole.index(b"mdat") + 4 :]

    (height, width), has_alpha = codes.shape[:2], codes.shape[2] == 4
    setup, data = coded(codes[..., :3])
    alpha = coded(codes[..., 3])[1] if has_alpha else b""
    fields = [
        (4, 0), (1, 1), (1, has_alpha), (2, 3), (1, bool(icc)), (1, bool(exif)), (1, 0), (2, 3),
        (3, orientation - 1), (1, 0), (7, width - 1), (7, height - 1), (1, 0), (has_alpha, 0),
        (8, 1), (8, 13), (8, 0), (1, 0), (6, 0b100000), (32, 1000 << 16 | 400),
        (bool(icc or exif), 1), (2, 0), (20 * bool(icc), len(icc) - 1), (3, 4), (15, len(data) - 1),
        (15 * has_alpha, len(alpha)), (3 * has_alpha, 0), (bool(exif) and is_late_draft, 0),
        (20 * bool(exif), len(exif) - 1),
    ]  # fmt: skip
    text = "".join(f"{int(value):0{int(count)}b}" for count, value in fields if count)
    header = np.packbits([int(bit) for bit in text]).tobytes()
    return box(b"ftyp", b"mif3avif") + box(b"mini", header, setup, icc, alpha, data, exif)


def exif_bytes(space, index=None, gamma=None):
    exif = Image.Exif()
    photo = {0xA001: space} | ({0xA005: {1: index}} if index else {})
    exif[0x8769] = photo | ({0xA500: gamma} if gamma else {})
    return exif.tobytes()


def pillow_bytes(codes, kind, **options):
    file = io.BytesIO()
    Image.fromarray(codes).save(file, kind, **options)
    return file.getvalue()
