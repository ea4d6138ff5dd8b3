"""The background check, and the keys that go to what it finds."""

import time

import pytest
from movies import Remote, write_exr, write_sequence
from shots_to_check import Shots, planted
from subtitle_files import grey_movie

import hdrplay
from hdrplay.model.input_options import InputOptions

CLEAN = Shots(0).make("pan")


@pytest.fixture
def shot(tmp_path):
    return write_sequence(tmp_path, planted(planted(CLEAN, "nan", 3), "pop", 10, 1, 2), 1001)


def until(remote, condition):
    give_up = time.monotonic() + 120  # only against a hang
    while not condition(remote.player.check.results):
        assert time.monotonic() < give_up
        remote.session.update(remote.renderer)
        remote.session.presented()
        time.sleep(0.002)


def places(results):
    return [(each.first, each.kind) for each in results.findings]


def test_it_finds_what_the_command_does_and_the_keys_go_round(shot):
    expected = [(each["frame"] - 1001, each["kind"]) for each in hdrplay.check(shot)]
    with Remote(shot, compiles_in_background=True) as remote:
        until(remote, lambda results: results.checked == 1)
        assert places(remote.player.check.results) == expected == [(3, "nan"), (10, "pop")]
        remote.run("play")
        visited = []
        for action in "finding_next", "finding_next", "finding_next", "finding_previous":
            remote.run(action)
            visited.append(remote.player.transport.index)
        assert visited == [3, 10, 3, 10]
        assert not remote.player.transport.playing
        assert remote.said[-2] == "1 of 2, frame 1004: 1 NaN pixel at 20, 7"
        assert remote.said[-1].startswith("2 of 2, frame 1011 to 1012: the picture is ")


def test_in_a_cut_a_finding_goes_by_its_shots_own_frame(shot, tmp_path):
    before = write_sequence(tmp_path / "sh010", CLEAN[:4])
    with Remote(before, shot, input_options=InputOptions(cut=True)) as remote:
        remote.run("finding_next")
        until(remote, lambda results: results.checked == 1)
        remote.run("finding_next")
        assert remote.player.transport.index == 7
        assert remote.said[-1].endswith("shot, frame 1004: 1 NaN pixel at 20, 7")


def test_it_follows_frames_that_are_rendered_again_or_added(shot):
    with Remote(shot) as remote:
        remote.run("finding_next")
        until(remote, lambda results: results.checked == 1)
        write_exr(shot / "shot.1004.exr", CLEAN[3])
        write_exr(shot / "shot.1025.exr", CLEAN[0] * 0)
        until(remote, lambda results: places(results) == [(10, "pop"), (24, "black")])


def test_the_watch_layout_checks_nothing(shot):
    with Remote(shot, layout="watch", compiles_in_background=True) as remote:
        remote.settle()
        remote.run("finding_next")
        assert remote.said[-1] == "bad frames are looked for in the review layout"
        assert remote.player.check._thread is None


def test_a_long_film_waits_to_be_asked(ffmpeg, tmp_path):
    film = grey_movie(ffmpeg, tmp_path / "film.mkv", seconds=130, size="32x32", rate=1)
    with Remote(film, layout="review", compiles_in_background=True) as remote:
        len(remote.player.clip)
        remote.settle()
        time.sleep(0.6)
        assert remote.player.check.results.clip is None
        remote.run("finding_next")
        assert remote.said[-1].startswith("checking for bad frames")
        until(remote, lambda results: results.checked == 1)
        remote.run("finding_next")
        assert remote.said[-1] == "no bad frames were found"
