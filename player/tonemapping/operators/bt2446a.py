"""Method A of Report ITU-R BT.2446, which converts HDR programmes to SDR."""

import numpy as np

from ...base.arrays import Floats
from ..scene import Scene
from .bt2390 import SOURCE_PEAK
from .registry import LDMAX, operator

USUAL_PEAK = 1000.0  # cd/m²: what the report is written for
GAMMA = 2.4
CHROMA = 1 / 1.1


def automatic(scene: Scene, *, source_peak: float | str, **_: float) -> dict[str, float]:
    measured = min(max(scene.peak * scene.nits, USUAL_PEAK), SOURCE_PEAK.high)
    return {"source_peak": measured if source_peak == "auto" else float(source_peak)}


def _rho(peak: float) -> float:
    return float(1 + 32 * (peak / 10_000) ** (1 / GAMMA))


@operator(
    "bt2446a",
    parameters=(LDMAX, SOURCE_PEAK),
    automatic=automatic,
    saturation=lambda scene, **_: CHROMA,
    kind="graded",
)
def curve(luminance: Floats, scene: Scene, *, ldmax: float, source_peak: float | str) -> Floats:
    """For graded video: broadcasters' conversion to SDR, which keeps room for highlights."""
    peak = automatic(scene, source_peak=source_peak)["source_peak"]
    luma = np.minimum(luminance * (scene.nits / peak), 1) ** (1 / GAMMA)
    hdr, sdr = _rho(peak), _rho(ldmax)
    p = np.log1p((hdr - 1) * luma) / np.log(hdr)
    knee = -1.1510 * p * p + 2.7811 * p - 0.6302
    compressed = np.where(p <= 0.7399, 1.0770 * p, np.where(p < 0.9909, knee, 0.5 + 0.5 * p))
    display: Floats = (np.expm1(compressed * np.log(sdr)) / (sdr - 1)) ** GAMMA
    return display
