"""What every built-in operator must do."""

import math
import subprocess
import sys

import numpy as np
import pytest
from gl_cases import packed
from hypothesis import given
from hypothesis import strategies as st
from scenes import STILLS, scene_of, still_luminance, values_for

from hdrplay.base.errors import UsageError
from hdrplay.base.parameters import Number
from hdrplay.tonemapping import adaptation, curves, look, metering, operators
from hdrplay.tonemapping.operators.registry import KINDS

EVERY = pytest.mark.parametrize("operator", operators.cycle(), ids=lambda each: each.name)
ALL_LIGHT = np.exp2(np.linspace(-33, 130, 4096))
BRIGHTEST = float(np.finfo(np.float32).max) / 2


def halves(left, right):
    return np.repeat([[left] * 8 + [right] * 8], 16, axis=0).astype(np.float32)


PICTURES = {
    "black": halves(0, 0),
    "flat": halves(0.18, 0.18),
    "darkest": halves(2.0**-31, 0),
    "brightest": halves(BRIGHTEST, BRIGHTEST),
    "both ends": halves(2.0**-31, BRIGHTEST),
    "one spark": np.pad(np.float32([[1e9]]), 20, constant_values=1e-3),
    "ramp": np.exp2(np.linspace(-12, 12, 1024, dtype=np.float32)).reshape(32, 32),
}


def mapped(operator, picture, scene, values):
    if operator.rgb:
        shown = operator.apply(np.outer(ALL_LIGHT, np.ones(3)), scene, values)[:, 1]
    else:
        shown = operator.apply(picture if operator.local else ALL_LIGHT, scene, values)
    assert np.isfinite(shown).all()
    assert shown.min() >= 0
    return np.minimum(shown, 1)


def check_defaults(operator, picture):
    shown = mapped(operator, picture, scene_of(picture), values_for(operator))
    if operator.local:
        assert shown[picture == 0].max(initial=0) < 1e-6
    else:
        assert np.diff(shown).min() >= -1e-9
        assert shown[-1] > 0


@EVERY
@pytest.mark.parametrize("picture", PICTURES)
def test_is_finite_and_never_falls_on_hard_frames(operator, picture):
    check_defaults(operator, PICTURES[picture])


@pytest.mark.parametrize("name", STILLS)
def test_is_finite_and_never_falls_on_real_frames(data, name):
    picture = still_luminance(data, name)
    for operator in operators.cycle():
        check_defaults(operator, picture)


def allowed_values(parameter):
    if not isinstance(parameter, Number):
        return st.booleans()
    ends = [parameter.low, parameter.high, parameter.default, *parameter.words]
    return st.sampled_from(ends) | st.floats(parameter.low, parameter.high)


@EVERY
@given(st.data(), st.sampled_from(list(PICTURES.values())), st.sampled_from([1e-6, 100, 1e6]))
def test_is_finite_at_any_allowed_setting(operator, draws, picture, nits):
    values = {each.name: draws.draw(allowed_values(each), each.name) for each in operator.tunable}
    scene, keywords = scene_of(picture, nits), operator.keywords(values)
    mapped(operator, picture, scene, values)
    if operator.uniforms:
        assert all(map(math.isfinite, operator.uniforms(scene, **keywords).values()))
    if operator.detail:
        settings = look.Look(chosen_operator=operator).changed(values)
        histograms = metering.local_histograms(packed(np.dstack([picture] * 3)))
        grid = curves.tone_map_for(
            settings, scene, curves.FramePixels(histograms=histograms), "cpu"
        ).curve
        assert np.isfinite(grid.values).all()
        assert (np.diff(grid.values) >= -1e-5 * grid.values[..., 1:]).all()
    if operator.saturation:
        assert 0 < operator.saturation(scene, **keywords) <= 1


@EVERY
def test_exposure_brightens(operator):
    picture, scene = PICTURES["ramp"], scene_of(PICTURES["ramp"])
    plain = mapped(operator, picture, scene, values_for(operator))
    assert mapped(operator, picture, scene, values_for(operator, exposure=1)).sum() > plain.sum()


@EVERY
def test_each_word_can_be_swapped_for_the_number_it_stands_for(operator):
    picture, scene = PICTURES["ramp"], scene_of(PICTURES["ramp"])
    for parameter in operator.tunable:
        assert parameter.parse(parameter.default) == parameter.default
        for word in getattr(parameter, "words", ()):
            by_word = values_for(operator, **{parameter.name: word})
            number = operator.automatic(scene, **operator.keywords(by_word))[parameter.name]
            by_number = by_word | {parameter.name: number}
            expected = mapped(operator, picture, scene, by_word)
            assert mapped(operator, picture, scene, by_number) == pytest.approx(expected)


def test_a_name_means_one_parameter():
    every = {each for operator in operators.cycle() for each in operator.tunable}
    every |= {*adaptation.PARAMETERS, *look.DISPLAY_PARAMETERS, *look.PATH_PARAMETERS}
    names = sorted(each.name for each in every)
    assert names == sorted(set(names))


def test_the_cycle_starts_with_the_main_operators():
    names = [operator.name for operator in operators.cycle()]
    assert names[:3] == ["drago", "natural", "reinhard"]
    assert names[3:-6] == sorted(names[3:-6])
    assert names[-6:] == ["reinhard_local", "durand", "mantiuk08", "bt2446a", "agx", "pbr_neutral"]
    assert sorted(names) == sorted(operators.REGISTRY)
    assert {operator.kind for operator in operators.cycle()} == KINDS.keys() - {"own"}


def test_names_ignore_case_and_a_wrong_one_gets_a_hint():
    assert operators.find(" Drago ").name == "drago"
    with pytest.raises(UsageError, match="did you mean reinhard"):
        operators.find("rienhard")


def test_importing_the_operators_does_not_import_the_compiler():
    code = "import sys, hdrplay.tonemapping.operators; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
