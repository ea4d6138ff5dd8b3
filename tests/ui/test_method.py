"""Seeing the method work: the adaptation on the timeline, and a sampled operator's samples."""

import numpy as np
import pytest
from ui.conftest import write_pfm

from hdrplay.tonemapping import sampling
from hdrplay.tonemapping.look import Look
from hdrplay.ui.panels import samples, timeline


@pytest.fixture
def light_on(tmp_path):
    (folder := tmp_path / "light").mkdir()
    for index in range(80):
        write_pfm(folder / f"{index:04}.pfm", np.full((36, 64, 3), 1.0 if index < 70 else 32.0))
    return folder


def test_the_adapted_level_shares_the_scale_of_the_averages():
    [own], [adapted] = timeline.curves(np.array([1, 256, 256.0]), np.array([1, 16, np.nan]))
    assert (own[:, 1].tolist(), adapted[:, 1].tolist()) == ([0, 1, 1], [0, 0.5])
    assert timeline.curves(np.full(3, np.nan), np.zeros(0)) == [[], []]


def test_a_graded_video_shows_the_adaptation_only_to_those_who_study_it():
    film = Look(eotf="pq")
    assert not timeline.shows_adaptation(film, {"playlist"})
    assert timeline.shows_adaptation(film, {"histogram"})
    assert timeline.shows_adaptation(film.changed({"adapt": "eye"}), set())
    assert timeline.shows_adaptation(Look(), set())
    assert not timeline.shows_adaptation(Look(data_range=(0, 1)), {"settings"})


def test_close_samples_share_a_dot_and_those_off_the_axis_have_none():
    places, shares = samples.dots(np.array([-0.1, 0.11, 0.13, 0.87, 1.2]), 10)
    np.testing.assert_allclose([places, shares], [[0.12, 0.87], [1, 0.5]])
    assert not len(samples.dots(np.zeros(0), 10)[0])


def test_the_timeline_shades_and_counts_ramseys_window(play, light_on):
    robot = play(light_on, "--paused", "--adapt=ramsey", size="960x540")

    def warmth(pixels):
        """Red over blue, by column."""
        left, top, right, bottom = map(round, robot.state["boxes"]["timeline"])
        part = pixels[top:bottom, left:right]
        return part[..., 0] - part[..., 2]

    def shaded_frames(pixels):
        return 80 * np.mean(np.median(warmth(pixels), axis=0) > 15)

    robot.click("timeline", 0.82)
    robot.reads("adapts to 60 frames")
    robot.sees(lambda pixels: 57 < shaded_frames(pixels) < 61)
    robot.click("timeline", 0.895)
    robot.reads("adapts to 5 frames")
    robot.sees(lambda pixels: 3 < shaded_frames(pixels) < 6)

    def has_the_line(pixels):  # at frames that were never shown
        robot.click("timeline", 0.895)
        return (warmth(pixels).max(axis=0)[40:400] > 60).all()

    robot.sees(has_the_line)


def test_the_picture_shows_where_samples_are_taken(play, light_on):
    words = "--paused", "--operator=reinhard", "--path=sampled", "--samples=16"
    robot = play(light_on, *words, size="1280x720")
    robot.press("h")
    robot.reads("16 samples")
    robot.expect(placement=[0, 0, 1280])
    boxes = sampling.regions(Look().changed({"samples": 16}), (64, 36)) * 20
    xs, ys = (boxes[:, :2] + boxes[:, 2:] // 2).T
    is_clear = (ys > 150) & (ys < 400)  # of notices and cards
    assert is_clear.sum() > 3

    def marked(pixels):
        at, edge = (pixels[ys[is_clear], xs[is_clear] + step, 1] for step in (0, 2))
        return at - edge > 80

    robot.click("mark samples")
    robot.sees(lambda pixels: marked(pixels).all())
    robot.click("mark samples")
    robot.sees(lambda pixels: not marked(pixels).any())
