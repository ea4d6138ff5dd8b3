"""Thumbnails: the right keyframe, in the look that the film has, and never in play's way."""

import threading

import numbered
import numpy as np
import pytest

import hdrplay
from hdrplay.pipeline.thumbnail import draft
from hdrplay.pipeline.track import Track
from hdrplay.playback.view.thumbnails import Thumbnails
from hdrplay.tonemapping import metering
from hdrplay.tonemapping.look import Look
from hdrplay.tonemapping.scene import Scene

SIZE = (96, 64)
PATIENCE = 120  # seconds; only against a hang


def made(track, index, is_play_waiting=lambda: False):
    done = threading.Event()
    thumbnails = Thumbnails(done.set, is_play_waiting)
    assert thumbnails.at(track, index, SIZE) == (None, False)
    assert done.wait(PATIENCE)
    picture, is_final = thumbnails.at(track, index, SIZE)
    thumbnails.close()
    assert is_final
    return picture


@pytest.mark.parametrize(
    ("codec", "suffix"),
    [("h264", "mkv"), ("open-h264", "mp4"), ("hevc", "mp4"), ("h264", "ts"), ("vp9", "webm")],
)
def test_each_preview_is_the_keyframe_asked_for_in_any_order(ffmpeg, tmp_path, codec, suffix):
    ffmpeg(*numbered.pictures(70), *numbered.CODECS[codec], path := tmp_path / f"a.{suffix}")
    with hdrplay.open(path) as clip, clip.previews() as read:
        keys = [clip.keyframe_before(index) for index in (len(clip) - 1, 0, 50, 30)]
        assert len(set(keys)) == 4
        assert [numbered.number(read(key)) for key in keys] == keys


@pytest.mark.parametrize("options", [{"aspect": 2}, {"input_space": "ACEScg"}])
def test_previews_through_a_wrapper_are_its_own_frames_from_no_shared_decoder(
    film, monkeypatch, options
):
    with hdrplay.open(film.files()[0], **options) as clip:
        wanted = clip[20]
        monkeypatch.setattr(clip.stored, "read_for", lambda *_: pytest.fail("play's decoder"))
        with clip.previews() as read:
            frame = read(20)
    assert frame.pixel_aspect == wanted.pixel_aspect
    np.testing.assert_array_equal(np.asarray(frame), np.asarray(wanted))


def test_previews_of_a_slice_leave_the_playhead_its_decoder(film, monkeypatch):
    readers, read_for = [], film.read_for
    monkeypatch.setattr(film, "read_for", lambda at, by: readers.append(by) or read_for(at, by))
    with film[10:].previews() as read:
        read(10)
    assert len(readers) == 1
    assert "program" not in readers


@pytest.fixture
def film(ffmpeg, tmp_path):
    tags = "-color_trc", "smpte2084", "-color_primaries", "bt2020", "-colorspace", "bt2020nc"
    ffmpeg(*numbered.pictures(50), *numbered.CODECS["h264"], *tags, tmp_path / "a.mkv")
    with hdrplay.open(tmp_path / "a.mkv") as clip:
        len(clip)
        yield clip


@pytest.mark.parametrize("settings", [{}, {"operator": "drago", "exposure": -1}])
def test_it_looks_as_its_keyframe_does(film, settings):
    picture = made(Track.of(film, Look().changed(settings)), 33)
    wanted = 255 * hdrplay.tonemap(film[20], **settings)
    assert np.abs(picture.astype(int) - wanted).mean() < 1


def test_nothing_is_read_while_play_waits(film, monkeypatch):
    waits, previews, left_when_opened = [True] * 3, film.previews, []
    monkeypatch.setattr(film, "previews", lambda: left_when_opened.append(len(waits)) or previews())
    assert made(Track.of(film, Look()), 0, lambda: bool(waits) and waits.pop()) is not None
    assert left_when_opened == [0]


def test_a_film_that_cannot_be_read_has_none(film, tmp_path):
    (tmp_path / "a.mkv").write_bytes(b"written over")
    assert made(Track.of(film, Look()), 45) is None


@pytest.mark.parametrize("operator", ["drago", "aces"])
def test_a_draft_of_greys_is_as_the_renderer_draws_them(film, operator):
    look = Track.of(film, Look().changed({"operator": operator})).look
    stats, frame = metering.meter(film[20]), film[20]
    scene = Scene(stats.average, stats.mean, stats.minimum, stats.peak, film.info.nits)
    wanted = 255 * hdrplay.tonemap(frame, operator=operator)
    assert np.abs(draft(frame, look, scene, SIZE) - wanted).mean() < 1
