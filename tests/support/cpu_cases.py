"""Frames of every form, and awkward pixels, for the tests of metering and the CPU back end."""

import numpy as np
from gl_cases import REC2020, light, packed, video

from hdrplay.model.frame import Frame, Planar

AWKWARD = [np.nan, np.inf, -np.inf, -(2.0**127), -1, 0, 2.0**-140, 2.0**-32, 0.5, 3, 2.0**127]


def picture_codes(eotf, bits=8, size=(45, 27), codes=None):
    """R'G'B' planes, as an image file gives."""
    top = 2**bits - 1
    if codes is None:
        codes = np.random.default_rng(2).integers(0, top + 1, (size[1], size[0], 3))
    planes = tuple(codes[..., c].astype(np.uint8 if bits == 8 else np.uint16) for c in range(3))
    to_signal = np.column_stack([np.identity(3) / top, np.zeros(3)])
    return Frame(Planar(planes, codes.shape[1::-1], to_signal, eotf))


def every_form(size=(45, 27)):
    rgb = light(*size)
    return {
        **{form: packed(rgb, form) for form in ("float", "half", "rgbe")},
        **{f"{form} 2020": packed(rgb, form, matrix=REC2020) for form in ("float", "half", "rgbe")},
        "pq 4:2:0": video("pq", size=size),
        "pq 4:2:0 top left": video("pq", siting=(0, 0), size=size),
        "hlg 4:2:2": video("hlg", 12, (2, 1), (0, 0), size),
        "sdr 4:2:0 centred": video("bt1886", 8, siting=(0.5, 0.5), size=size),
        "sdr 4:4:4": video("srgb", 8, (1, 1), (0, 0), size),
        "sdr 4:1:0": video("bt1886", 8, (4, 4), (1.5, 1.5), size),
        "srgb picture": picture_codes("srgb", 8, size),
        "pq picture": picture_codes("pq", 16, size),
        "hlg picture": picture_codes("hlg", 16, size),
    }


FORMS = list(every_form((1, 1)))


def awkward_triples():
    """(11, 121, 3): every combination of the awkward values."""
    return np.stack(np.meshgrid(AWKWARD, AWKWARD, AWKWARD), -1).reshape(len(AWKWARD), -1, 3)
