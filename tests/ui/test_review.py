"""Two versions of a multilayer render, in a real window."""

import numpy as np
import OpenEXR
import pytest

PLAIN = "--paused", "--operator=linear", "--transfer=linear", "--no-dither"


@pytest.fixture
def versions(tmp_path):
    """Flat grey, a stop apart. The top third is transparent, and the depth runs from 2 to 10."""
    alpha = np.ones((360, 640), np.float32)
    alpha[:120] = 0
    depth = np.tile(np.linspace(2, 10, 640, dtype=np.float32), (360, 1))
    for name, level in (("v1", 0.2), ("v2", 0.4)):
        (tmp_path / name).mkdir()
        for number in (1001, 1002, 1003):
            planes = {f"View.Combined.{each}": alpha * level for each in "RGB"}
            planes |= {"View.Combined.A": alpha, "View.Depth.Z": depth}
            file = OpenEXR.File({"Camera": "shotCam"}, planes)
            file.write(str(tmp_path / name / f"shot.{number}.exr"))
    return "v1", "v2"


def greys(robot, wanted):
    robot.sees(lambda pixels: np.abs(pixels[215, [100, 540], 0] - wanted).max() <= 1)


def test_each_way_of_comparing(play, versions):
    robot = play(*versions, *PLAIN)
    robot.press("X")
    robot.reads("A: v1/shot.####.exr", "B: v2/shot.####.exr", "·  linear")
    greys(robot, (51, 102))
    robot.drag((320, 230), (600, 230))
    greys(robot, (51, 51))
    robot.press("F")
    greys(robot, (102, 102))
    robot.press("F")
    greys(robot, (51, 51))
    robot.type("1")
    greys(robot, (51, 102))
    robot.reads("50%")
    robot.type("12")
    greys(robot, (26, 26))
    assert robot.screenshot()[270:300, :100].max() < 30
    robot.press("O")
    robot.sees(lambda pixels: pixels[270:300, :100].max() > 180)


def test_going_to_a_frame_the_probe_alpha_and_metadata(play, versions):
    robot = play(versions[0], *PLAIN)
    robot.press("colon")
    robot.type("1003")
    robot.press("Return")
    robot.expect(index=2)
    robot.press("p")
    robot.move(100, 200)
    robot.reads("View.Combined\nR\nG\nB\nA\nfile\n0.2\n0.2\n0.2\n1\n")
    robot.drag((10, 110), (12, 115), (19, 149))
    robot.reads("10 × 40 at 10, 110", "minimum\n0\n", "mean\n0.15\n", "maximum\n0.2\n")
    robot.press("p", "U")
    robot.sees(lambda pixels: set(pixels[110, 400:, 0]) == {70, 110})
    greys(robot, (51, 51))
    robot.press("V")
    greys(robot, (255, 255))
    robot.press("I")
    robot.reads("Camera\nshotCam")


def test_a_bad_frame_has_a_tick_on_the_timeline_and_its_own_metadata(play, tmp_path):
    for number in 1, 2, 4, 5:
        grey = np.full((360, 640, 3), 0.2 + number / 1000, np.float16)
        OpenEXR.File({}, {"RGB": grey}).write(str(tmp_path / f"shot.{number}.exr"))
    odd = grey.astype(np.float32)
    odd[9, 9] = np.nan
    rec2020 = 0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329
    OpenEXR.File({"chromaticities": rec2020}, {"RGB": odd}).write(str(tmp_path / "shot.3.exr"))
    robot = play("shot.#.exr", *PLAIN)
    robot.press("7")

    def red_columns(pixels):
        return np.nonzero(np.abs(pixels[260:] - np.array([255, 92, 82])).max(axis=2) < 6)[1]

    columns = red_columns(robot.sees(lambda pixels: len(red_columns(pixels)) > 10))
    assert np.abs(columns - robot.place("timeline")[0]).max() <= 6  # The third of five is halfway.
    robot.press("7", "I")
    robot.reads("frame 3: 1 NaN pixel", "exr (float", "linear, rec2020")


def test_a_data_layer_is_chosen_on_the_bar_and_its_range_in_the_settings(play, versions):
    robot = play(versions[0], "--paused")
    robot.click("layers")
    robot.click("1")
    robot.reads("data 2 to 10")
    greys(robot, (40, 215))
    robot.press("Tab")
    robot.enter("data_max value", "6")
    robot.press("Tab")
    robot.reads("data 2 to 6")
    greys(robot, (80, 255))


def test_two_looks_have_a_curve_each_in_the_histogram(play, shot):
    robot = play(shot, "--paused")

    def white(pixels):
        return (pixels[215:275, 20:270].min(axis=2) > 200).sum()

    robot.press("h")
    robot.reads("adapted")
    alone = white(robot.sees(lambda pixels: pixels[190, 280].max() < 60))
    robot.press("c")
    robot.sees(lambda pixels: white(pixels) > alone + 10)


def test_a_layer_with_a_short_name_keeps_its_menu(play, tmp_path):
    planes = {name: np.ones((360, 640), np.float32) for name in "RGBZ"}
    OpenEXR.File({}, planes).write(str(tmp_path / "a.exr"))
    robot = play("a.exr", "--layer=Z")
    robot.click("layers")
    robot.click("0")
    robot.reads("auto exposure")


def test_under_a_view_nothing_is_adapted_and_the_histogram_clears_the_burn_in(play, versions):
    robot = play(versions[0], "--paused", "--burn-in", "--view=Un-tone-mapped")
    robot.reads("no auto exposure")
    cards = np.s_[268:300, :280]
    before = robot.sees(lambda pixels: pixels[cards].max() > 200 and pixels[cards].min() < 80)
    robot.press("h")
    robot.reads("peak")
    after = robot.sees(lambda pixels: (pixels[200, :280] != before[200, :280]).any())
    assert np.array_equal(after[cards], before[cards])
    assert not any("adapted" in text for text in robot.state["texts"])
