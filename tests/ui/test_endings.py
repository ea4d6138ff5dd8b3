"""What is saved, and whether the process ends, when the display or the storage goes."""

import json
import os
import subprocess

import pytest
from movies import eventful, write_sequence

from hdrplay.base.machine import config_folder
from hdrplay.playback.session import recent
from hdrplay.settings import presets
from hdrplay.tonemapping.look import Look


def test_all_is_saved_when_the_display_server_ends(play, shot, program, tmp_path):
    command = [program("Xvfb"), "-displayfd", "1", "-screen", "0", "800x600x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            robot = play(shot, "--report=run.json", display=f":{server.stdout.readline().strip()}")
            robot.type("eee")
            robot.expect(exposure=1)
        finally:
            server.terminate()
    assert robot.ends() == 1
    assert robot.errors.splitlines()[-1].startswith("hdrplay: the display server has gone")
    assert [visit[:2] for visit in recent.load()] == [(str(shot / "shot.####.pfm"), 0)]
    assert presets.load(presets.LAST, Look()).settings()["exposure"] == 1
    assert json.loads((tmp_path / "run.json").read_text())["frames_shown"]


@pytest.fixture
def stalling(tmp_path):
    """An environment in which opening a file with `stalled` in its name never returns."""
    (folder := tmp_path / "site").mkdir()
    (folder / "sitecustomize.py").write_text(
        "import os, sys, threading\n"
        "def hook(event, arguments):\n"
        "    if event == 'open' and 'stalled' in str(arguments[0]) and os.path.exists('dead'):\n"
        "        os.makedirs('stuck', exist_ok=True)\n"
        "        threading.Event().wait()\n"
        "sys.addaudithook(hook)\n"
    )
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(folder), os.getenv("PYTHONPATH")]))}


def test_the_process_ends_though_a_source_never_answers(play, stalling, tmp_path):
    for name in ("first", "stalled"):
        write_sequence(tmp_path / name, eventful(3))
    robot = play("first", "stalled", "--paused", environment=stalling)
    (tmp_path / "dead").touch()
    robot.press("n")
    robot.until((tmp_path / "stuck").exists)
    robot.press("q")
    assert robot.ends() == 0
    assert [visit[:2] for visit in recent.load()] == [
        (str(tmp_path / "first" / "shot.####.exr"), 0)
    ]


def test_the_process_ends_though_the_config_folder_never_answers(play, shot, stalling, tmp_path):
    elsewhere = {"HDRPLAY_CONFIG_DIR": str(config_folder() / "stalled")}
    robot = play(shot, "--paused", environment=stalling | elsewhere)
    (tmp_path / "dead").touch()
    robot.press("q")
    assert robot.ends() == 0
    assert "the list of recent sources is not saved" in robot.errors
