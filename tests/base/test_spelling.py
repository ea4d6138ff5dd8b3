import pytest

from hdrplay.base.errors import hint
from hdrplay.base.spelling import nearest

KNOWN = (
    "drago reinhard ward94 ward97 linear cinema cpu gl h264 hevc r g b .png .mp4 Diffuse "
    "--fullscreen --flip --frames --compare --compare-mode --input-space --once shot_v2.mkv"
)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("dargo", "drago"),
        ("drago03", "drago"),
        ("rienhart", "reinhard"),
        (".pgn", ".png"),
        ("difuse", "Diffuse"),
        ("--full", "--fullscreen"),
        ("-flip", "--flip"),
        ("--input_space", "--input-space"),
        ("--compar", "--compare"),
        ("shot_v2.mvk", "shot_v2.mkv"),
    ],
)
def test_a_slip_is_guessed(typed, meant):
    assert nearest(typed, KNOWN.split()) == meant


@pytest.mark.parametrize(
    "typed",
    ["", "x", "gpu", "h265", ".mp3", "ward", "durand", "--force", "--format", "shot_v3.mkv"],
)
def test_another_name_is_not(typed):
    assert nearest(typed, KNOWN.split()) is None


def test_with_no_good_guess_the_names_are_listed():
    assert hint("gpu", ["gl", "cpu"]) == "choose from cpu, gl"
    assert hint("?", map(str, range(100, 200))).endswith("128, 129 and 70 more")
