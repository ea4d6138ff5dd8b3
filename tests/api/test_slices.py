import numpy as np
import pytest
from movies import eventful, write_sequence
from subtitle_files import grey_movie, written
from videos import beep, lumas, onset, pattern, samples, times

import hdrplay
from hdrplay.playback.audio import output
from hdrplay.playback.session.playlist import BorrowedClip
from hdrplay.playback.session.session import Session
from hdrplay.settings.playing import PlayOptions
from hdrplay.tonemapping.look import Look

ARRAYS = eventful(8)


@pytest.fixture
def clip(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return hdrplay.open(write_sequence(tmp_path / "shot", ARRAYS, first=101))


@pytest.mark.parametrize("part", np.s_[2:5, -3:, :99, 1::3, ::-1, 6:1:-2], ids=str)
def test_a_slice_is_a_clip_of_the_frames_that_a_list_would_give(clip, part):
    assert isinstance(clip[part], hdrplay.Clip)
    assert np.array_equal([np.asarray(frame) for frame in clip[part]], ARRAYS[part])
    assert np.array_equal(clip[part][1:][-1], ARRAYS[part][-1])
    assert np.array_equal(list(hdrplay.render(clip[part])), list(hdrplay.render(ARRAYS[part])))
    assert hdrplay.play(clip[part], headless=True, untimed=True)["frames_shown"] == len(
        ARRAYS[part]
    )


def test_an_empty_slice_is_refused_in_words(clip):
    assert list(clip[5:2]) == []
    for use in (hdrplay.render, hdrplay.play, lambda part: hdrplay.save(part, "a.mp4")):
        with pytest.raises(hdrplay.Error, match="no frames"):
            use(clip[5:2])


def test_a_slice_keeps_its_numbers_and_guards_the_frames_left_out(clip, tmp_path):
    hdrplay.save(clip[2:4], "out/{name}.#.png")
    assert sorted(path.name for path in tmp_path.glob("out/*")) == ["shot.103.png", "shot.104.png"]
    with pytest.raises(hdrplay.Error, match="is a source"):
        hdrplay.save(clip[:1], "shot/shot.0108.exr", overwrite=True)


def test_a_slice_may_start_in_a_gap(clip, tmp_path):
    for number in (103, 106):
        (tmp_path / f"shot/shot.0{number}.exr").unlink()
    part = hdrplay.open("shot")[2:7]
    assert part.missing() == [3]
    wanted = hdrplay.render([ARRAYS[index] for index in (1, 3, 4, 4, 6)], adapt="none")
    assert np.array_equal(list(hdrplay.render(part, adapt="none")), list(wanted))


def test_an_input_space_replaces_the_one_that_a_slice_was_opened_in(clip):
    part = hdrplay.open("shot", input_space="ACES2065-1")[:2]
    ours, wanted = (hdrplay.render(each, input_space="ACEScg") for each in (part, ARRAYS[:2]))
    assert np.allclose(list(ours), list(wanted), atol=1e-5)


def test_a_slice_of_a_film_keeps_its_sound_in_step(ffmpeg, tmp_path, monkeypatch):
    film, out = tmp_path / "film.mkv", tmp_path / "out.mkv"
    ffmpeg(*pattern(50), *beep(1.2, seconds=2), "-c:a", "flac", film)
    with hdrplay.open(film, start=0.4, end="0:01.8") as clip:
        with clip[15:] as part:
            hdrplay.save(part, out, codec="ffv1")
        assert times(ffmpeg, out) == pytest.approx(np.arange(20) / 25, abs=1e-3)
        assert onset(samples(ffmpeg, out)) == pytest.approx(0.2, abs=0.002)
        assert np.array_equal(clip[::-1][0], clip[34])  # Closing a slice left its clip open.
        assert clip[::2].audio_file() is None

        origins, real = [], output.AudioOutput
        monkeypatch.setattr(
            output,
            "AudioOutput",
            lambda *given: origins.append(given[1]) or real(*given, null_device=True),
        )
        with Session([BorrowedClip(clip[15:])], Look(), PlayOptions(paused=True)):
            assert origins == [pytest.approx(1)]


def test_a_slice_keeps_its_subtitles_and_chapters(ffmpeg, tmp_path):
    cue = written(tmp_path / "a.srt", "1\n00:00:01,200 --> 00:00:01,280\nHello\n")
    marks = (
        f"[CHAPTER]\nTIMEBASE=1/5\nSTART={at}\nEND={at + 2}\ntitle={at}\n" for at in (0, 2, 6, 8)
    )
    listing = written(tmp_path / "chapters.txt", ";FFMETADATA1\n" + "".join(marks))
    plain = grey_movie(ffmpeg, tmp_path / "plain.mkv", inputs=[cue])
    ffmpeg("-i", plain, "-i", listing, "-map_chapters", 1, "-c", "copy", tmp_path / "film.mkv")
    with hdrplay.open(tmp_path / "film.mkv") as clip:
        assert clip[28:34].chapters() == [(0, "2"), (2, "6")]
        hdrplay.save(clip[28:34], tmp_path / "out.mp4", sub=1)
    lettered = lumas(ffmpeg, tmp_path / "out.mp4", (320, 180)).max(axis=(1, 2)) > 190
    assert lettered.tolist() == [False, False, True, True, False, False]
