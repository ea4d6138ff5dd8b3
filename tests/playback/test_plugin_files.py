"""A user's files in the player: reloading, the last good picture, presets and the export."""

import contextlib
import shlex
import threading

import numpy as np
import pytest
from movies import CountingClip, Remote, Rig, eventful, write_sequence

import hdrplay
from hdrplay.base import watchdog
from hdrplay.cli.main import main
from hdrplay.playback.commands.source import CopyExportCommand
from hdrplay.renderers.choose import open_renderer
from hdrplay.settings import default_looks, presets, user_file
from hdrplay.tonemapping.adaptation import ADAPT
from hdrplay.tonemapping.look import Look

IMAGE = "def curve(rgb, gain=1.0):\n    return gain * rgb / (rgb + 2)\ncurve.image = True\n"
SHADER = "uniform float gain = 1.0;\nvec3 tonemap(vec3 rgb) { return gain * rgb / (rgb + 2.0); }\n"
WEIGHTS = "def weights(frames, gain=1.0):\n    return gain + 2 * (frames.time > 0)\n"
KINDS = pytest.mark.parametrize(
    ("setting", "name", "text"),
    [("operator", "a.py", IMAGE), ("operator", "a.glsl", SHADER), ("adapt", "a.py", WEIGHTS)],
    ids=["image", "shader", "adaptation"],
)


@KINDS
def test_a_bad_save_keeps_the_picture_and_a_good_one_the_tuning(tmp_path, setting, name, text):
    (file := tmp_path / name).write_text(text)
    with (
        contextlib.closing(open_renderer("gl")) as renderer,
        Rig(CountingClip(eventful(6)), {setting: file, "gain": 0.8}, renderer, paused=True) as rig,
    ):
        rig.transport.seek(1)
        second = rig.settle()
        rig.transport.seek(0)
        first = rig.settle()

        def save(text):
            file.write_text(text)
            rig.player.operator_file.check()
            rig.until(lambda: rig.player.is_settled, 0.1)

        save(text.replace("return gain", "return gian"))
        assert f"{name}, line 2: " in rig.player.problem
        assert np.array_equal(rig.settle(), first)
        rig.transport.seek(1)
        assert np.array_equal(rig.settle(), second)
        rig.transport.seek(0)
        save(text.replace("2", "20"))
        assert np.abs(rig.settle() - first).max() > 0.01
        assert rig.player.problem is None
        assert rig.player.look.settings()["gain"] == 0.8


def test_a_tuned_value_outlives_a_new_range_but_not_a_new_default(tmp_path):
    (file := tmp_path / "a.glsl").write_text(SHADER)
    with Rig(CountingClip(eventful(2)), {"operator": file, "gain": 3}) as rig:
        rig.turn()
        for declared, expected in ("1.0; // 0 to 9", 3), ("2.0; // 0 to 99", 2):
            file.write_text(SHADER.replace("1.0;", declared))
            rig.player.operator_file.check()
            rig.turn()
            assert rig.player.look.settings()["gain"] == expected


def test_an_endless_adaptation_is_named_while_play_goes_on(monkeypatch):
    monkeypatch.setattr(watchdog, "_OVERDUE", 0)
    monkeypatch.setattr(watchdog, "_TIMEOUT", 0.02)
    ended = threading.Event()
    with (
        watchdog.watching(),
        Rig(CountingClip(eventful(10)), {"adapt": lambda frames: ended.wait()}) as rig,
    ):
        rig.until(lambda: len(rig.shown) > 5, 1 / 24)
        assert "it has not returned; look for an endless loop" in rig.player.problem
    ended.set()
    for thread in threading.enumerate():
        if thread.name == "hdrplay-operator":
            thread.join()


@KINDS
def test_no_file_of_settings_can_name_one(tmp_path, setting, name, text):
    (file := tmp_path / name).write_text(text)
    (preset := tmp_path / "look.toml").write_text(f"{setting.upper()} = '{file}'")
    user_file.path().parent.mkdir(parents=True, exist_ok=True)
    user_file.path().write_text(preset.read_text())
    for load in (lambda: presets.load(preset, Look()), lambda: user_file.load(dict)):
        with pytest.raises(hdrplay.Error, match=f"cannot name code to run; .* --{setting}"):
            load()
    with pytest.raises(hdrplay.Error, match="cannot be made the default"):
        default_looks.save(Look().changed({setting: file}))


@KINDS
def test_a_preset_keeps_the_values_alone(tmp_path, setting, name, text):
    (file := tmp_path / name).write_text(text)
    preset = presets.save(Look().changed({setting: file, "gain": 3}), tmp_path / "look.toml")
    assert name not in preset.read_text()
    assert presets.load_under(preset, Look(), {setting: file}).settings()["gain"] == 3
    with pytest.raises(hdrplay.Error, match=f"name that with --{setting}"):
        presets.load(preset, Look())


@KINDS
def test_the_copied_command_runs_and_spares_the_file(tmp_path, capsys, setting, name, text):
    (file := tmp_path / name).write_text(text)
    folder = write_sequence(tmp_path / "shot", eventful(2))
    with Remote(folder, settings={setting: file, "gain": 0.5}) as remote:
        remote.run(CopyExportCommand())
        words = shlex.split(remote.copied[-1])[1:]
    assert words[words.index(f"--{setting}") + 1].startswith(str(file))
    assert "gain=0.5" in words
    words[words.index("-o") + 1] = str(tmp_path / "out.#.png")
    assert main(words) == 0
    (tmp_path / "out.2.png").unlink()
    (tmp_path / "out.2.png").hardlink_to(file)
    assert main([*words, "--overwrite"]) != 0
    assert "out.2.png" in capsys.readouterr().err
    assert (tmp_path / "out.2.png").read_text() == text


def test_the_key_and_the_lock_come_back_to_it(tmp_path):
    (file := tmp_path / "a.py").write_text(WEIGHTS)
    folder = write_sequence(tmp_path / "shot", eventful(2))
    with Remote(folder, settings={"adapt": file, "gain": 3}) as remote:
        remote.settle()
        before = remote.player.look.settings()
        assert "gain" not in remote.run("adapt_next")
        assert remote.run(*["adapt_next"] * len(ADAPT.words)) == before
        assert remote.said[-1] == "adaptation a.py:weights  ·  Your own adaptation."
        remote.controller.editor.toggle_lock()
        assert remote.player.look[ADAPT] == "fixed"
        remote.controller.editor.toggle_lock()
        assert remote.player.look.settings() == before
