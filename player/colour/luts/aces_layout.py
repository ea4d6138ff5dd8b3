"""What the entries of a chain's ACES_2 link hold, in this order:

1. The figures of `Aces2`, and the matrices to and from the opponent axes.
2. For each cell of hue: the number of its first segment, plus the share of the cell that lies in
   the next; and the colourfulness of the reach gamut, with its rise over the cell.
3. For each segment of hue, two entries. The first has the gamut's cusp (J, M, and the upper hull's
   exponent) at the hue that equals the segment's number. The second has their slopes.
4. The tone scale as a gain on A, laid out as one of LOG_CURVES.
"""

from typing import NamedTuple

J_POWER = 1.13705599  # The lightness J is 100 · A^J_POWER.
CELLS_PER_DEGREE = 4  # so that no cell holds the ends of two segments
# The first entry of each part
TO_OPPONENTS, FROM_OPPONENTS, CELLS = 4, 7, 10
CUSPS = CELLS + 360 * CELLS_PER_DEGREE + 1
GAINS = CUSPS + 2 * 362


class Aces2(NamedTuple):
    peak: float  # J
    middle: float  # J of middle grey
    focus_distance: float
    lower_exponent: float  # of the gamut's hull
    saturation: float
    saturation_threshold: float
    compression: float
    # The unit of colourfulness at each hue, as a Fourier series
    cos1: float
    cos2: float
    cos3: float
    sin1: float
    sin2: float
    sin3: float
    mean: float
