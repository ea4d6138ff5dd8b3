"""Browsing, recent sources, going on with a film, and exporting from the window."""

import logging
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from movies import Remote, eventful, write_sequence

import hdrplay
from hdrplay import sources
from hdrplay.base.machine import config_folder
from hdrplay.playback.commands.library import Browse, OpenChosen
from hdrplay.playback.commands.transport import Seek
from hdrplay.playback.session import recent
from hdrplay.playback.session.choices import Choices, TrackKind
from hdrplay.playback.session.recent import Visit


@pytest.fixture
def film(ffmpeg, tmp_path):
    """Twelve minutes, at one frame a second."""
    ffmpeg(
        "-f",
        "lavfi",
        "-i",
        "testsrc2=s=32x32:r=1:d=720",
        "-preset",
        "ultrafast",
        tmp_path / "a.mp4",
    )
    return tmp_path / "a.mp4"


def watch(path, *commands):
    """Returns where it offered to go on from, and the frame that it ended at."""
    with Remote(path) as remote:
        library = remote.controller.library
        library.keep_history()
        len(remote.player.clip)
        library.follow()
        offered = library.resume_point
        remote.run(*commands)
        library.follow()
        remote.controller.close()
        return offered, remote.player.transport.index


def test_a_long_film_goes_on_from_where_it_was_left(film):
    assert watch(film, Seek(200)) == (None, 200)
    assert watch(film, Seek(5)) == (200, 5)
    assert watch(film, "resume") == (200, 200)
    watch(film, "last_frame")
    assert watch(film) == (None, 0)


def test_recent_sources_are_kept_latest_first_and_open_again(film, tmp_path):
    shot = write_sequence(tmp_path / "shot", eventful(3))
    for path in (shot, film, shot):
        watch(path)
    paths = [visit.path for visit in recent.load()]
    assert paths == [str(shot / "shot.####.exr"), str(film)]
    assert len(hdrplay.open(paths[0])) == 3


CHOICES = Choices(TrackKind(2, "fre", "5.1"), TrackKind(3, "eng", None, True), 0.15, -0.5, 130)


@pytest.mark.parametrize(("version", "choices"), [(1, Choices()), (2, CHOICES)])
def test_each_version_of_the_list_opens_and_is_written_again_whole(version, choices):
    config_folder().mkdir(parents=True)
    stored = Path(__file__).parents[1] / f"stored/recent-{version}.toml"
    shutil.copy(stored, config_folder() / "recent.toml")
    visits = [Visit("/films/long.mkv", 3723, choices), Visit("/renders/shot.####.exr", 0)]
    assert recent.load() == visits
    recent.remember([new := Visit("/a.mkv", 40, Choices(TrackKind(1, None, '."\n' * 200)))])
    assert recent.load() == [new, *visits]


def test_damaged_choices_cost_only_themselves():
    config_folder().mkdir(parents=True)
    choices = 'audio = 2, sub = {number = 1, title = 7}, volume = 1e9, audio_delay = "a"'
    (config_folder() / "recent.toml").write_text(
        f'sources = [{{path="/a", seconds=60, {choices}}}]'
    )
    assert recent.load() == [Visit("/a", 60, Choices(sub=TrackKind(1)))]


@pytest.mark.parametrize(("text", "is_kept"), [("sources = [1]", False), ("version = 3", True)])
def test_a_damaged_list_is_replaced_and_a_newer_one_is_left_alone(text, is_kept):
    config_folder().mkdir(parents=True)
    (config_folder() / "recent.toml").write_text(text)
    recent.remember([Visit("/a.mkv")])
    assert recent.load() == ([] if is_kept else [Visit("/a.mkv", 0)])
    assert ((config_folder() / "recent.toml").read_text() == text) == is_kept


@pytest.mark.parametrize(
    "name",
    [
        "a\u3000b",
        "a\xa0b\u202fc",
        'a"\\\n\x7f\u2028',
        "👩\u200d🚀",
        "caf\udce9",
        "a." * 120,
        "a/" * 2000,
    ],
    ids=lambda name: ascii(name[:12]),
)
def test_any_name_is_remembered_as_it_is(name):
    recent.remember([Visit(f"/{name}.mkv", 90)])
    recent.remember([Visit("/other.mkv")])
    assert recent.load() == [Visit("/other.mkv", 0), Visit(f"/{name}.mkv", 90)]


@pytest.mark.parametrize("seconds", ["inf", "nan", "-inf", "-5", "1e300", '"a"', "[1]"])
def test_a_damaged_entry_costs_only_itself(seconds):
    config_folder().mkdir(parents=True)
    entries = f'{{path = "/a", seconds = {seconds}}}, 7, {{path = "/b", seconds = 60}}'
    (config_folder() / "recent.toml").write_text(f"sources = [{entries}]")
    assert recent.load() == [Visit("/a", 0), Visit("/b", 60)]


def test_players_that_quit_together_are_all_remembered():
    visits = [Visit(f"/{number}.mkv") for number in range(16)]
    with ThreadPoolExecutor(len(visits)) as players:
        list(players.map(recent.remember, ([each] for each in visits)))
    assert set(recent.load()) == set(visits)


def test_a_folder_of_subfolders_is_a_playlist(tmp_path):
    for name in ("v10", "v2", ".hidden"):
        write_sequence(tmp_path / name, eventful(2))
    (tmp_path / "empty").mkdir()
    assert [each.folder.name for each in sources.find([tmp_path], whole_sequence=True)] == [
        "v2",
        "v10",
    ]


def test_browsing_lists_folders_and_whole_sequences(film, tmp_path):
    write_sequence(tmp_path / "shot", eventful(3))
    with Remote(film) as remote:
        library = remote.controller.library
        for command, wanted in (
            (Browse(), (["shot"], ["a.mp4"])),
            (Browse(tmp_path / "shot"), ([], ["shot.####.exr"])),
        ):
            remote.run(command)
            while not library.listing.is_complete:
                time.sleep(0.001)
            assert (
                library.listing.folders,
                [each.name for each in library.listing.clips],
            ) == wanted
        remote.run(OpenChosen((str(tmp_path / "shot"),)))
        assert (remote.player.clip.name, remote.controller.view.shown) == ("shot.####.exr", set())


def test_the_marked_range_is_exported_in_the_current_look(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shot = write_sequence(tmp_path / "shot", eventful(8))
    with Remote(shot) as remote:
        remote.run(Seek(2), "mark_in", Seek(5), "mark_out", *["exposure_down"] * 6, "export")
        remote.controller.close()
        assert remote.controller.export.fraction == 1
    with hdrplay.open("hdrplay-shot.mp4") as movie:
        written = [each.mean() for each in hdrplay.render(movie)]
    wanted = [each.mean() for each in hdrplay.render(shot, frames=(3, 6), exposure=-2)]
    assert np.array(written) == pytest.approx(wanted, abs=0.01)


def test_an_export_holds_a_damaged_frame_as_the_window_does(tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    shot = write_sequence(tmp_path / "shot", eventful(3))
    (shot / "shot.0002.exr").write_bytes(b"v/1\x01")
    with Remote(shot) as remote:
        remote.run("export")
        remote.controller.close()
    assert "holding frame 1" in caplog.text
    with hdrplay.open("hdrplay-shot.mp4") as movie:
        assert len(movie) == 3


def test_a_cancelled_export_leaves_nothing(film, tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    with caplog.at_level(logging.INFO, "hdrplay"), Remote(film) as remote:
        remote.run("export")
        while remote.controller.export.is_running and not remote.controller.export.fraction:
            time.sleep(0.001)
        remote.run("export")
        remote.controller.close()
    assert "cancelled" in caplog.text
    assert list(tmp_path.iterdir()) == [film]
