"""Tuning with keys, in the real window: the readout, the gauge and a held key."""

import re

import pytest


@pytest.mark.parametrize("size", ["960x540", "1280x720", "1920x1080"])
def test_the_readout_is_whole_and_still(play, shot, managed_screen, size):
    widest = ["--operator=reinhard", "--adapt=ramsey", "--ldmax=10000", "--key=0.00123"]
    robot = play(
        shot, *widest, "--exposure=-31.5", "--backend=cpu", size=size, display=managed_screen
    )
    robot.press("shift+Tab", "shift+Tab")
    whole = r"reinhard\nadapt ramsey\nexposure\n−31.50\nLdmax\n10000\nkey\n0.00123\n[\d.]+ fps\ncpu"
    robot.until(lambda: re.search(whole, "\n".join(robot.state["texts"])))

    def pixels_right_of_exposure():
        robot.idles()
        _, y = robot.place("readout adaptation")
        x = round((robot.state["boxes"]["readout adaptation"][2] + 140) * robot.state["scale"])
        return robot.screenshot()[y - 8 : y + 8, x:]

    robot.press("space")
    robot.reads("– fps")
    before = pixels_right_of_exposure()
    robot.type("e" * 66)
    robot.reads("exposure\n−9.50")
    assert before.max() > 200
    assert (pixels_right_of_exposure() == before).all()


def test_clicks_on_the_readout_choose_and_keys_show_a_gauge(play, shot):
    robot = play(shot, "--paused", size="960x540")
    robot.press("b")
    robot.reads("bias\n0.86", "bias 0.86\n0.5\n1\ndefault 0.85")
    robot.click("readout operator")
    robot.click("2")
    robot.expect(operator="reinhard")
    robot.reads("key\n0.18")
    robot.until(lambda: "2" not in robot.state["boxes"])
    robot.click("readout adaptation")
    robot.click("3")
    robot.expect(adapt="ramsey")


def test_a_held_key_glides_until_it_is_let_go(play, shot):
    robot = play(shot, "--paused", "--no-ui")

    def steps():
        return round(robot.state["look"]["exposure"] * 3, 6)

    robot.xdotool("keydown", "e")
    try:
        robot.until(lambda: steps() % 1)
    finally:
        robot.xdotool("keyup", "e")
    robot.until(lambda: robot.stays_undrawn(turns=4))
    assert steps() % 1 == 0
    assert steps() < 96  # the end of the range
