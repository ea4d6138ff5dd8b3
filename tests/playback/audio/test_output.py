"""The real device code, on miniaudio's null device."""

import contextlib
import threading
import time

import miniaudio
import numpy as np
import pytest
import videos

from hdrplay.base.notices import Once
from hdrplay.model.shots import SoundPiece
from hdrplay.model.sound import CutSound, SoundChoice, SoundInfo
from hdrplay.playback.audio import output as module
from hdrplay.playback.audio.device import DeviceInfo, Devices, named
from hdrplay.playback.audio.output import AudioOutput
from hdrplay.playback.audio.sound import Sound


def until(condition):
    deadline = time.monotonic() + 20
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return result


@pytest.fixture(scope="module")
def movie(ffmpeg, tmp_path_factory):
    """Its first track's level is the time over 100, and its second's is −0.5."""
    path = tmp_path_factory.mktemp("sound") / "a.mkv"
    ramp, level = (("-f", "lavfi", "-i", f"aevalsrc={x}|{x}:d=60:s=8000") for x in ("t/100", -0.5))
    maps = "-map", 0, "-map", 1, "-map", 2
    ffmpeg(*videos.pattern(60, rate=1), *ramp, *level, *maps, "-c:a", "pcm_f32le", "-g", 5, path)
    return path


@pytest.fixture
def played(monkeypatch):
    """The last sample of each block that the device has been given."""
    levels, deliver = [0.0], miniaudio.PlaybackDevice._data_callback

    def listen(device, handle, output, source, count):
        deliver(device, handle, output, source, count)
        levels.append(np.frombuffer(miniaudio.ffi.buffer(output, count * 8), "f4")[-1].item())

    monkeypatch.setattr(miniaudio.PlaybackDevice, "_data_callback", listen)
    return levels


@pytest.fixture
def audio(movie, played):
    with contextlib.closing(AudioOutput(movie, null_device=True)) as opened:
        yield opened


def test_a_cut_plays_each_piece_in_its_place(movie, played):
    pieces = [SoundPiece(movie, 40, 0, 10), SoundPiece(movie, 10, 100, 40)]
    with contextlib.closing(AudioOutput(CutSound("cut", pieces), null_device=True)) as audio:
        audio.play(101)
        until(lambda: (at := audio.position()) and abs(played[-1] * 100 + 90 - at) < 0.25)
        audio.play(20)  # The clock runs on through the silence between them.
        until(lambda: 20.05 < (audio.position() or 0) < 100 and played[-1] == 0)


def test_a_part_of_a_film_plays_from_its_origin(movie, played):
    with contextlib.closing(AudioOutput(movie, 40, null_device=True)) as audio:
        audio.play(1)
        until(lambda: (at := audio.position()) and abs(played[-1] * 100 - 40 - at) < 0.25)
        assert 1 < audio.position() < 21


def test_the_position_is_that_of_the_samples_played(audio, played):
    assert audio.position() is None
    for start in (30, 0, 12.5):
        audio.play(start)
        until(lambda start=start: (audio.position() or 0) > start + 0.2)
        until(lambda: (at := audio.position()) and 0 < played[-1] * 100 - at < 0.25)
        assert start < played[-1] * 100 < start + 10
    audio.pause()
    assert audio.position() is None
    until(lambda: played[-1] == 0)


def test_track_volume_and_mute(audio, played):
    sound = Sound([SoundInfo("ramp"), SoundInfo("level")], SoundChoice(), audio)
    audio.play(20)
    before = until(audio.position)
    changes = ("track", 1, -0.5), ("volume", 0.5, -0.125), ("volume", 2, -0.95), ("muted", True, 0)
    for name, value, level in changes:
        setattr(sound, name, value)
        sound.apply()
        until(lambda level=level: played[-1] == pytest.approx(level, abs=1e-3))
    assert until(audio.position) > before


def test_a_delay_makes_the_sound_later(audio, played):
    audio.choose(0, 5, night=False, device="")
    audio.play(20)
    until(lambda: (at := audio.position()) and 0 < played[-1] * 100 + 5 - at < 0.25)


def test_a_device_is_named_whole_or_in_part_and_a_wrong_name_plays_the_default(audio, caplog):
    both = DeviceInfo("HDMI 2", "card.b", None), DeviceInfo("HDMI", "card.a", None)
    found = [named(name, both) for name in ("hdmi", "mi 2", "card.a", "")]
    assert found == [both[1], both[0], both[1], None]
    audio.choose(0, 0, night=False, device="absent")
    audio.play(0)
    until(audio.position)
    assert "no sound device 'absent', so the default plays; try NULL" in caplog.text


def test_past_the_end_there_is_no_position(audio, played):
    audio.play(0)
    until(audio.position)
    audio.play(59.5)
    until(lambda: played[-1] > 0.59)
    until(lambda: played[-1] == 0 and audio.position() is None)


def test_it_wakes_after_a_long_pause(movie, monkeypatch):
    monkeypatch.setattr(module, "_IDLE", 0.01)
    stopped, stop = threading.Event(), miniaudio.PlaybackDevice.stop
    monkeypatch.setattr(miniaudio.PlaybackDevice, "stop", lambda d: (stop(d), stopped.set()))
    with contextlib.closing(AudioOutput(movie, null_device=True)) as audio:
        for _ in range(2):
            audio.play(3)
            assert until(audio.position) > 3
            stopped.clear()
            audio.pause()
            until(stopped.is_set)


def test_looking_for_a_device_prints_nothing(capfd):
    with contextlib.suppress(miniaudio.MiniaudioError):
        Devices(null=False).open(None).close()
    assert capfd.readouterr() == ("", "")


def test_no_device_is_said_once(movie, monkeypatch, caplog):
    monkeypatch.setattr(miniaudio, "get_enabled_backends", lambda: {miniaudio.Backend.NULL})
    monkeypatch.setattr(module, "_once", Once())
    for _ in range(2):
        with contextlib.closing(AudioOutput(movie)) as audio:
            audio.play(0)
            until(lambda: "no sound device" in caplog.text)
            assert audio.position() is None
    assert caplog.text.count("no sound device") == 1


@pytest.mark.parametrize("fault", ["stops", "stalls"])
def test_sound_moves_on_to_the_next_device(movie, played, monkeypatch, fault):
    """The device goes, and for one look there is no other."""
    devices, open_device = [], Devices.open

    def plug_in(*given):
        devices.append(None if len(devices) == 1 else open_device(*given))
        if devices[-1] is None:
            raise miniaudio.MiniaudioError
        return devices[-1]

    monkeypatch.setattr(Devices, "open", plug_in)
    monkeypatch.setattr(module, "_once", Once())
    monkeypatch.setattr(module, "_WAKING", 0.3)
    monkeypatch.setattr(module, "_RETRY", 0.05)
    with contextlib.closing(AudioOutput(movie, null_device=True)) as audio:
        audio.play(10)
        before = until(audio.position)
        if fault == "stops":
            miniaudio.lib.ma_device_stop(devices[0]._device)
        else:
            devices[0].callback_generator = None
        until(lambda: len(devices) >= 3)
        until(lambda: (at := audio.position()) and at > before and 0 < played[-1] * 100 - at < 0.25)
