"""The limiter, night sound and speed."""

import numpy as np
import pytest

from hdrplay.sources.video.audio_filters import CEILING, amplified, filtered, with_envelope

RATE = 48_000


def tone(level, hertz=440):
    wave = level * np.sin(2 * np.pi * hertz * np.arange(2 * RATE) / RATE)
    return np.column_stack([wave, wave]).astype(np.float32)


def in_blocks(samples):
    cuts = np.random.default_rng(0).integers(1, len(samples), 70)
    return iter(np.split(samples, np.unique(cuts)))


def limited(samples, gain):
    blocks = with_envelope(in_blocks(samples), RATE)
    return np.concatenate([amplified(*each, gain) for each in blocks])


def decibels(samples):
    return 10 * np.log10(np.mean(np.square(samples[RATE:])))


def test_no_peak_passes_the_ceiling_and_what_is_below_it_is_untouched():
    spiky = (np.random.default_rng(1).standard_cauchy((RATE, 6)) / 1000).astype(np.float32)
    spiky[100] = np.nan, np.inf, 0, 0, 0, 0
    assert np.abs(limited(spiky, 4)).max() == pytest.approx(CEILING)
    assert np.array_equal(limited(tone(0.9), 1), tone(0.9))


def test_a_loud_bass_note_is_turned_down_and_not_distorted():
    spectrum = np.abs(np.fft.rfft(limited(tone(3, 50), 1)[RATE:, 0]))
    assert np.linalg.norm(spectrum[100::50]) < 0.01 * spectrum[50]


@pytest.mark.parametrize("speed", [0.5, 1.5, 2])
def test_speed_changes_the_length_and_not_the_pitch(speed):
    left = np.concatenate([*filtered(in_blocks(tone(0.5)), RATE, "stereo", speed=speed)])[:, 0]
    assert len(left) / RATE == pytest.approx(2 / speed, abs=0.05)
    assert np.abs(np.fft.rfft(left)).argmax() * RATE / len(left) == pytest.approx(440, abs=2)


def test_night_sound_raises_the_quiet_and_lowers_the_loud():
    def change(samples):
        blocks = filtered(in_blocks(samples), RATE, "stereo", night=True)
        return decibels(np.concatenate([*blocks])) - decibels(samples)

    assert change(tone(0.02)) > 6
    assert change(tone(0.7)) < -6
