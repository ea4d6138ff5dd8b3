"""The EETF of Report ITU-R BT.2390, which fits graded video to a dimmer display."""

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Number
from ...colour.eotfs import PQ_PEAK, REFERENCE_WHITE, nits_to_pq, pq_to_nits
from ..scene import Scene
from .registry import LDMAX, operator

SOURCE_PEAK = Number(
    "source_peak", "auto", "What becomes white. auto is the scene's peak.",
    low=10, high=PQ_PEAK, step=1 / 3, logarithmic=True, unit="cd/m²", words=("auto",),
)  # fmt: skip


def automatic(scene: Scene, *, source_peak: float | str, **_: float) -> dict[str, float]:
    peak = scene.full_peak * scene.nits if source_peak == "auto" else float(source_peak)
    return {"source_peak": peak}


@operator(
    "bt2390", parameters=(LDMAX, SOURCE_PEAK), automatic=automatic, headroom="fitted", kind="graded"
)
def curve(
    luminance: Floats, scene: Scene, *, ldmax: float, source_peak: float | str, ceiling: float
) -> Floats:
    """For graded video: keeps shadows and midtones as they are, and rolls off the rest."""
    white = REFERENCE_WHITE * ldmax / 100 * ceiling
    peak = automatic(scene, source_peak=source_peak)["source_peak"]
    nits = luminance * scene.nits
    if peak <= white:
        return nits / white

    pq_white, pq_peak = nits_to_pq(np.array([white, peak], np.float64))
    top = pq_white / pq_peak
    # Only a peak far beyond PQ's range takes the knee below 0, or the spline over the top.
    knee = np.clip(1.5 * top - 0.5, 0, np.nextafter(1, 0))
    # PQ's powers are slow, so only what lies between the knee and the peak goes through them.
    rolling = (nits > pq_to_nits(knee * pq_peak)) & (nits < peak)
    t = np.maximum(nits_to_pq(nits[rolling]) / pq_peak - knee, 0) / (1 - knee)
    t2, t3 = t * t, t * t * t
    spline = (2 * t3 - 3 * t2 + 1) * knee + (t3 - 2 * t2 + t) * (1 - knee) + (3 * t2 - 2 * t3) * top
    shown: Floats = np.minimum(nits, white)
    shown[rolling] = pq_to_nits(np.minimum(spline, top) * pq_peak)
    return shown / white
