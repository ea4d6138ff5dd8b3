"""What an export keeps of its source besides the frames, as FFmpeg reads it back."""

import re
import subprocess

import imageio_ffmpeg
import numpy as np
import pytest
import videos

import hdrplay
from hdrplay.writers.colour_description import ColourDescription
from hdrplay.writers.video.audio import Overhang
from hdrplay.writers.video.writer import video_writer

HDR = ColourDescription("rec2020", "pq", 1000)


def saved(source, name="out.mkv", **options):
    hdrplay.save(source, out := source.with_name(name), backend="cpu", **options)
    return out


def report(path, *arguments):
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-hide_banner", "-i", path, *arguments]
    return subprocess.run(command, capture_output=True, text=True).stderr


def seconds_of_sound(ffmpeg, path):
    return len(videos.samples(ffmpeg, path)) / videos.RATE


@pytest.mark.parametrize("colour", [ColourDescription(), HDR])
@pytest.mark.parametrize("overhang", [None, Overhang()])
@pytest.mark.parametrize("is_replaced", [False, True])
def test_sound_that_changes_meanwhile(ffmpeg, tmp_path, caplog, colour, overhang, is_replaced):
    ffmpeg(*videos.beep(3), sound := tmp_path / "a.wav")
    options = {"colour": colour, "bits": 16, "audio": sound, "overhang": overhang}
    with video_writer(tmp_path / "a.mp4", (64, 64), fps=1, **options) as add_frame:
        for index in range(4):
            add_frame(np.zeros((64, 64, 3), np.uint16), index, 1)
            if index == 0:
                start = sound.read_bytes()[:2000]
                sound.unlink() if is_replaced else None
                sound.write_bytes(start)
    (message,) = caplog.messages
    assert "a.wav: it changed on disk while its sound was read" in message


def test_a_sound_file_is_cut_to_the_frames_and_named_if_short(ffmpeg, tmp_path, caplog):
    ffmpeg(*videos.pattern(50), source := tmp_path / "a.mp4")
    ffmpeg(*videos.beep(0), sound := tmp_path / "a.wav")
    assert seconds_of_sound(ffmpeg, saved(source, audio=sound)) == pytest.approx(2, abs=0.03)
    assert not caplog.messages
    sound.write_bytes(sound.read_bytes()[: 2 * videos.RATE])
    saved(source, "short.mkv", audio=sound)
    assert "a.wav: its sound lasts for 1.0 s of the export's 2.0 s" in caplog.text


def test_damaged_sound_is_named(ffmpeg, tmp_path, caplog):
    damage = "-bsf:a", r"noise=amount=if(between(n\,20\,25)\,1\,0)"
    source = tmp_path / "a.mkv"
    ffmpeg(*videos.pattern(25), *videos.beep(0.4, 1), "-c:a", "aac", *damage, source)
    saved(source)
    assert "a.mkv: its sound is damaged at 0.4 s" in caplog.text


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("out.mp4", {}, 2), ("out.webm", {}, 2), ("out.mp4", {"target": "hdr10"}, 2),
        ("out.mp4", {"start": 0.2}, 1.8), ("out.mp4", {"end": 1}, 1),
        ("out.mp4", {"frames": (0, 4)}, 0.2),
    ],
)  # fmt: skip
def test_sound_that_outlasts_the_picture(ffmpeg, tmp_path, caplog, name, options, expected):
    ffmpeg(*videos.pattern(10, "64x64"), *videos.beep(1.5, 2), source := tmp_path / "a.mp4")
    out = saved(source, name, **options)
    assert seconds_of_sound(ffmpeg, out) == pytest.approx(expected, abs=0.03)
    if expected > 1:
        assert videos.onset(videos.samples(ffmpeg, out)) == pytest.approx(expected - 0.5, abs=0.01)
    assert not caplog.messages


def test_a_slice_keeps_only_its_own_sound(ffmpeg, tmp_path):
    ffmpeg(*videos.pattern(10), *videos.beep(1.5, 2), tmp_path / "a.mp4")
    with hdrplay.open(tmp_path / "a.mp4") as clip:
        hdrplay.save(clip[:5], tmp_path / "out.mp4", backend="cpu")
    assert seconds_of_sound(ffmpeg, tmp_path / "out.mp4") == pytest.approx(0.2, abs=0.03)


@pytest.mark.parametrize(
    ("name", "target"), [("out.mp4", "sdr"), ("out.mkv", "sdr"), ("out.mov", "hdr10")]
)
@pytest.mark.parametrize(("beep", "lead"), [(0.25, 1), (1.25, 0)])
def test_sound_before_the_picture_unless_it_is_silent(ffmpeg, tmp_path, name, target, beep, lead):
    inputs = "-itsoffset", 1, *videos.pattern(25, "64x64"), *videos.beep(beep, 2)
    ffmpeg(*inputs, "-fps_mode", "passthrough", "-c:a", "flac", source := tmp_path / "a.mkv")
    out = saved(source, name, target=target)
    shown = re.findall(
        r"pts_time:(\S+)", report(out, "-copyts", "-vf", "showinfo", "-f", "null", "-")
    )
    first = float(shown[0])
    assert (len(shown), first) == (25, pytest.approx(lead, abs=0.03))
    assert videos.onset(videos.samples(ffmpeg, out)) - first == pytest.approx(beep - 1, abs=0.003)


@pytest.mark.parametrize(
    ("layout", "count", "name", "codec", "expected", "places"),
    [
        ("quad", 4, "out.mp4", None, "quad", None), ("5.0(side)", 5, "out.mp4", None, "5.0", None),
        ("2.1", 3, "out.mp4", None, "2.1", None), ("quad", 4, "out.webm", None, "quad", None),
        ("hexagonal", 6, "out.mkv", "ffv1", "hexagonal", None),
        ("7.1.4", 12, "out.mov", "prores", "7.1.4", None),
        ("2.1", 3, "out.webm", None, "5.1", [0, 1, 3]),
        ("quad", 4, "out.mkv", "prores", "5.1", [0, 1, 4, 5]),
        ("6.1", 7, "out.mp4", None, "7.1", [0, 1, 2, 3, 4, 6, 7]),
        ("7.1.4", 12, "out.mkv", "ffv1", "7.1", [*range(8), 0, 1, 4, 5]),
    ],
)  # fmt: skip
def test_surround(ffmpeg, tmp_path, caplog, layout, count, name, codec, expected, places):
    """Each channel in turn has a low tone, which an LFE channel can hold too."""
    tone = 0.5 * np.sin(2 * np.pi * 60 * np.arange(videos.RATE // 5) / videos.RATE)
    data = np.kron(np.identity(count), tone[:, None]).astype("<f4").tobytes()
    raw = "-f", "f32le", "-ar", videos.RATE, "-ch_layout", layout, "-i", "-"
    ffmpeg(*raw, sound := tmp_path / "a.wav", stdin=data)
    with video_writer(out := tmp_path / name, (64, 48), fps=1, codec=codec, audio=sound) as add:
        add(np.zeros((48, 64, 3), np.uint8), 0, count / 5)
    assert f"Hz, {expected}," in videos.summary(out)
    channels = {"5.1": 6, "7.1": 8}.get(expected, count)
    heard = np.frombuffer(ffmpeg("-i", out, "-f", "f32le", "-"), "<f4")
    levels = np.abs(heard[: count * len(tone) * channels]).reshape(count, -1, channels).mean(axis=1)
    wanted = levels[range(count), places or range(count)]
    assert (wanted > np.maximum(0.1, 0.9 * levels.max(axis=1))).all()
    assert ("mixed to 7.1" in caplog.text) == (count > channels)


def interlaced(ffmpeg, path, order="tff"):
    woven = "-vf", f"interlace=scan={order}:lowpass=0", "-flags", "+ildct+ilme"
    ffmpeg(*videos.pattern(8, rate=50), *woven, "-x264-params", f"{order}=1", path)
    return path


def scans(path):
    """Each frame's: T or B first, or P for progressive."""
    return set(re.findall(r" i:(\w) ", report(path, "-vf", "showinfo", "-f", "null", "-")))


@pytest.mark.parametrize("order", ["tff", "bff"])
@pytest.mark.parametrize(
    ("name", "codec"), [("o.mp4", None), ("o.mkv", None), ("o.mov", "prores"), ("o.mkv", "ffv1")]
)
def test_interlacing_stays_flagged(ffmpeg, tmp_path, caplog, order, name, codec):
    out = saved(interlaced(ffmpeg, tmp_path / "a.mkv", order), name, codec=codec)
    assert scans(out) == {order[0].upper()}
    assert {"tff": "top", "bff": "bottom"}[order] in videos.summary(out)
    assert not caplog.messages


@pytest.mark.parametrize(
    ("options", "scan", "notice"),
    [
        ({"deinterlace": "auto"}, "P", ""), ({"flip": True}, "B", ""),
        ({"size": (96, 48)}, "T", ""), ({"size": (48, 48)}, "P", "48 rows are scaled"),
        ({"size": (32, 24)}, "P", "48 rows are scaled"), ({"codec": "vp9"}, "P", "cannot say so"),
    ],
)  # fmt: skip
def test_what_changes_the_fields(ffmpeg, tmp_path, caplog, options, scan, notice):
    assert scans(saved(interlaced(ffmpeg, tmp_path / "a.mkv"), **options)) == {scan}
    assert [notice in each and "deinterlace" in each for each in caplog.messages] == [True] * bool(
        notice
    )


def test_a_clip_that_was_opened_to_be_deinterlaced(ffmpeg, tmp_path):
    with hdrplay.open(interlaced(ffmpeg, tmp_path / "a.mkv"), deinterlace="auto") as clip:
        hdrplay.save(clip[1:], tmp_path / "out.mp4", backend="cpu")
    assert scans(tmp_path / "out.mp4") == {"P"}


def test_each_field_keeps_its_colour(ffmpeg, tmp_path):
    rows = "geq=lum=100+40*mod(Y\\,2):cb=128:cr=100+60*mod(Y\\,2)"
    woven = "-vf", f"format=yuv422p,{rows},setfield=tff", "-c:v", "ffv1", "-colorspace", "bt709"
    ffmpeg(*videos.pattern(2), *woven, source := tmp_path / "a.mkv")
    out = saved(source, quality=100)
    red = ffmpeg("-i", out, "-frames:v", 1, "-vf", "extractplanes=v", "-f", "rawvideo", "-")
    np.testing.assert_allclose(np.frombuffer(red, "u1")[::32], [100, 160] * 12, atol=3)
    np.testing.assert_allclose(videos.lumas(ffmpeg, out)[0, :, 9], [100, 140] * 24, atol=3)


@pytest.mark.parametrize(
    ("source", "tag", "name", "options"),
    [
        ("a.mov", "creation_time=2021-06-01T12:00:00Z", "out.mp4", {}),
        ("a.mp4", "creation_time=2021-06-01T12:00:00Z", "out.mkv", {"target": "hdr10"}),
        ("a.mkv", "creation_time=2021-06-01T12:00:00Z", "out.webm", {}),
        ("a.mxf", "creation_time=2021-06-01T12:00:00Z", "out.mov", {}),
        ("a.mov", "com.apple.quicktime.creationdate=2021-06-01T14:00:00+0200", "out.mp4", {}),
    ],
)
def test_the_date_of_recording(ffmpeg, tmp_path, source, tag, name, options):
    apple = ("-movflags", "use_metadata_tags") * ("apple" in tag)
    ffmpeg(*videos.pattern(3, "64x64"), "-metadata", tag, *apple, tmp_path / source)
    out = saved(tmp_path / source, name, **options)
    assert re.search(r"creation_time +: 2021-06-01T12:00:00", report(out))
