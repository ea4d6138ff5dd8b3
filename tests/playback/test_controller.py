"""Commands, run on a real session with no window."""

import logging
import threading

import numpy as np
import pytest
import videos
from movies import Remote, eventful, picture, write_sequence

from hdrplay.model.input_options import InputOptions
from hdrplay.playback.actions import ACTIONS
from hdrplay.playback.commands.audio import SetVolume
from hdrplay.playback.commands.library import OpenChosen
from hdrplay.playback.commands.source import AddSources
from hdrplay.playback.controller import Command
from hdrplay.playback.engine.driver import State
from hdrplay.sources import Source


@pytest.fixture
def shots(tmp_path):
    return [write_sequence(tmp_path / name, eventful(3)) for name in "abc"]


def test_every_action_runs_with_no_window(shots, tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    with Remote(*shots) as remote:
        remote.controller.view.size = 640, 360
        for name in ACTIONS:
            remote.player.transport.pause()
            remote.settle()
            remote.run(name)
        assert remote.session.finished
        assert remote.copied[0].startswith("hdrplay export ")
    warned = [each.message for each in caplog.records if each.levelno >= logging.WARNING]
    assert ["has no version" in each for each in warned] == [True] * 3  # the versions' keys


def test_a_command_that_fails_is_a_notice_with_its_traceback_in_the_log(shots, caplog):
    class Broken(Command):
        def run(self, controller):
            raise KeyError("lost")

    with caplog.at_level(logging.DEBUG, "hdrplay"), Remote(shots[0]) as remote:
        remote.run(Broken())
    assert "that did not work" in caplog.text
    assert 'raise KeyError("lost")' in caplog.text


@pytest.mark.parametrize("eotf", ["pq", "hlg"])
def test_plain_clipping_clips_each_channel_of_graded_video(tmp_path, eotf):
    orange = np.full((4, 4, 3), (1.0, 0.9, 0.3), np.float32)
    options = InputOptions(input_transfer=eotf, input_primaries="rec709")
    with Remote(write_sequence(tmp_path, [orange]), input_options=options) as remote:
        frame = remote.settle().frame
        remote.run("compare_clipped")
        left = remote.controller.view.composition().panes[0].tone_map
        red, green, blue = remote.renderer.render(frame, left, frame.size)[0, 0]
    assert (red, green) == (255, 255)
    assert blue < 128


def test_mute_and_volume_outlast_a_source_with_no_audio(ffmpeg, tmp_path, shots):
    movie = tmp_path / "a.mp4"
    ffmpeg(*videos.pattern(4), "-f", "lavfi", "-i", "sine=d=0.2", movie)
    with Remote(movie, shots[0]) as remote:
        remote.run(SetVolume(0.3), "mute", "source_next")
        assert remote.player.audio is None
        remote.run("source_next")
        assert (remote.player.audio.volume, remote.player.audio.muted) == (0.3, True)


@pytest.mark.parametrize("bad", ["damaged.exr", "absent.exr", "empty"])
def test_a_bad_file_among_those_dropped_costs_only_itself(shots, tmp_path, caplog, bad):
    (tmp_path / "damaged.exr").write_bytes(b"nothing")
    (tmp_path / "empty").mkdir()
    with Remote(shots[0]) as remote:
        remote.run(AddSources([tmp_path / bad, *shots[1:]]))
        assert [source.folder for source in remote.session.playlist.items] == shots
        assert remote.said == ["2 of 3: b/shot.####.exr"]
    assert bad in caplog.text


def test_a_folder_takes_the_playlists_place_only_if_it_opens(shots, tmp_path):
    with Remote(*shots[:2]) as remote:
        remote.run(OpenChosen((tmp_path / "absent",), replacing=True))
        remote.run(AddSources([shots[2]]), "compare_source")
        assert [source.folder for source in remote.session.playlist.items] == shots
        remote.run(OpenChosen((shots[1],), replacing=True))
        assert [source.folder for source in remote.session.playlist.items] == [shots[1]]
        assert remote.player.tracks.b is None


def test_sources_open_on_another_thread_while_the_old_one_answers(shots, monkeypatch):
    threads, may_finish, really_open = [], threading.Event(), Source.open

    def slow_open(source, options):
        threads.append(threading.current_thread())
        assert len(threads) == 1 or may_finish.wait(60)
        return really_open(source, options)

    monkeypatch.setattr(Source, "open", slow_open)
    with Remote(*shots) as remote:
        remote.settle()
        for name in ("source_next", "source_next", "exposure_up"):
            remote.controller.run(ACTIONS[name].command)
        assert remote.session.update(remote.renderer)
        assert (remote.session.state, remote.session.playlist.index) == (State.OPENING, 0)
        may_finish.set()
        remote.settle()
        assert (remote.session.playlist.index, remote.run()["exposure"] > 0) == (2, True)
    assert threading.main_thread() not in threads


@pytest.mark.parametrize(
    ("speed", "action", "result"),
    [(1.25, "up", 1.5), (1.25, "down", 1), (1, "up", 1.5), (1, "down", 0.75), (20, "down", 8)],
)
def test_the_speed_keys_go_to_the_next_step_from_any_speed(tmp_path, speed, action, result):
    with Remote(write_sequence(tmp_path, [picture()])) as remote:
        remote.player.transport.speed = speed
        remote.run(f"speed_{action}")
        assert remote.said == [f"speed {result}×"]
