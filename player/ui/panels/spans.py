"""The part of a parameter's range that its slider covers. Typing reaches the rest."""

import math
from dataclasses import dataclass

from ...base.parameters import Number
from ...tonemapping import data_view
from ...tonemapping.operators import EXPOSURE, LDMAX

_MOST_STEPS = 1000  # A range of more steps than this is too wide to drag along.
_MOST_STOPS = 16
_POSITIONS = 100  # A slider stops at no fewer round values than this.


@dataclass(frozen=True)
class Span:
    low: float
    high: float
    logarithmic: bool = False
    whole: bool = False

    def fraction_of(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def value_at(self, fraction: float) -> float:
        """A round value, since a pointer means no more than that."""
        if self.logarithmic:
            value = float(f"{self.low * (self.high / self.low) ** fraction:.2g}")
        else:
            decimals = -math.floor(math.log10((self.high - self.low) / _POSITIONS))
            value = round(self.low + fraction * (self.high - self.low), decimals) + 0.0  # never −0
        return min(max(round(value) if self.whole else value, self.low), self.high)


_CHOSEN = {EXPOSURE: Span(-8, 8), LDMAX: Span(10, 1000, logarithmic=True)}


def span_for(parameter: Number, data_range: tuple[float, float] | None = None) -> Span:
    if data_range and parameter in data_view.PARAMETERS:
        margin = (data_range[1] - data_range[0]) / 2
        return Span(data_range[0] - margin, data_range[1] + margin)
    if parameter in _CHOSEN:
        return _CHOSEN[parameter]
    low, high, default = parameter.low, parameter.high, parameter.default
    if parameter.logarithmic:
        if not isinstance(default, str):
            low = max(low, default / 2 ** (_MOST_STOPS / 2))
        high = min(high, low * 2**_MOST_STOPS)
    elif high - low > _MOST_STEPS * parameter.step and not isinstance(default, str):
        ends = (0, 3 * default) if default else (-10 * parameter.step, 10 * parameter.step)
        low, high = max(low, min(ends)), min(high, max(ends))
    return Span(low, high, parameter.logarithmic, parameter.whole)
