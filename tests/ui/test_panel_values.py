"""The values behind the panels: sliders' spans, the timeline's summary and notices."""

import numpy as np
import pytest

from hdrplay.base.notices import Kind, Notice, warn
from hdrplay.base.parameters import Number
from hdrplay.playback import wording
from hdrplay.playback.view.view_state import ViewState
from hdrplay.tonemapping import operators
from hdrplay.tonemapping.look import built_in_parameters
from hdrplay.ui.osd import Osd
from hdrplay.ui.panels import timeline
from hdrplay.ui.panels.parameter_rows import span_for

USERS = operators.find(lambda y, a=2.5, b=-3e-5, c=0.0, d=4e9: y).parameters
NUMBERS = [each for each in (*built_in_parameters().values(), *USERS) if isinstance(each, Number)]


def pixels_per_point(chosen, window, system):
    view = ViewState(session=None)
    view.ui_scale, view.size, view.system_scale = chosen, window, system
    return view.scale


@pytest.mark.parametrize("parameter", NUMBERS, ids=lambda each: each.name)
def test_a_slider_gives_only_allowed_values_and_reaches_the_default(parameter):
    span = span_for(parameter)
    values = [span.value_at(fraction) for fraction in np.linspace(0, 1, 101).tolist()]
    assert [parameter.parse(value) for value in values] == values == sorted(values)
    assert len(set(values)) >= min(50, parameter.high - parameter.low)
    if not isinstance(parameter.default, str):
        assert span.low <= parameter.default <= span.high
    assert span.fraction_of(values[30]) == pytest.approx(0.3, abs=0.05)


def test_labels_are_words_even_for_a_users_operator():
    own = operators.find(lambda y, shadow_lift=1.0, kneePoint=2.0, L=3.0, _=0.5: y).parameters  # noqa: N803
    assert [each.label for each in own] == ["shadow lift", "knee point", "L", "_"]
    labels = [each.label for each in built_in_parameters().values()]
    assert len(set(labels)) == len(labels)
    assert all(len(label) > 2 and "_" not in label for label in labels)


@pytest.mark.parametrize(
    ("chosen", "window", "system", "scale"),
    [
        ("auto", (640, 360), 1, 1),
        ("auto", (1920, 1017), 1, 1.5),
        ("auto", (1920, 1080), 2, 2),
        ("auto", (3840, 2160), 2, 3),
        ("auto", (1000, 600), 2, 1.5),
        (1.25, (3840, 2160), 2, 2.5),
        (4, (1280, 720), 1, 2),
        (0.75, (40, 30), 1, 0.75),
    ],
)
def test_text_grows_with_the_window_and_the_screen_while_it_fits(chosen, window, system, scale):
    assert pixels_per_point(chosen, window, system) == scale


@pytest.mark.parametrize("system", [1, 2])
def test_a_resize_passes_through_few_text_sizes(system):
    windows = ((width, width * 9 // 16) for width in range(320, 3840))
    assert len({pixels_per_point("auto", window, system) for window in windows}) == 9


def test_runs_of_frames_as_columns():
    assert timeline.runs({0, 1, 5, 9}, 10, 100) == [(0, 20), (50, 60), (90, 100)]
    assert timeline.runs([999_999, 500_000, 2_000_000], 10**6, 100) == [(50, 51), (99, 100)]


def test_the_luminance_curve_has_gaps_where_nothing_is_known():
    [[dark, lit]] = timeline.curves(np.array([1, 1, np.nan, 0, 256, 16]))
    np.testing.assert_allclose(dark, [[0.5 / 6, 0], [1.5 / 6, 0]])
    np.testing.assert_allclose(lit, [[4.5 / 6, 1], [5.5 / 6, 0.5]])
    [[level]] = timeline.curves(np.ones(10**6))
    assert level[:, 1].tolist() == [0.5] * 200


def test_times_and_quantities():
    times = [wording.timecode(59.999, longest=length) for length in (59.9999, 600, 7200)]
    assert times == ["0:59.99", "0:59", "0:00:59"]
    numbers = [wording.quantity(each) for each in (0.123456, 999.96, 123456, 3e9, -np.inf)]
    assert numbers == ["0.1235", "1,000", "123,500", "3e+09", "-Inf"]


def test_warnings_from_before_the_window_wait_for_it_and_take_turns():
    now = 0.0
    with Osd(lambda: now).listening() as notices:
        for text in "abacde":
            warn(text)
    turns = []
    for _ in range(3):
        now += 60
        notices.show_early()
        turns.append("".join(each.text for each in notices.current()))
    assert turns == ["abc", "de", ""]


def test_notices_do_not_pile_up_and_long_ones_stay_longer():
    now, wakes = 0.0, []
    notices = Osd(lambda: now)
    notices.wake = lambda: wakes.append(now)
    warning = "shot.0012.exr: the file ends at row 412 of 1080; use --on-error hold"
    for value in range(5):
        notices.say(f"bias {value}")
        notices.add(Notice(Kind.WARNING, warning))
    assert [each.text for each in notices.current()] == ["bias 4", warning]
    assert len(wakes) == 5
    now = 3.0
    assert [each.is_warning for each in notices.current()] == [True]
    now = 11.0
    assert notices.current() == []
