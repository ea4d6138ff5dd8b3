"""Small ICC profiles for screens, of each kind that a calibration program writes."""

import struct

import numpy as np

D50 = np.array([0.9642, 1.0, 0.8249])
# Red, green and blue in XYZ, as columns: a little narrower than sRGB in blue, and wider in green.
SCREEN = np.array([[0.48, 0.31, 0.1742], [0.24, 0.68, 0.08], [0.005, 0.07, 0.7499]])
RAMP = np.linspace(0, 1, 1024)


def fixed(values):
    return np.rint(np.ravel(values) * 65536).astype(">i4").tobytes()


def whole(values, depth=2):
    return np.rint(np.clip(values, 0, 1) * (256**depth - 1)).astype(f">u{depth}").tobytes()


def padded(data):
    return data + bytes(-len(data) % 4)


def table_curve(values):
    return padded(b"curv" + struct.pack(">4xI", len(values)) + whole(values))


def formula_curve(*numbers):
    return b"para" + struct.pack(">4xH2x", (1, 3, 4, 5, 7).index(len(numbers))) + fixed(numbers)


def profile(tags, pcs=b"XYZ "):
    tags = {b"wtpt": b"XYZ " + bytes(4) + fixed(D50), **tags}
    table, body, start = b"", b"", 132 + 12 * len(tags)
    for name, tag in tags.items():
        table += struct.pack(">4sII", name, start + len(body), len(tag))
        body += padded(tag)
    fields = start + len(body), 0x04300000, b"mntr", b"RGB ", pcs, b"acsp", fixed(D50), len(tags)
    return struct.pack(">I4xI4s4s4s12x4s28x12s48xI", *fields) + table + body


def with_curves(*curves, screen=SCREEN):
    tags = {}
    for channel, colorant, curve in zip((b"r", b"g", b"b"), screen.T, curves, strict=True):
        tags |= {channel + b"XYZ": b"XYZ " + bytes(4) + fixed(colorant), channel + b"TRC": curve}
    return profile(tags)


def grid(*sizes):
    """Of one size, or of three."""
    axes = [np.linspace(0, 1, size) for size in np.broadcast_to(sizes, 3)]
    return np.stack(np.meshgrid(*axes, indexing="ij"), -1)


def codes_of(xyz):
    return (xyz @ np.linalg.inv(SCREEN).T).clip(0, 1) ** (1 / 2.2)


def with_table(pcs, depth):
    """Of type lut8 or lut16."""
    knots, ramp = grid(17), RAMP if depth == 2 else np.linspace(0, 1, 256)
    if pcs == b"Lab ":
        lightness, a, b = np.moveaxis(knots * (100, 255, 255) - (0, 128, 128), -1, 0)
        roots = (lightness[..., None] + 16) / 116 + np.stack([a / 500, 0 * a, -b / 200], -1)
        xyz, first = D50 * np.where(roots > 6 / 29, roots**3, (roots - 4 / 29) * 108 / 841), ramp
    else:
        xyz, first = knots**2, np.sqrt(2 * ramp)
    head = f"mft{depth}".encode() + struct.pack("4x3Bx", 3, 3, 17) + fixed(np.identity(3))
    head += struct.pack(">HH", len(ramp), len(ramp)) if depth == 2 else b""
    parts = np.tile(first, 3), codes_of(xyz), np.tile(ramp**1.1, 3)
    return profile({b"B2A0": head + b"".join(whole(each, depth) for each in parts)}, pcs)


def with_matrix_and_table(sizes=(9, 9, 9)):
    """Of type lutBToA, with all five parts."""
    knots = grid(*sizes)
    parts = [
        3 * table_curve([]),
        fixed(2 * np.linalg.inv(SCREEN)) + fixed([0, 0, 0]),
        3 * formula_curve(1 / 2.2),
        padded(struct.pack("3B13xB3x", *sizes, 2) + whole(0.9 * knots + 0.1 * knots[::-1] ** 2)),
        b"".join(table_curve(RAMP[::3] ** power) for power in (0.9, 1, 1.1)),
    ]
    starts = 32 + np.cumsum([0, *map(len, parts[:-1])])
    return profile({b"B2A1": b"mBA " + struct.pack(">4x2B2x5I", 3, 3, *starts) + b"".join(parts)})


def floats(*values):
    return np.concatenate([np.ravel(each) for each in values]).astype(">f4").tobytes()


def listed(head, parts):
    """The parts, after a table of their offsets and sizes."""
    sizes = list(map(len, parts))
    starts = len(head) + 8 * len(parts) + np.cumsum([0, *sizes[:-1]])
    return head + np.column_stack([starts, sizes]).astype(">u4").tobytes() + b"".join(parts)


def formula_segment(kind, *numbers):
    return b"parf" + struct.pack(">4xH2x", kind) + floats(numbers)


def sampled_segment(values):
    return b"samf" + struct.pack(">4xI", len(values)) + floats(values)


def segmented_curve(breaks, *segments):
    return b"curf" + struct.pack(">4xH2x", len(segments)) + floats(breaks) + b"".join(segments)


def curves_element(*curves):
    return listed(b"cvst" + struct.pack(">4x2H", 3, 3), curves)


def matrix_element(matrix, offset=0):
    outputs, inputs = np.shape(matrix)
    head = b"matf" + struct.pack(">4x2H", inputs, outputs)
    return head + floats(matrix, np.zeros(outputs) + offset)


def table_element(values):
    return b"clut" + struct.pack(">4x2H3B13x", 3, 3, *values.shape[:3]) + floats(values)


def with_elements(*elements, pcs=b"XYZ "):
    """Of type multiProcessElements, which is in floating point."""
    head = b"mpet" + struct.pack(">4x2HI", 3, 3, len(elements))
    return profile({b"B2D1": listed(head, elements)}, pcs)
