"""EOTFs, from a source's non-linear signal to linear light: PQ, HLG, sRGB and BT.1886."""

from typing import Literal

import numpy as np

from ..base.arrays import Floats

Eotf = Literal["linear", "pq", "hlg", "srgb", "bt1886"]
GRADED_HDR: tuple[Eotf, ...] = ("pq", "hlg")
SDR: tuple[Eotf, ...] = ("srgb", "bt1886")

REFERENCE_WHITE = 203.0  # cd/m² of the value 1.0 in video (ITU-R BT.2408)
BT1886_GAMMA = 2.4
CINEMA_GAMMA, CINEMA_PEAK = 2.6, 52.37 / 48  # SMPTE ST 428-1: the top code's light over white's

# SMPTE ST 2084
PQ_PEAK = 10_000.0  # cd/m²
PQ_M1, PQ_M2 = 0.1593017578125, 78.84375
PQ_C1, PQ_C2, PQ_C3 = 0.8359375, 18.8515625, 18.6875

# ITU-R BT.2100, shown on its reference display
HLG_PEAK = 1000.0  # cd/m²
HLG_A, HLG_B, HLG_C = 0.17883277, 0.28466892, 0.55991073
HLG_SYSTEM_GAMMA = 1.2
HLG_TOP = 1.1  # Cameras use the codes above white, which reach 109% of the signal.
REC2020_WEIGHTS = np.array([0.2627, 0.6780, 0.0593])


def pq_to_nits(code: Floats) -> Floats:
    root = code ** (1 / PQ_M2)
    nits: Floats = PQ_PEAK * (np.maximum(root - PQ_C1, 0) / (PQ_C2 - PQ_C3 * root)) ** (1 / PQ_M1)
    return nits


def nits_to_pq(nits: Floats) -> Floats:
    power = (nits / PQ_PEAK) ** PQ_M1
    code: Floats = ((PQ_C1 + PQ_C2 * power) / (1 + PQ_C3 * power)) ** PQ_M2
    return code


def hlg_to_scene(code: Floats) -> Floats:
    """Scene light, which is 1 at nominal peak, before the system gamma."""
    return np.where(code <= 0.5, code**2 / 3, (np.exp((code - HLG_C) / HLG_A) + HLG_B) / 12)


def top_signal(eotf: Eotf) -> float:
    return HLG_TOP if eotf == "hlg" else 1.0


def to_linear(codes: Floats, eotf: Eotf) -> Floats:
    """Light from R'G'B' triples, clipped to the signal's range. SDR or reference white is 1."""
    codes = np.clip(codes, 0, top_signal(eotf))
    match eotf:
        case "linear":
            return codes
        case "srgb":
            return np.where(codes <= 0.04045, codes / 12.92, ((codes + 0.055) / 1.055) ** 2.4)
        case "bt1886":
            return codes**BT1886_GAMMA
        case "pq":
            return pq_to_nits(codes) / REFERENCE_WHITE
        case "hlg":
            scene = hlg_to_scene(codes)
            gain = (scene @ REC2020_WEIGHTS)[..., None] ** (HLG_SYSTEM_GAMMA - 1)
            light: Floats = scene * gain * (HLG_PEAK / REFERENCE_WHITE)
            return light
