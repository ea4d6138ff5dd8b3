"""Logarithms, powers and LUT interpolation for vectors, to about float32's own precision."""

from .compiling import inline
from .memory import Memory, look_up_pairs
from .vectors import Vector, at_least, at_most, bits_of, from_bits, to_float, truncate

TINY = 2.0**-126  # the least normal float32
HUGE = (2 - 2.0**-23) * 2.0**127  # the greatest float32
MANTISSA_BITS = 23
MANTISSA = (1 << MANTISSA_BITS) - 1
ONE = 127 << MANTISSA_BITS  # the bits of 1.0

_ROUNDER = 1.5 * 2.0**MANTISSA_BITS  # Adding it leaves the nearest integer in the lowest bits.


@inline
def clamp(value: Vector, low: float, high: float) -> Vector:
    """NaN gives `low`."""
    return at_most(at_least(value, low), high)


@inline
def lerp(start: Vector, end: Vector, weight: Vector) -> Vector:
    return start + (end - start) * weight


@inline
def log2(value: Vector) -> Vector:
    """Within 2e−6 for normal floats, and exact for powers of two. 0 gives −127."""
    bits = bits_of(value)
    whole = to_float((bits - ONE) >> MANTISSA_BITS)
    x = from_bits(bits & MANTISSA | ONE) - 1
    square = x * x
    high = 0.458269303 - 0.279534765 * x + (0.123448085 - 0.0264561833 * x) * square
    return whole + x * (1.44255313 - 0.71828163 * x + high * square)


@inline
def exp2(value: Vector) -> Vector:
    """Within a relative 3e−7, for values from −125 to 127."""
    rounded = value + _ROUNDER
    x = value - (rounded - _ROUNDER)
    square = x * x
    high = 0.24022242 + 0.0555073377 * x + (0.00967152039 + 0.00132647461 * x) * square
    fraction = 1 + 0.693146978 * x + high * square
    return from_bits(bits_of(fraction) + (bits_of(rounded) << MANTISSA_BITS))


@inline
def power(base: Vector, exponent: Vector | float) -> Vector:
    """A base of 0 counts as 2^−127."""
    return exp2(clamp(log2(base) * exponent, -125, 127))


@inline
def interpolate(lut: Memory, position: Vector) -> Vector:
    """Interpolate a LUT linearly. It needs one entry beyond the greatest position."""
    index = truncate(position)
    before, after = look_up_pairs(lut, index)
    return lerp(before, after, position - to_float(index))
