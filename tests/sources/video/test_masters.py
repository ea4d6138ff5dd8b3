"""What post-production makes: tags that disagree, alpha, cinema XYZ and Dolby Vision."""

import numpy as np
import pytest
import videos

from hdrplay.model.input_options import InputOptions
from hdrplay.sources.video.clip import VideoClip

REC709 = "color_primaries=bt709:color_trc=bt709:colorspace=bt709"
PRORES = "-c:v", "prores_ks"
DNXHR = "-c:v", "dnxhd", "-profile:v", "dnxhr_hqx"


def first_frame(path, **options):
    with VideoClip(path, InputOptions(**options)) as clip:
        return clip[0]


def retagged(ffmpeg, path, codec, transfer):
    """One colour, coded as Rec.709, and then copied into a container that says HDR."""
    planes = np.full((128, 256), 500), np.full((128, 128), 450), np.full((128, 128), 600)
    coded = path.with_name("coded.mov")
    videos.from_planes(ffmpeg, coded, planes, "yuv422p10le", *codec, tags=REC709)
    tags = "-color_trc", transfer, "-color_primaries", "bt2020", "-colorspace", "bt2020nc"
    ffmpeg("-i", coded, "-c", "copy", *tags, path)
    return path


@pytest.mark.parametrize("transfer", ["smpte2084", "arib-std-b67"])
@pytest.mark.parametrize(
    ("codec", "suffix"), [(PRORES, ".mov"), (PRORES, ".mkv"), (DNXHR, ".mov"), (DNXHR, ".mxf")]
)
def test_an_hdr_container_wins_over_a_default_header(
    ffmpeg, tmp_path, caplog, codec, suffix, transfer
):
    path = retagged(ffmpeg, tmp_path / f"a{suffix}", codec, transfer)
    tags = f"setparams=color_primaries=bt2020:colorspace=bt2020nc:color_trc={transfer}"
    filters = f"{tags},zscale=agamma=0:t=linear:npl=203:p=bt709,format=gbrpf32le"
    truth = np.frombuffer(ffmpeg("-i", path, "-vf", filters, "-f", "rawvideo", "-"), "<f4")
    expected = truth.reshape(3, -1)[[2, 0, 1], 0]
    np.testing.assert_allclose(first_frame(path).rgb()[0, 0], expected, rtol=0.01)
    assert not caplog.text


def test_any_other_stream_wins_with_a_notice(ffmpeg, tmp_path, caplog):
    path = retagged(ffmpeg, tmp_path / "a.mkv", videos.LOSSLESS_HEVC, "smpte2084")
    assert first_frame(path).eotf == "bt1886"
    assert "use --input-transfer pq --input-primaries rec2020" in caplog.text


@pytest.mark.parametrize(
    ("name", "layout", "codec"),
    [
        ("a.mov", "yuva444p10le", PRORES),
        ("a.mov", "argb", ("-c:v", "qtrle")),
        ("a.mov", "rgba64be", ("-c:v", "png")),
        ("a.mkv", "yuva420p", ("-c:v", "ffv1")),
        ("a.mkv", "yuva422p10le", ("-c:v", "ffv1")),
        ("a.mkv", "gbrap12le", ("-c:v", "ffv1")),
        ("a.avi", "bgra", ("-c:v", "rawvideo")),
        ("a.webm", "yuva420p", ("-c:v", "libvpx-vp9", "-lossless", 1)),
        ("a.webm", "yuva420p", ("-c:v", "libvpx", "-auto-alt-ref", 0, "-crf", 4, "-b:v", "9M")),
    ],
)
def test_straight_alpha_shows_over_black(ffmpeg, tmp_path, name, layout, codec):
    colour, alphas = np.array([200, 120, 60]), np.array([255, 128, 0])
    rgba = np.dstack([np.tile(colour, (17, 48, 1)), np.tile(alphas.repeat(16), (17, 1))])
    source = "-f", "rawvideo", "-pix_fmt", "rgba", "-s", "48x17", "-i", "-"
    ffmpeg(*source, "-pix_fmt", layout, *codec, tmp_path / name, stdin=rgba.astype("u1").tobytes())
    signal = first_frame(tmp_path / name).rgb()[8, 8::16] ** (1 / 2.4) * 255
    np.testing.assert_allclose(signal, np.outer(alphas / 255, colour), atol=2.5)
    assert signal[2].max() < 0.5


def test_a_fourth_byte_of_padding_in_avi_is_not_alpha(ffmpeg, tmp_path):
    source = "-f", "rawvideo", "-pix_fmt", "bgra", "-s", "4x4", "-i", "-"
    ffmpeg(*source, "-c:v", "rawvideo", tmp_path / "a.avi", stdin=b"\xff\xff\xff\0" * 16)
    np.testing.assert_allclose(first_frame(tmp_path / "a.avi").rgb(), 1, atol=1e-6)


LIGHTS = np.array([[0.02] * 3, [0.18] * 3, [1, 1, 1], [0.6, 0.2, 0.05]])
SRGB_TO_XYZ = [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]]


def cinema_codes():
    """(16, 64, 3): LIGHTS as bands, by the encoding equation of SMPTE ST 428-1."""
    codes = np.rint(4095 * (LIGHTS @ np.transpose(SRGB_TO_XYZ) * 48 / 52.37) ** (1 / 2.6))
    return np.tile(codes.repeat(16, axis=0), (16, 1, 1)).astype(int)


@pytest.mark.parametrize(("layout", "kind"), [("xyz12le", "<u2"), ("xyz12be", ">u2")])
def test_cinema_xyz(ffmpeg, tmp_path, caplog, layout, kind):
    source = "-f", "rawvideo", "-pix_fmt", layout, "-s", "64x16", "-i", "-"
    data = (cinema_codes() << 4).astype(kind).tobytes()
    ffmpeg(*source, "-c", "copy", tmp_path / "a.nut", stdin=data)
    np.testing.assert_allclose(first_frame(tmp_path / "a.nut").rgb()[8, 8::16], LIGHTS, rtol=0.01)
    assert not caplog.text


def test_cinema_xyz_by_its_tags(ffmpeg, tmp_path, caplog):
    x, y, z = cinema_codes().transpose(2, 0, 1)
    tags = "color_primaries=smpte428:color_trc=smpte428:range=pc"
    path = tmp_path / "a.mkv"
    videos.from_planes(ffmpeg, path, (y, z, x), "gbrp12le", "-c:v", "ffv1", tags=tags)
    np.testing.assert_allclose(first_frame(path).rgb()[8, 8::16], LIGHTS, rtol=0.01)
    assert not caplog.text


def test_dolby_vision_8_with_no_record_plays(ffmpeg, data, tmp_path):
    ffmpeg("-i", data / "video" / "dolbyVision-hdr.MOV", "-c:v", "copy", tmp_path / "a.hevc")
    assert first_frame(tmp_path / "a.hevc").eotf == "hlg"
