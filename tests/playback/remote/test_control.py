import os
import subprocess
import sys

import numpy as np
import pytest
from controlled import PATIENCE, Controlled
from movies import eventful, picture, write_sequence

import hdrplay


@pytest.mark.parametrize("where", ["off screen", "window"])
def test_a_program_drives_the_player_and_gets_settled_pictures(tmp_path, where, request):
    write_sequence(tmp_path / "v1", eventful(12), first=1001)
    write_sequence(tmp_path / "v2", eventful(9), first=1001)
    words, environment = ["--headless"], None
    if where == "window":
        words, environment = [], os.environ | {"DISPLAY": request.getfixturevalue("screen")}
    with Controlled(tmp_path, "v1", "--paused", *words, environment=environment) as player:
        first = player.ask()
        assert (first["frame"], first["paused"], first["look"]["operator"]) == (1001, True, "drago")
        assert player.ask(action="frame_forward")["frame"] == 1002
        answer = player.ask(seek=1008, set={"exposure": 1, "dither": False})
        assert (answer["frame"], answer["look"]["exposure"]) == (1008, 1)
        (wanted,) = hdrplay.render(tmp_path / "v1", frames=(1008, 1008), exposure=1, backend="cpu")
        assert np.abs(player.picture() - wanted * 255).max() <= 1
        answer = player.ask(open="v2/")
        assert (answer["source"], answer["frame"]) == (f"v2{os.sep}shot.####.exr", 1008)
        assert not player.ask(action="play")["paused"]
        player.process.stdin.close()
        assert player.process.wait(PATIENCE) == 0
        player.process.stdin = None


def test_each_bad_request_gets_one_error_and_changes_nothing(tmp_path):
    write_sequence(tmp_path / "v1", eventful(3))
    mistakes = {
        b"seek 2": "not JSON",
        b"\xff\xfe\xfd": "not JSON",
        b"[" * 100_000: "not JSON",
        b" " * 2**21 + b"{}": "limit",
        b"[]": "not a JSON object",
        b'{"sek": 2}': "did you mean seek?",
        b'{"seek": true}': "write it as 1012",
        b'{"seek": 9}': "choose from 1-3",
        b'{"action": "frame_froward"}': "did you mean frame_forward?",
        b'{"set": {"exposure": 1, "bias": 7}}': "0.5 to 1",
        b'{"open": "absent.exr", "seek": 2}': "absent.exr",
        b'{"compare": "absent.exr"}': "absent.exr",
    }
    with Controlled(tmp_path, "v1", "--paused", "--headless") as player:
        before = player.ask()
        for line, complaint in mistakes.items():
            answer = player.send(line)
            assert (answer["ok"], complaint in answer["error"]) == (False, True), answer
        assert player.ask() == before
        assert player.ask(action="quit") == before
        assert player.process.wait(PATIENCE) == 0
        assert "Traceback" not in player.errors


def test_a_script_is_answered_to_its_end_whatever_an_operator_prints(tmp_path):
    write_sequence(tmp_path / "v1", eventful(3))
    (tmp_path / "loud.py").write_text("def curve(y):\n    print('hi')\n    return y / (1 + y)\n")
    command = [sys.executable, "-m", "hdrplay", "v1", "--control", "--headless"]
    command += ["--operator", "loud.py:curve", "--backend", "cpu"]
    done = subprocess.run(command, input=b"{}\n" * 100, cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert [line[:11] for line in done.stdout.splitlines()] == [b'{"ok": true'] * 100


def test_a_folder_that_is_not_there_yet_is_waited_on(tmp_path):
    with Controlled(tmp_path, "render", "--paused", "--headless", "--frames=5-9") as player:
        assert player.ask()["source"] == "waiting for render"
        (tmp_path / "render").mkdir()
        (tmp_path / "render" / "shot.0005.exr").write_bytes(b"v/1\x01")
        player.until(lambda: "still waiting" in player.errors)
        write_sequence(tmp_path / "render", [picture()], first=5)
        player.until(lambda: player.ask()["frame"] == 5)
        write_sequence(tmp_path / "render", [picture()], first=6)
        player.until(lambda: player.ask(action="last_frame")["frame"] == 6)
        assert player.ask(action="source_next")["frame"] == 6


def test_set_takes_a_reviews_settings_and_changes_nothing_if_one_is_wrong(tmp_path):
    shot = write_sequence(tmp_path / "v1", [picture()])
    with Controlled(tmp_path, "v1", "--paused", "--headless") as player:
        refused = player.send(b'{"set": {"exposure": 1, "compare_mode": "side"}}')
        assert "needs a second source" in refused["error"]
        assert player.ask(set={"channel": "g"})["look"]["exposure"] == 0
        (wanted,) = hdrplay.render(shot, channel="g", backend="cpu")
        assert np.abs(player.picture() - wanted * 255).max() <= 1


def test_an_export_is_finished_when_the_input_ends(tmp_path):
    write_sequence(tmp_path / "v1", eventful(3))
    with Controlled(tmp_path, "v1", "--paused", "--headless") as player:
        player.ask(action="export")
        player.process.communicate(timeout=PATIENCE)
    (movie,) = tmp_path.glob("*.mp4")
    with hdrplay.open(movie) as clip:
        assert (len(clip), player.process.returncode) == (3, 0)
