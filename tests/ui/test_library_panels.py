"""Choosing what to watch with the mouse, in a real window."""

import itertools
import os

from movies import eventful, write_sequence


def test_a_folder_is_opened_and_its_playlist_used_by_mouse(play, tmp_path):
    for name in ("start", "more/a", "more/b"):
        write_sequence(tmp_path / name, eventful(3))
    robot = play("start", "--paused", size="960x540")
    robot.click("open")
    robot.reads("Recent", "In this folder")
    robot.click("open 3")
    robot.reads("more/")
    robot.click("open 4")
    robot.reads("b/")
    robot.click("play folder")
    robot.expect(source=0, playing=True)
    robot.reads("a/shot.####.exr (1 of 2)")
    robot.click("playlist")
    robot.reads("b/shot.####.exr")
    robot.click("playlist 1")
    robot.expect(source=1)
    robot.press("Escape")
    robot.until(lambda: "Playlist" not in robot.state["texts"])


def test_a_long_playlist_draws_only_what_is_in_view(play, shot, tmp_path):
    (folder := tmp_path / "many").mkdir()
    names = ["".join(letters) for letters in itertools.product("abcdefghij", repeat=3)]
    for name in names:
        (folder / f"{name}.pfm").symlink_to(shot / "shot.0101.pfm")
    robot = play("many", "--paused", size="960x540")
    robot.press("N")
    robot.expect(source=999)
    robot.press("P")
    robot.click("playlist 998")
    robot.expect(source=998)
    assert len(robot.state["texts"]) < 100
    robot.press("P")
    robot.click("B")
    robot.reads("B: aac.pfm")
    assert len(robot.state["texts"]) < 100
    robot.click("3")
    robot.until(lambda: "B: aab.pfm" not in robot.state["texts"])
    robot.reads("B: aac.pfm")


def test_the_screen_is_held_awake_only_during_play(play, tmp_path):
    stand_in, held = tmp_path / "bin" / "systemd-inhibit", tmp_path / "held"
    stand_in.parent.mkdir()
    stand_in.write_text(f"#!/bin/sh\ntrap 'rm {held}' EXIT TERM\ntouch {held}\nread -r line\n")
    stand_in.chmod(0o755)
    environment = {"PATH": f"{stand_in.parent}:{os.environ['PATH']}", "XDG_CURRENT_DESKTOP": ""}
    robot = play(write_sequence(tmp_path / "shot", eventful(3)), environment=environment)
    robot.until(held.exists)
    robot.press("space")
    robot.until(lambda: not held.exists())
