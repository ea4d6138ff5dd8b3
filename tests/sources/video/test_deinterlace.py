"""Deinterlacing, against another FFmpeg's bwdif run from the first frame to the last."""

import imageio.v3 as iio
import numpy as np
import pytest
import videos

import hdrplay
import hdrplay.cli.main
from hdrplay.base.errors import UsageError
from hdrplay.sources.video.clip import VideoClip

FRAMES = 14
H264 = "-c:v", "libx264", "-g", 5, "-bf", 2, "-flags", "+ildct+ilme"
MPEG2 = "-c:v", "mpeg2video", "-g", 5, "-bf", 2, "-flags", "+ildct+ilme"


def woven(ffmpeg, path, *codec, order="tff", then="null"):
    """Each field is another moment of a moving picture."""
    weave = f"interlace=scan={order}:lowpass=off,{then}"
    ffmpeg(*videos.pattern(2 * FRAMES, rate=50), "-vf", weave, *codec, path)
    return path


def bwdif(ffmpeg, path, kind="u1", plane="y", size=(64, 48)):
    formats = "yuv420p|yuv422p" if kind == "u1" else "yuv422p10le"
    filters = (
        "-vf",
        f"format={formats},bwdif=send_frame,extractplanes={plane}",
        "-fps_mode",
        "passthrough",
    )
    data = ffmpeg("-i", path, *filters, "-f", "rawvideo", "-")
    return np.frombuffer(data, kind).reshape(-1, size[1], size[0])


def lumas(path, **options):
    with hdrplay.open(path, **options) as clip:
        return np.array([videos.luma(frame) for frame in clip])


@pytest.mark.parametrize(
    ("name", "codec", "order", "kind"),
    [
        ("a.mp4", H264, "tff", "u1"),
        ("a.ts", H264, "bff", "u1"),
        ("a.mkv", ("-c:v", "ffv1", "-pix_fmt", "yuv422p10le"), "bff", "<u2"),
        ("a.mov", ("-c:v", "rawvideo", "-pix_fmt", "uyvy422"), "tff", "u1"),
    ],
)
def test_play_and_seeks_give_ffmpegs_frames(ffmpeg, tmp_path, name, codec, order, kind):
    path = woven(ffmpeg, tmp_path / name, *codec, order=order)
    expected = bwdif(ffmpeg, path, kind)
    assert not np.array_equal(expected, lumas(path))
    with hdrplay.open(path, deinterlace="auto") as clip:
        assert len(clip) == FRAMES
        for index in [*range(FRAMES), *reversed(range(FRAMES)), 10, 10, 5, 7, 0, 13, 1]:
            assert np.array_equal(videos.luma(clip[index]), expected[index]), index
        blue = clip[6].pixels
    chroma = bwdif(ffmpeg, path, kind, "u", blue.chroma_size)[6]
    assert np.array_equal(blue.planes[1][:, :32], chroma)


def test_auto_follows_each_frames_flag_and_on_ignores_it(ffmpeg, tmp_path):
    plain = woven(ffmpeg, tmp_path / "a.ts", "-c:v", "libx264", then="setfield=prog")
    flagged = woven(ffmpeg, tmp_path / "b.ts", *H264)
    assert np.array_equal(lumas(plain, deinterlace="on"), bwdif(ffmpeg, plain))
    mixed = tmp_path / "mixed.ts"
    mixed.write_bytes(plain.read_bytes() + flagged.read_bytes())
    played = lumas(mixed, deinterlace="auto")
    assert np.array_equal(played[:FRAMES], videos.lumas(ffmpeg, plain))
    assert np.array_equal(played[FRAMES + 1 :], bwdif(ffmpeg, flagged)[1:])
    with hdrplay.open(mixed, deinterlace="auto") as clip:
        assert np.array_equal(videos.luma(clip[FRAMES]), played[FRAMES])


@pytest.mark.parametrize("codec", [H264, MPEG2, ("-c:v", "ffv1", "-pix_fmt", "gray10le")])
def test_tags_and_aspect_survive(ffmpeg, tmp_path, codec):
    tags = "setsar=4/3,setparams=range=pc:color_trc=arib-std-b67:colorspace=bt2020nc"
    path = woven(ffmpeg, tmp_path / "a.mkv", *codec, then=tags)
    with hdrplay.open(path, deinterlace="on") as one, hdrplay.open(path) as other:
        ours, theirs = one[3], other[3]
    assert (ours.eotf, ours.pixel_aspect) == ("hlg", theirs.pixel_aspect)
    assert np.array_equal(ours.matrix, theirs.matrix)
    assert np.allclose(ours.rgb()[::2, :, 1].mean(), theirs.rgb()[::2, :, 1].mean(), rtol=0.02)


def test_a_hardware_decoders_layout_gives_the_same_frames(ffmpeg, tmp_path):
    nv12 = woven(ffmpeg, tmp_path / "a.nut", "-c:v", "rawvideo", "-pix_fmt", "nv12")
    plain = woven(ffmpeg, tmp_path / "b.nut", "-c:v", "rawvideo", "-pix_fmt", "yuv420p")
    with (
        hdrplay.open(nv12, deinterlace=True) as one,
        hdrplay.open(plain, deinterlace="on") as other,
    ):
        assert "nv12" in one.info.encoding
        assert np.array_equal(one[4].rgb(), other[4].rgb())


def test_export_and_python_deinterlace_only_when_asked(ffmpeg, tmp_path):
    path = woven(ffmpeg, tmp_path / "a.mp4", *H264)
    assert np.array_equal(lumas(path), videos.lumas(ffmpeg, path))
    pictures = {}
    for mode in (None, "off", "auto"):
        out, flags = tmp_path / f"{mode}.png", ("--deinterlace", mode) if mode else ()
        words = "export", path, "--frames", "5-5", "--no-dither", "-o", out, *flags
        assert hdrplay.cli.main.main(list(map(str, words))) == 0
        pictures[mode] = iio.imread(out).astype(int)
        (rendered,) = hdrplay.render(path, frames=(5, 5), deinterlace=mode)
        assert np.abs(rendered * 255 - pictures[mode]).max() <= 1
    assert np.array_equal(pictures[None], pictures["off"])
    assert np.abs(pictures["auto"] - pictures["off"]).max() > 30


def test_play_deinterlaces_unless_told_not_to(ffmpeg, tmp_path, monkeypatch):
    path, frames, read = woven(ffmpeg, tmp_path / "a.mp4", *H264), {}, VideoClip.read_for

    def recorded(clip, index, reader):
        frames[index] = read(clip, index, reader)
        return frames[index]

    monkeypatch.setattr(VideoClip, "read_for", recorded)
    words = [str(path), "--headless", "--untimed", "--once"]
    for flags, expected in [([], bwdif), (["--deinterlace", "off"], videos.lumas)]:
        assert hdrplay.cli.main.main(words + flags) == 0
        assert np.array_equal(videos.luma(frames[5]), expected(ffmpeg, path)[5])


def test_a_wrong_mode_and_an_open_clip_are_refused(ffmpeg, tmp_path):
    path = woven(ffmpeg, tmp_path / "a.mp4", *H264)
    with pytest.raises(UsageError, match="deinterlace"):
        hdrplay.open(path, deinterlace="yadif")
    with hdrplay.open(path) as clip, pytest.raises(UsageError, match="already open"):
        hdrplay.render(clip, deinterlace="on")


def test_an_operators_own_argument_keeps_the_name():
    def scaled(luminance, deinterlace=1.0):
        return luminance * deinterlace

    grey = [np.full((4, 4, 3), 0.2)]
    (dim,), (bright,) = (hdrplay.render(grey, operator=scaled, deinterlace=x) for x in (0.5, 1.0))
    assert dim.mean() < bright.mean() - 0.05
