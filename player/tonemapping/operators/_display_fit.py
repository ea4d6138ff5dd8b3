"""The search of `mantiuk08`: the curve whose contrasts look most like the scene's on a display.

Luminances and contrasts are in log10. The curve has a node every STEP, and its rise from each to
the next is an unknown.
"""

import functools

import numpy as np

from ...base.arrays import Array, Floats

STEP = 0.1
FREQUENCIES = 15 / 2.0 ** np.arange(4)  # of the bands, in cycles a degree, at 30 pixels a degree

_KNOTS = np.linspace(-3, 5, 161)  # of display luminance
_SCENE_ADAPTATION = np.array([3.0])  # The scene is taken to be seen in good light
_ROUNDS = 6  # always as many, so that the curve never jumps from one frame to the next
_MOST_PIVOTS = 30
_LEAST_RISE = 1e-4


def sensitivity(luminance: Floats) -> Floats:
    """Daly's contrast sensitivity at so many cd/m², for each band: a patch of 1°, from 0.5 m."""
    height = 0.801 * (1 + 0.7 / luminance) ** -0.2
    fall = 0.3 * (1 + 100 / luminance) ** 0.15

    def at(frequency: Floats) -> Floats:
        size = ((3.23 * frequency**-0.6) ** 5 + 1) ** -0.2
        decay = np.exp(-0.9 * fall * frequency)
        shape: Floats = size * height * 0.9 * frequency * np.sqrt(decay * (decay + 0.06))
        return shape

    frequency = FREQUENCIES[:, None, None]
    return 250 * np.minimum(at(frequency), at(frequency / (0.856 * 0.5**0.14)))


def response(contrast: Floats, sensitivity: Floats) -> Floats:
    """Wilson's transducer, in just noticeable differences."""
    seen = sensitivity * (10**contrast - 1)
    steps: Floats = 3.291 * (np.cbrt(1 + seen * seen * seen) - 1) / (0.2599 * (3.433 + seen) ** 0.8)
    return steps


@functools.cache
def _sensitivities() -> Floats:
    """(bands, knots), at _KNOTS."""
    return sensitivity(10**_KNOTS)[:, 0]


def fitted(counts: Floats, black: float, white: float, enhancement: float) -> Floats:
    """Display luminance at each node, from (bands, nodes, contrasts). The last node is white."""
    nodes, most = counts.shape[1], counts.shape[2] // 2
    backgrounds, contrasts = np.arange(nodes)[:, None], np.arange(-most, most + 1)
    ends = np.clip(backgrounds + contrasts, 0, nodes - 1)
    low, high = np.minimum(backgrounds, ends), np.maximum(backgrounds, ends)
    counts = counts * (high > low) / counts.sum()

    def sensitivity_at(curve: Floats) -> Floats:
        return np.array([np.interp(curve, _KNOTS, band) for band in _sensitivities()])[..., None]

    def by_span(values: Floats) -> Array:
        """At [i, j]: their sum over the contrasts that span both rises, or just its diagonal."""
        if most == 1:  # No contrast spans two.
            return np.bincount(low.ravel(), values.sum(0).ravel(), nodes)[:-1]
        sums = np.bincount((low * nodes + high).ravel(), values.sum(0).ravel(), nodes * nodes)
        upper = np.triu(sums.reshape(nodes, nodes)[:-1, :0:-1].cumsum(0).cumsum(1)[:, ::-1])
        both: Array = upper + np.triu(upper, 1).T
        return both

    wanted = response(enhancement * STEP * (high - low), sensitivity_at(_SCENE_ADAPTATION))
    curve, free = np.linspace(black, white, nodes), np.ones(nodes - 1, bool)
    # Each round holds the response for a unit of contrast fixed, which makes the error quadratic.
    for _ in range(_ROUNDS):
        shown = np.maximum(curve[high] - curve[low], _LEAST_RISE)
        gain = response(shown, sensitivity_at(curve)) / shown
        hessian, pull = by_span(counts * gain * gain), by_span(counts * gain * wanted)
        rises, free = _least(hessian, pull if most == 1 else pull.diagonal(), white - black, free)
        curve[1:] = np.cumsum(rises)
        curve[0] = 0
        curve += white - curve[-1]
    return curve


def _least(hessian: Floats, pull: Floats, total: float, free: Array) -> tuple[Floats, Array]:
    """The x ≥ 0, summing to `total` at most, with the least `xHx/2 − pull·x`, and which are not 0.

    It guesses which are, solves for those, and corrects the guess. A diagonal H may be a vector.
    """
    is_diagonal, sides = hessian.ndim == 1, np.stack([pull, np.ones_like(pull)])
    hessian = hessian + (1e-9 if is_diagonal else 1e-9 * np.identity(len(pull)))
    for _ in range(_MOST_PIVOTS):
        if is_diagonal:
            unbound, for_price = sides * (free / hessian)
        else:
            unbound, for_price = solved = np.zeros_like(sides)
            solved[:, free] = np.linalg.solve(hessian[free][:, free], sides[:, free].T).T
        price = max(unbound.sum() - total, 0) / max(for_price.sum(), 1e-300)
        rises = unbound - price * for_price
        unmet = pull if is_diagonal else pull - hessian @ rises
        before, free = free, np.where(free, rises > 0, unmet > price)
        if (free == before).all():
            break
    rises = np.maximum(rises, 0)
    return rises * (total / max(rises.sum(), total)), free
