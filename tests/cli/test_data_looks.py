"""Which looks reach a data layer, in the window's session and in export."""

import shlex
from pathlib import Path

import imageio.v3 as imageio
import numpy as np
import OpenEXR
import pytest
from movies import Remote

from hdrplay.playback.commands.look import LoadPreset, SavePreset
from hdrplay.playback.commands.source import ShowLayer

VIEW = "ACES 2.0 - SDR 100 nits (Rec.709)"


@pytest.fixture
def export(run):
    """Of a.exr, which has colour and depth. Gives the picture, and what was said."""
    ramp = np.tile(np.linspace(0, 1, 64, dtype=np.float32), (32, 1))
    OpenEXR.File({}, {"R": ramp, "G": ramp / 2, "B": ramp / 4, "Z": 5 + 10 * ramp}).write("a.exr")

    def exported(*words):
        outcome = run("export", "a.exr", *words, "-o", "a.png", "--overwrite", "--backend=cpu")
        assert outcome.status == 0, outcome.err
        return imageio.imread("a.png").tobytes(), outcome.err

    return exported


def test_a_preset_with_a_view_leaves_data_alone_and_an_operator_is_noticed(export):
    Path("view.toml").write_text(f'operator = "drago"\nview = "{VIEW}"')
    Path("curve.toml").write_text('operator = "drago"')
    plain, mapped = export("--layer=Z"), export("--layer=Z", "--operator=drago")
    assert mapped[0] != plain[0]
    assert "Z is data, but is tone mapped" in mapped[1]
    assert "leave out --operator" in mapped[1]
    assert export("--layer=Z", "--preset=view.toml")[0] == plain[0]
    assert export("--layer=Z", "--preset=curve.toml")[0] == mapped[0]
    assert export("--layer=Z", "--preset=view.toml", "--operator=drago")[0] == mapped[0]


@pytest.mark.usefixtures("export")
def test_an_operator_is_for_the_layer_that_it_was_chosen_on(caplog):
    caplog.set_level("INFO", "hdrplay")
    with Remote("a.exr", settings={"operator": "natural"}) as remote:
        colour = remote.run()
        for command in (ShowLayer("Z"), "reset"):
            remote.run(command)
            assert remote.player.look.data_limits == (5, 15)
        assert remote.run(ShowLayer("rgba")) == colour
        remote.run(ShowLayer("Z"), "operator_next", ShowLayer("rgba"), ShowLayer("Z"))
        assert remote.player.look.data_limits is None
        assert "reset the look to show it as data" in caplog.text
        remote.run("undo")
        assert remote.player.look.data_limits == (5, 15)


@pytest.mark.usefixtures("export")
def test_a_preset_saved_on_data_shows_it_as_data():
    with Remote("a.exr") as remote:
        remote.run(ShowLayer("Z"), SavePreset("depth"), LoadPreset("depth"))
        assert remote.player.look.data_limits == (5, 15)


def test_the_copied_command_for_a_view_is_short_and_gives_the_same_picture(export):
    with Remote("a.exr", settings={"view": VIEW, "exposure": 0.666666666666}) as remote:
        remote.run("copy_command")
    flags = shlex.split(remote.copied[0])[5:]
    assert flags == ["--exposure", "0.6666667", "--view", VIEW]
    picture, said = export("--view", VIEW, "--exposure=0.666666666666", "--operator=natural")
    assert export(*flags)[0] == picture
    assert "operator has no effect: an OpenColorIO view" in said
