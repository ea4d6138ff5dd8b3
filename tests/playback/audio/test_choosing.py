"""Choosing tracks: by flag, in an export, from one episode to the next, and on going on."""

import argparse
import contextlib
from pathlib import Path

import av
import numpy as np
import pytest
import videos
from controlled import Controlled
from movies import Remote
from server import Server

import hdrplay
from hdrplay.base.languages import in_first_language, parse_languages
from hdrplay.base.machine import config_folder
from hdrplay.cli import options
from hdrplay.cli.main import main
from hdrplay.model.sound import SoundChoice
from hdrplay.playback.commands.audio import ChooseAudioTrack, SetVolume
from hdrplay.playback.commands.subtitles import ChooseSubtitles
from hdrplay.playback.commands.transport import Seek
from hdrplay.settings import table
from hdrplay.settings.playing import PlayOptions
from hdrplay.writers.request import ExportRequest


@pytest.fixture(scope="module")
def episodes(ffmpeg, tmp_path_factory):
    """Each sound track beeps at its number, in seconds. A + marks a commentary, or forced."""
    folder = tmp_path_factory.mktemp("series")
    (cues := folder / "cues.srt").write_text("1\n00:00:00,000 --> 00:00:02,000\nHello\n")

    def episode(name, frames, sounds, subs):
        inputs, tags = [*videos.pattern(frames, "32x32", rate=1)], ["-map", 0]
        for kind, languages, extra in ("a", sounds, "comment"), ("s", subs, "forced"):
            for at, tag in enumerate(languages.split()):
                inputs += videos.beep(at + 1) if kind == "a" else ("-i", cues)
                tags += "-map", inputs.count("-i") - 1, f"-metadata:s:{kind}:{at}"
                tags += f"language={tag.strip('+')}", f"-disposition:{kind}:{at}"
                tags += [extra if "+" in tag else "0"]
        ffmpeg(*inputs, *tags, "-c:a", "flac", "-preset", "ultrafast", folder / name)
        return folder / name

    return [
        episode("long.mkv", 660, "eng fre", "eng ger"),
        episode("lacking.mkv", 4, "eng jpn", "eng spa"),
        episode("shuffled.mkv", 4, "eng fra+ fr", "deu+ eng deu"),
    ]


def tracks(remote):
    return remote.player.audio.number, remote.player.subtitles.number


def test_languages_are_the_same_in_any_spelling():
    assert in_first_language(parse_languages("ja, fr,en"), ["eng", "fre", None, "fra"]) == [1, 3]
    assert in_first_language(["pt-br"], ["pt-PT", "pt-BR"]) == [1, 0]
    assert in_first_language(["tlh"], ["und", "qaa"]) == []
    with pytest.raises(hdrplay.Error, match="no language 'Frnech'"):
        parse_languages("Frnech")


def test_a_choice_carries_over_by_language_and_kind(episodes):
    with Remote(*episodes, headless=True) as remote:
        remote.run(ChooseAudioTrack(1), ChooseSubtitles(2), "night_sound", "sound_later")
        remote.run("source_next")
        assert tracks(remote) == (1, 0)
        remote.run("source_next")
        assert tracks(remote) == (3, 3)
        remote.run("copy_command")
        assert "--audio 3 --audio-delay 0.05 --night-sound" in remote.copied[0]
        remote.run(ChooseSubtitles(0), "source_next", "source_previous")
        assert tracks(remote) == (3, 0)  # even though one is forced


def test_a_number_that_a_later_episode_lacks_plays_its_default(episodes, caplog):
    with Remote(*episodes[::-1], headless=True, sound=SoundChoice(3)) as remote:
        remote.run("source_next")
        assert tracks(remote)[0] == 1
    assert "no sound track 3; choose from 1 (English" in caplog.text
    with pytest.raises(hdrplay.Error, match="no sound track 3"):
        Remote(episodes[1], headless=True, sound=SoundChoice(3))


def test_going_on_restores_tracks_delays_and_volume(episodes):
    @contextlib.contextmanager
    def evening(*commands, **given):
        with Remote(episodes[0], headless=True, **given) as remote:
            remote.controller.library.keep_history()
            len(remote.player.clip)
            remote.controller.library.follow()
            remote.run(*commands)
            yield remote
            remote.controller.library.follow()
            remote.controller.close()

    chosen = "sound_track", ChooseSubtitles(2), "sound_earlier", "subtitles_later", SetVolume(1.3)
    with evening(Seek(200), *chosen):
        pass
    with evening(Seek(5)) as remote:  # A glance loses nothing.
        assert tracks(remote) == (1, 0)
    with evening("resume") as remote:
        sound = remote.player.audio
        assert tracks(remote) == (2, 2)
        assert (sound.delay, remote.player.subtitles.delay, sound.volume) == (-0.05, 0.1, 1.3)
    with evening("resume", sound=SoundChoice(1)) as remote:
        assert tracks(remote) == (1, 2)


def test_a_film_on_a_server_is_gone_on_with_in_either_spelling(episodes, tmp_path):
    (tmp_path / "a film.mkv").symlink_to(episodes[0])
    with Server(tmp_path) as server:
        for name, left_at in ("a film.mkv", None), ("a%20film.mkv", 200):
            with Remote(server.url() + name, headless=True) as remote:
                library = remote.controller.library
                library.keep_history()
                len(remote.player.clip)
                library.follow()
                assert library.resume_point == left_at
                remote.run(Seek(200))
                library.follow()
                remote.controller.close()


def test_control_tells_the_tracks_off_screen(episodes, tmp_path):
    with Controlled(tmp_path, episodes[0], "--headless", "--paused", "--audio=none") as player:
        answers = [player.ask(), player.ask(action="sound_track")]
        answers.append(player.ask(action="subtitle_track"))
    assert [(each["audio"], each["sub"]) for each in answers] == [(None, None), (1, None), (1, 1)]


def test_tracks_count_in_the_files_order_and_the_default_plays(ffmpeg, episodes, tmp_path, capsys):
    film = tmp_path / "second.mkv"
    ffmpeg("-i", episodes[1], "-map", 0, "-c", "copy", "-disposition:a:1", "default", film)
    main(["info", str(film)])
    assert "1: English, flac, mono; 2: Japanese" in capsys.readouterr().out
    with Remote(film, headless=True) as remote:
        assert tracks(remote)[0] == 2
        remote.run("copy_command", "sound_track", "copy_command")
        assert ["--audio 1" in each for each in remote.copied] == [False, True]
        assert "--audio" not in remote.copied[0]
    for audio, beep in (None, 2), (1, 1), (2, 2):  # With all of them, the default leads.
        hdrplay.save(film, out := tmp_path / f"{audio}.mkv", audio=audio, backend="cpu")
        assert videos.onset(videos.samples(ffmpeg, out)) == pytest.approx(beep, abs=0.05)


def test_the_settings_file_chooses_for_playing_only():
    config_folder().mkdir(parents=True)
    (config_folder() / "settings.toml").write_text('audio-language = ["fr", "en"]\nvolume = 60')
    saved = options.read_settings_file()
    playing, export = (
        options.read(blank, argparse.Namespace(), saved.look, saved)
        for blank in (PlayOptions(), ExportRequest(out=None))
    )
    assert playing.sound == SoundChoice(languages=("fr", "en"), volume=60)
    assert export.sound == SoundChoice()


@pytest.mark.parametrize(
    ("keywords", "count", "at", "peak"),
    [
        ({}, 3, 1, 0.5),
        ({"audio": "none"}, 0, None, None),
        ({"audio": 2, "audio_delay": 0.25}, 1, 2.25, 0.5),
        ({"audio_language": "de,fre", "audio_delay": -0.5, "volume": 80}, 1, 2.5, 0.32),
        ({"volume": 200}, 3, 1, 0.95),
    ],
)
def test_an_export_takes_the_sound_that_is_asked_for(
    ffmpeg, episodes, tmp_path, keywords, count, at, peak
):
    hdrplay.save(episodes[2], out := tmp_path / "a.mkv", codec="ffv1", backend="cpu", **keywords)
    with av.open(out) as container:
        assert len(container.streams.audio) == count
    if count:
        samples = videos.samples(ffmpeg, out)
        assert videos.onset(samples) == pytest.approx(at, abs=0.002)
        assert np.abs(samples).max() == pytest.approx(peak, abs=0.005)


@pytest.mark.parametrize(("flag", "name"), [("audio", "2"), ("audio", "none"), ("sub", "forced")])
def test_a_file_that_a_release_would_have_opened_wins_over_a_new_word(
    flag, name, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (parse,) = (row.parameter.parse for row in table.rows() if row.key == flag)
    assert not isinstance(parse(name), Path)
    Path(name).touch()
    assert parse(name) == Path(name)
