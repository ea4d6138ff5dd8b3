"""The mask blacks out what lies outside its shape, and changes nothing else."""

from dataclasses import replace

import numpy as np
import pytest
from movies import Remote, write_sequence
from PIL import Image

import hdrplay
from hdrplay.playback.commands.view import ZoomBy

LIGHT = np.random.default_rng(3).uniform(0.1, 2, (48, 64, 3)).astype(np.float32)


def assert_masked(masked, plain, *inside):
    wanted = np.zeros_like(plain)
    for part in inside:
        wanted[part] = plain[part]
    assert not np.array_equal(wanted, plain)
    assert np.array_equal(masked, wanted)


@pytest.mark.parametrize("backend", ["cpu", "gl"])
@pytest.mark.parametrize(
    ("ratio", "settings", "inside"),
    [
        ("2", {}, [np.s_[8:40]]),
        ("1:1", {}, [np.s_[:, 8:56]]),
        (2, {"size": "128x48"}, [np.s_[8:40]]),
        (2, {"aspect": "8:3"}, [np.s_[:, 16:112]]),
        (1, {"compare": [LIGHT], "compare_mode": "side"}, [np.s_[:, 8:56], np.s_[:, 72:120]]),
    ],
)
def test_in_an_export(tmp_path, backend, ratio, settings, inside):
    source = write_sequence(tmp_path / "shot", [LIGHT])
    hdrplay.save(source, tmp_path / "plain.png", backend=backend, **settings)
    hdrplay.save(source, tmp_path / "masked.png", backend=backend, mask=ratio, **settings)
    masked, plain = (np.asarray(Image.open(tmp_path / f"{n}.png")) for n in ("masked", "plain"))
    assert_masked(masked, plain, *inside)


def test_it_grows_with_the_zoom(tmp_path):
    with Remote(write_sequence(tmp_path / "shot", [LIGHT])) as remote:
        view, player = remote.controller.view, remote.player
        view.size = 128, 96
        remote.settle()
        remote.controller.run(ZoomBy(4))  # twice as large, about the middle
        plain = remote.renderer.to_array(view.composition())
        player.review = replace(player.review, mask=4.0)
        assert_masked(remote.renderer.to_array(view.composition()), plain, np.s_[16:80])
