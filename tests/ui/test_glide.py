"""A held key's movement, against a clock that the test turns."""

import numpy as np
import pytest

from hdrplay.playback.commands.look import StepParameter
from hdrplay.tonemapping.look import built_in_parameters
from hdrplay.ui.input.glide import Glide
from hdrplay.ui.panels.gauge import span_holding


def moves(seconds, rate, by=1):
    """In steps, at each tick and then on release."""
    glide = Glide(StepParameter("exposure", by), 0)
    steps = [glide.advance(tick / rate) for tick in range(round(seconds * rate) + 1)]
    return [step.by if step else 0 for step in (*steps, glide.land())]


def test_it_starts_at_once_in_parts_of_a_step_and_gathers_speed():
    taken = moves(4, 40)
    assert 0 < min(taken[:-1]) <= max(taken) < 1
    assert sum(taken[120:160]) > 2 * sum(taken[:40])


def test_the_distance_goes_by_time_and_not_by_the_frame_rate():
    assert sum(moves(2, 10)) == pytest.approx(sum(moves(2, 240)), abs=1)


def test_a_stall_does_not_throw_the_value():
    assert sum(moves(5, 0.2)) <= 2


@pytest.mark.parametrize(("name", "seconds"), [("exposure", 1.3), ("key", 0.7), ("bias", 0.4)])
def test_presses_lead_back_to_the_default_after_a_glide(name, seconds):
    parameter, taken = built_in_parameters()[name], moves(seconds, 60, by=-1)
    value = parameter.default
    for by in taken:
        value = parameter.stepped(value, by)
    assert value < parameter.default
    for _ in range(round(-sum(taken))):
        value = parameter.stepped(value, 1)
    assert value == parameter.default


@pytest.mark.parametrize("name", ["exposure", "bias", "ldmax", "key", "white", "gamma"])
def test_the_gauge_holds_every_value_that_keys_reach(name):
    parameter = built_in_parameters()[name]
    for value in np.linspace(parameter.low, parameter.high, 9).tolist():
        span = span_holding(parameter, value)
        assert span.low <= value <= span.high
