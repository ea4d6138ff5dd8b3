"""The values behind the panels: sliders' spans, the timeline's summary and notices."""

import logging

import numpy as np
import pytest

from hdrplay.base.parameters import Number
from hdrplay.playback import wording
from hdrplay.tonemapping import operators
from hdrplay.tonemapping.look import built_in_parameters
from hdrplay.ui.notices import Notices
from hdrplay.ui.panels import overview
from hdrplay.ui.panels.spans import span_for

USERS = operators.find(lambda y, a=2.5, b=-3e-5, c=0.0, d=4e9: y).parameters
NUMBERS = [each for each in (*built_in_parameters().values(), *USERS) if isinstance(each, Number)]


@pytest.mark.parametrize("parameter", NUMBERS, ids=lambda each: each.name)
def test_a_slider_gives_only_allowed_values_and_reaches_the_default(parameter):
    span = span_for(parameter)
    values = [span.value_at(fraction) for fraction in np.linspace(0, 1, 101).tolist()]
    assert [parameter.parse(value) for value in values] == values == sorted(values)
    assert len(set(values)) >= min(50, parameter.high - parameter.low)
    if not isinstance(parameter.default, str):
        assert span.low <= parameter.default <= span.high
    assert span.fraction_of(values[30]) == pytest.approx(0.3, abs=0.05)


def test_runs_of_frames_as_columns():
    assert overview.runs({0, 1, 5, 9}, 10, 100) == [(0, 20), (50, 60), (90, 100)]
    assert overview.runs([999_999, 500_000, 2_000_000], 10**6, 100) == [(50, 51), (99, 100)]


def test_the_luminance_curve_has_gaps_where_nothing_is_known():
    dark, lit = overview.curves(np.array([1, 1, np.nan, 0, 256, 16]))
    np.testing.assert_allclose(dark, [[0.5 / 6, 0], [1.5 / 6, 0]])
    np.testing.assert_allclose(lit, [[4.5 / 6, 1], [5.5 / 6, 0.5]])
    [level] = overview.curves(np.ones(10**6))
    assert level[:, 1].tolist() == [0.5] * 200


def test_times_and_quantities():
    times = [wording.timecode(59.999, longest=length) for length in (59.9999, 600, 7200)]
    assert times == ["0:59.99", "0:59", "0:00:59"]
    numbers = [wording.quantity(each) for each in (0.123456, 999.96, 123456, 3e9, -np.inf)]
    assert numbers == ["0.1235", "1,000", "123,500", "3e+09", "-Inf"]


def test_notices_do_not_pile_up_and_long_ones_stay_longer():
    now, wakes = 0.0, []
    notices = Notices(lambda: wakes.append(now), lambda: now)
    warning = "shot.0012.exr: the file ends at row 412 of 1080; use --on-error hold"
    for value in range(5):
        notices.say(f"bias {value}")
        notices.handle(logging.makeLogRecord({"msg": warning, "levelno": logging.WARNING}))
    assert [each.text for each in notices.current()] == ["bias 4", warning]
    assert len(wakes) == 5
    now = 3.0
    assert [each.is_warning for each in notices.current()] == [True]
    now = 11.0
    assert notices.current() == []
