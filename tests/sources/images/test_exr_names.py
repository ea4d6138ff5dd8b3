"""What an OpenEXR file's names decide: the layer, the channels and the colour space."""

import numpy as np
import OpenEXR
import pytest
from photos import REC2020_TO_709, pq_nits, srgb_light
from stills import named, opened, rgb_of, write_exr

from hdrplay.base.errors import FrameError

BEAUTY, PASS = np.tile([0.25, 1, 4], (2, 2, 1)), np.full((2, 2, 3), 7)
AP0 = (0.7347, 0.2653, 0.0, 1.0, 0.0001, -0.077, 0.32168, 0.33767)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.exr"


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["rgba", "beauty_keylight"], 0), (["C", "combined_env"], 0), (["subimage00", "beauty"], 0),
        (["shot", "diffuse_color"], 0), (["shot", "RGBA_key"], 0), (["main", "Combined"], 0),
        (["AO", "Image"], 1), (["diffuse", "shot"], 1), (["beauty_key", "beauty"], 1),
    ],
)  # fmt: skip
def test_the_first_part_wins_unless_it_is_a_pass(path, names, expected):
    parts = [
        OpenEXR.Part({}, named(BEAUTY if at == expected else PASS), name)
        for at, name in enumerate(names)
    ]
    OpenEXR.File(parts).write(str(path))
    assert np.array_equal(rgb_of(path), BEAUTY)


@pytest.mark.parametrize(
    ("beauty", "other"),
    [
        ("Image", "AO"), ("Image", "Denoising Albedo"), ("Image", "Combined_key"),
        ("picture", "DiffCol"), ("View.Combined", "View.Combined_key"), ("shot", "diffuse.color"),
        ("Shadows.Combined", "Shadows.AO"), ("beauty_denoised", "background"),
    ],
)  # fmt: skip
def test_a_pass_never_wins_by_its_place_in_the_alphabet(path, beauty, other):
    write_exr(path, named(BEAUTY, prefix=f"{beauty}.") | named(PASS, prefix=f"{other}."))
    assert np.array_equal(rgb_of(path), BEAUTY)


@pytest.mark.parametrize(
    "names",
    [
        "Red Green Blue", "c.RED c.GREEN c.BLUE", "c_r c_g c_b", "colorR colorG colorB",
        "v.c_red v.c_green v.c_blue", "FinalRed FinalGreen FinalBlue", "R_left G_left B_left",
        "c.red c.grn c.blu", "R.left G.left B.left",
    ],
)  # fmt: skip
def test_channels_are_told_by_name(path, names):
    assert np.array_equal(rgb_of(write_exr(path, named(BEAUTY, names.split()))), BEAUTY)


def test_a_second_spelling_does_not_displace_the_first(path):
    assert np.array_equal(rgb_of(write_exr(path, named(BEAUTY) | named(PASS, "rgb"))), BEAUTY)


def test_a_fourth_component_does_not_shift_a_vector(path):
    write_exr(path, named(BEAUTY, "XYZ", "v.") | named(PASS, "W", "v."))
    assert np.array_equal(rgb_of(path), BEAUTY)


def test_channels_of_unknown_meaning_are_not_taken_for_colours(path):
    clip = opened(write_exr(path, named(BEAUTY, ["rot", "gruen", "blau"], "c.")))
    assert clip.info.layers == ("c.blau", "c.gruen", "c.rot")


def sequence(folder, *frames):
    for number, layers in enumerate(frames):
        channels = {k: v for each in layers for k, v in named(BEAUTY, prefix=each).items()}
        write_exr(folder / f"f.{number:04d}.exr", channels)
    return opened(folder)


@pytest.mark.parametrize(
    "frames",
    [
        (["V.Combined.", "V.DiffCol."], ["V.DiffCol."]),
        (["V.Combined."], ["V.AO."]),
        (["BG.Combined.", "FG.Combined."], ["FG.Combined."]),
    ],
)
def test_no_layer_stands_in_for_a_beauty_that_vanishes(tmp_path, frames):
    with pytest.raises(FrameError, match=rf"f\.0001\.exr: it has no layer '{frames[0][0][:-1]}'"):
        sequence(tmp_path, *frames)[1]


def test_a_beauty_that_arrives_late_gets_one_notice(tmp_path, caplog):
    list(sequence(tmp_path, ["V.AO."], *[["V.AO.", "V.Combined."]] * 2))
    assert ["'V.Combined'" in message for message in caplog.messages] == [True]


def test_a_beauty_may_change_its_name(tmp_path, caplog):
    assert np.array_equal(sequence(tmp_path, [""], ["V.Combined."])[1].rgb(), BEAUTY)
    assert not caplog.messages


SIGNAL = np.array([[[0.75, 0.5, 0.25]]])


@pytest.mark.parametrize("dtype", "ef")
@pytest.mark.parametrize(
    ("name", "signal", "light"),
    [
        ("lin_rec709_scene", SIGNAL, SIGNAL),
        ("data", SIGNAL, SIGNAL),
        ("lin_rec2020_display", SIGNAL, SIGNAL @ REC2020_TO_709.T),
        ("srgb_rec709_scene", 2 * SIGNAL, srgb_light(2 * SIGNAL)),
        ("g22_rec709_display", SIGNAL, SIGNAL**2.2),
        ("g24_rec709_display", SIGNAL, SIGNAL**2.4),
        ("pq_rec2020_display", SIGNAL, pq_nits(SIGNAL) @ REC2020_TO_709.T / 203),
        ("hlg_rec2020_display", np.full((1, 1, 3), 0.75), 1),  # BT.2408's reference white
        ("ocio:acescct_ap1_scene", np.full((1, 1, 3), 0.4136), 0.18),
    ],
)
def test_an_interop_id_wins_over_chromaticities(path, dtype, name, signal, light):
    write_exr(path, named(signal, dtype=dtype), colorInteropID=name, chromaticities=AP0)
    assert np.allclose(rgb_of(path), light, rtol=3e-3, atol=1e-3)


def test_an_interop_id_leaves_depth_alone_and_yields_to_the_user(path):
    write_exr(path, named(SIGNAL) | named(SIGNAL * 8, "Z"), colorInteropID="pq_rec2020_display")
    assert (rgb_of(path, layer="Z") == 6).all()
    assert np.allclose(rgb_of(path, input_transfer="linear", input_primaries="rec709"), SIGNAL)


def test_an_unknown_interop_id_gets_one_notice(tmp_path, caplog):
    for number in range(3):
        write_exr(tmp_path / f"f.{number}.exr", named(SIGNAL), colorInteropID="acme:log7")
    assert all(np.array_equal(frame.rgb(), SIGNAL) for frame in opened(tmp_path))
    assert ["'acme:log7'" in message for message in caplog.messages] == [True]


@pytest.mark.parametrize("pattern", ["RGB color.[{}]", "RGB color [{}]", "[{}]"])
def test_colours_in_brackets(path, pattern):
    roles = "red", "green", "blue"
    channels = named(BEAUTY, [pattern.format(role) for role in roles])
    write_exr(path, channels | named(PASS, [f"Diffuse.[{role}]" for role in roles]))
    assert (rgb_of(path) == BEAUTY).all()
    assert (rgb_of(path, layer="diffuse") == PASS).all()
