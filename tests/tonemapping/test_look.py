import numpy as np
import pytest

from hdrplay.base.parameters import Number
from hdrplay.colour import inverse_eotfs
from hdrplay.tonemapping.look import GAMMA, Look, built_in_parameters


@pytest.mark.parametrize(
    ("eotf", "expected"),
    [
        ("linear", ("drago", "drago", "clip", True)),
        ("pq", ("cinema", "srgb", "soft", True)),
        ("hlg", ("cinema", "srgb", "soft", True)),
        ("srgb", ("linear", "srgb", "clip", False)),
        ("bt1886", ("linear", "gamma", "clip", False)),
    ],
)
def test_defaults_follow_the_source(eotf, expected):
    look = Look().for_source(eotf)
    settings = look.settings()
    assert (
        settings["operator"],
        look.transfer_name,
        settings["gamut"],
        settings["dither"],
    ) == expected
    assert look[GAMMA] == (2.4 if eotf == "bt1886" else 2.2)


@pytest.mark.parametrize(
    ("settings", "name", "is_active"),
    [
        ({}, "bias", True),
        ({"operator": "reinhard"}, "bias", False),
        ({"operator": "reinhard"}, "gamma", False),
        ({"operator": "reinhard"}, "key_alpha", False),
        ({"operator": "reinhard", "key": "ramsey"}, "key_alpha", True),
        ({}, "samples", False),
        ({"path": "sampled"}, "samples", True),
        ({"operator": "biswas"}, "transfer", False),
    ],
)
def test_only_parameters_with_an_effect_are_active(settings, name, is_active):
    assert (name in Look().changed(settings).settings()) == is_active


def test_a_key_and_its_capital_undo_each_other():
    for parameter in built_in_parameters().values():
        if isinstance(parameter, Number) and not isinstance(parameter.default, str):
            way = 1 if parameter.default < parameter.high else -1
            there = parameter.stepped(parameter.default, way)
            assert there != parameter.default, parameter.name
            assert parameter.stepped(there, -way) == parameter.default, parameter.name


def test_dragos_transfer_gives_the_worked_values_and_is_bt709_at_gamma_2():
    light = np.array([0.001, 0.01, 0.18])
    assert inverse_eotfs.drago(2.2)(light) == pytest.approx([0.00680, 0.06804, 0.44592], abs=1e-5)
    assert inverse_eotfs.drago(2)(light) == pytest.approx([0.0045, 0.045, 0.409], rel=4e-3)
    assert inverse_eotfs.SRGB(light) == pytest.approx([0.01292, 0.09985, 0.46136], abs=1e-5)


@pytest.mark.parametrize(
    "settings", [{"operator": "bt2390"}, {"source_peak": 1000}, {"path": "table"}]
)
def test_what_only_bt2390_has_still_chooses_it(settings):
    shown = Look().changed(settings).for_source("pq").settings()
    assert (shown["operator"], shown["gamut"]) == ("bt2390", "hue")


def test_shared_settings_leave_cinema_in_place():
    settings = {"exposure": 1, "ldmax": 120, "saturation": 0.9, "gamut": "clip", "path": "auto"}
    assert Look(eotf="hlg").changed(settings).operator.name == "cinema"
