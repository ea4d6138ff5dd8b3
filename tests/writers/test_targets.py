"""Exports for each display target, read by FFmpeg, zimg, Pillow and Little CMS."""

import io
import re
import struct

import av
import imagecodecs
import numpy as np
import pytest
import videos
from PIL import Image, ImageCms

import hdrplay
from hdrplay.cli.main import main
from hdrplay.writers import images
from hdrplay.writers.colour_description import ColourDescription
from hdrplay.writers.video.writer import video_writer

# Rec.2020, in cd/m². The second frame is the brighter on average, and the first has the peak.
PATCHES = np.array(
    [
        [[10, 10, 10], [203, 203, 203], [900, 900, 900], [300, 120, 60]],
        [[600, 600, 600], [500, 500, 500], [400, 400, 400], [100, 200, 500]],
        [[50, 50, 50]] * 4,
    ],
    np.float32,
)
SIDE = 32
TRANSFERS = {"hdr10": "smpte2084", "hlg": "arib-std-b67"}
TO_REC709 = np.array(  # ITU-R BT.2407
    [[1.6605, -0.5876, -0.0728], [-0.1246, 1.1329, -0.0083], [-0.0182, -0.1006, 1.1187]]
)


@pytest.fixture(scope="module")
def graded(ffmpeg, tmp_path_factory):
    """Lossless PQ, coded by zimg, with a beep half a frame in."""
    folder = tmp_path_factory.mktemp("graded")
    light = PATCHES[:, None].repeat(2 * SIDE, 1).repeat(SIDE, 2) / 100
    (folder / "light").write_bytes(np.moveaxis(light, 3, 1)[:, [1, 2, 0]].tobytes())
    raw = "-f", "rawvideo", "-pix_fmt", "gbrpf32le", "-s", f"{4 * SIDE}x{2 * SIDE}", "-r", 25
    coding = (
        "zscale=tin=linear:pin=2020:min=gbr:t=smpte2084:p=2020:npl=100:agamma=0,format=gbrp16le"
    )
    streams = "-vf", coding, "-c:v", "ffv1", "-c:a", "flac"
    ffmpeg(*raw, "-i", folder / "light", *videos.beep(0.02, 0.12), *streams, folder / "pq.mkv")
    return folder / "pq.mkv"


def export(source, out, *flags):
    assert not main(["export", str(source), "-o", str(out), *map(str, flags)])
    return out


def centres(frames):
    return frames[..., SIDE, SIDE // 2 :: SIDE, :]


def decoded(ffmpeg, path, conversion):
    data = ffmpeg("-i", path, "-vf", f"zscale={conversion},format=gbrpf32le", "-f", "rawvideo", "-")
    planes = np.frombuffer(data, "<f4").reshape(-1, 3, 2 * SIDE, 4 * SIDE)
    return centres(np.moveaxis(planes[:, [2, 0, 1]], 1, 3))


def nits(ffmpeg, path):
    return 1000 * decoded(ffmpeg, path, "t=linear:npl=1000:agamma=0")


def light_levels(side_data):
    return struct.unpack("2I", bytes(side_data["CONTENT_LIGHT_LEVEL"]))


def mastering(side_data):
    """Red, green, blue and white, and then the darkest and brightest."""
    ratios = np.frombuffer(bytes(side_data["MASTERING_DISPLAY_METADATA"]), "i4", 20).reshape(-1, 2)
    return ratios[:, 0] / ratios[:, 1]


def assert_metadata(path, levels, peak=1000, **options):
    with av.open(str(path), **options) as file:
        side_data = next(file.decode(video=0)).side_data
    assert light_levels(side_data) == pytest.approx(levels, rel=0.005)
    display = [0.708, 0.292, 0.170, 0.797, 0.131, 0.046, 0.3127, 0.329, 0.0001, peak]
    assert mastering(side_data) == pytest.approx(display, abs=3e-5)


def assert_light(ffmpeg, path, target, expected):
    # zimg gives HLG's system gamma to each channel, not to luminance, so it agrees only on greys.
    known = np.s_[:, :] if target == "hdr10" else np.s_[:, :3]
    np.testing.assert_allclose(nits(ffmpeg, path)[known], expected[known], rtol=0.02)
    with hdrplay.open(path) as clip:
        own = centres(clip[0].rgb()) * 203
    np.testing.assert_allclose(own @ np.linalg.inv(TO_REC709).T, expected[0], rtol=0.02)


@pytest.mark.parametrize("target", TRANSFERS)
@pytest.mark.parametrize(
    ("name", "codec", "expected"),
    [
        ("a.mp4", None, "hevc (Main 10) (hvc1"),
        ("a.mov", None, "hevc (Main 10) (hvc1"),
        ("a.mkv", None, "hevc (Main 10)"),
        ("a.webm", None, "av1"),
        ("a.mp4", "av1", "av01"),
        ("a.mov", "prores", "prores (HQ)"),
        ("a.mkv", "ffv1", "gbrp16le"),
    ],
)
def test_hdr_video(ffmpeg, graded, tmp_path, target, name, codec, expected):
    flags = "--target", target, "--quality", 100, *(("--codec", codec) if codec else ())
    path = export(graded, tmp_path / name, *flags)
    summary = videos.summary(path)
    assert expected in summary
    assert f"{'gbr' if codec == 'ffv1' else 'bt2020nc'}/bt2020/{TRANSFERS[target]}" in summary
    assert_metadata(path, (900, 500))
    assert_light(ffmpeg, path, target, PATCHES)
    assert videos.onset(videos.samples(ffmpeg, path)) == pytest.approx(0.02, abs=0.002)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(("codec", "raw"), [("hevc", "hevc"), ("av1", "obu")])
def test_the_metadata_outlives_the_container(ffmpeg, graded, tmp_path, codec, raw):
    path = export(graded, tmp_path / "a.mp4", "--target", "hdr10", "--peak", 4000, "--codec", codec)
    ffmpeg("-i", path, "-an", "-c", "copy", "-f", raw, tmp_path / "bare")
    assert_metadata(tmp_path / "bare", (900, 500), peak=4000, format=raw)


def test_light_is_measured_after_tone_mapping_and_only_in_the_range(graded, tmp_path):
    flags = "--target", "hdr10", "--frames", 2, "--exposure", 1
    assert_metadata(export(graded, tmp_path / "a.mp4", *flags), (100, 100))


@pytest.mark.parametrize("target", TRANSFERS)
@pytest.mark.parametrize("name", ["a.png", "a.avif"])
def test_hdr_pictures(ffmpeg, graded, tmp_path, target, name):
    path = export(graded, tmp_path / name, "--target", target, "--frames", 0)
    assert f"/bt2020/{TRANSFERS[target]}" in videos.summary(path)
    assert_metadata(path, (900, 353))
    assert_light(ffmpeg, path, target, PATCHES[:1])


def test_an_hdr_exr_reads_back(graded, tmp_path):
    with hdrplay.open(
        export(graded, tmp_path / "a.exr", "--target", "hdr10", "--frames", 0)
    ) as clip:
        np.testing.assert_allclose(centres(clip[0].rgb())[:3] * 203, PATCHES[0, :3], rtol=0.01)


@pytest.fixture
def colours(tmp_path):
    codes = np.array([[200, 60, 40], [60, 180, 90], [50, 70, 210], [128, 128, 128]], np.uint8)
    Image.fromarray(codes[None].repeat(2 * SIDE, 0).repeat(SIDE, 1)).save(tmp_path / "srgb.png")
    return tmp_path / "srgb.png", codes


@pytest.fixture
def profile(tmp_path):
    points = [0.64, 0.33, 1, 0.21, 0.71, 1, 0.15, 0.06, 1]
    data = imagecodecs.cms_profile(
        "rgb", whitepoint=(0.3127, 0.329, 1), primaries=points, gamma=1.8
    )
    (tmp_path / "screen.icc").write_bytes(data)
    return tmp_path / "screen.icc"


def assert_reads_back(path, source):
    with hdrplay.open(path) as clip, hdrplay.open(source) as original:
        np.testing.assert_allclose(centres(clip[0].rgb()), centres(original[0].rgb()), atol=0.012)


@pytest.mark.parametrize(
    ("suffix", "is_p3"),
    [(suffix, True) for suffix in (".png", ".jpg", ".tif")]
    + [(suffix, False) for suffix in (".png", ".jpg", ".tif", ".avif")],
)
def test_the_embedded_profile_leads_back_to_srgb(colours, profile, tmp_path, suffix, is_p3):
    source, codes = colours
    flags = ("--target", "p3") if is_p3 else ("--icc", profile)
    with Image.open(path := export(source, tmp_path / f"a{suffix}", *flags)) as image:
        embedded = image.info["icc_profile"]
        assert is_p3 or embedded == profile.read_bytes()
        assert np.abs(centres(np.array(image, int)) - codes).max() > 10
        srgb = ImageCms.profileToProfile(
            image, io.BytesIO(embedded), ImageCms.createProfile("sRGB")
        )
    np.testing.assert_allclose(centres(np.array(srgb, int)), codes, atol=3)
    assert_reads_back(path, source)


@pytest.mark.parametrize(
    ("name", "target"), [("a.mp4", "p3"), ("a.png", "p3"), ("a.avif", "p3"), ("a.avif", "sdr")]
)
def test_sdr_tags_lead_back_to_srgb(ffmpeg, colours, tmp_path, name, target):
    source, codes = colours
    path = export(source, tmp_path / name, "--target", target, "--bits", 16)
    assert ("smpte432" in videos.summary(path)) == (target == "p3")
    np.testing.assert_allclose(decoded(ffmpeg, path, "p=709:agamma=0")[0] * 255, codes, atol=3)
    assert_reads_back(path, source)


@pytest.mark.parametrize(
    ("name", "flags", "message"),
    [
        ("a.mp4", ("--target", "hdr10", "--codec", "h264"), "SDR only; use --codec hevc or av1"),
        ("a.webm", ("--target", "hlg", "--codec", "vp9"), "SDR only; use --codec av1"),
        ("a.jpg", ("--target", "hdr10"), "use .png or .avif"),
        ("a.tif", ("--target", "hlg"), "use .png or .avif"),
        ("a.mp4", ("--icc",), "leave out --icc"),
    ],
)
def test_what_cannot_hold_the_target(colours, profile, tmp_path, capfd, name, flags, message):
    flags = (*flags, str(profile)) if "--icc" in flags else flags
    assert main(["export", str(colours[0]), "-o", str(tmp_path / "out" / name), *flags])
    assert re.fullmatch(f".*{name}: .*{message}.*\n", capfd.readouterr().err)
    assert not (tmp_path / "out").exists()


def test_a_view_for_another_display_is_named(colours, tmp_path, capfd):
    flags = "--view", "Un-tone-mapped", "--display", "Rec.2100-PQ"
    export(colours[0], tmp_path / "a.png", *flags, "--target", "hdr10")
    assert "tagged" not in capfd.readouterr().err
    export(colours[0], tmp_path / "b.png", *flags)
    assert "tagged as PQ rec2020, for Rec.2100-PQ - Display, but" in capfd.readouterr().err


def test_a_mastering_display_is_never_dimmer_than_its_picture(tmp_path):
    white = np.full((2, 2, 3), 65535, np.uint16)
    colour = ColourDescription("rec2020", "pq", 1000)
    (tmp_path / "a.png").write_bytes(images.encode(white, ".png", colour))
    assert_metadata(tmp_path / "a.png", (10_000, 10_000), peak=10_000)


def test_an_interrupted_hdr_export_leaves_nothing(tmp_path):
    def interrupt():
        colour = ColourDescription("rec2020", "pq", 1000)
        with video_writer(tmp_path / "a.mp4", (64, 64), fps=25, colour=colour, bits=16) as add:
            add(np.zeros((64, 64, 3), np.uint16), 0, 0.04)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupt()
    assert not list(tmp_path.iterdir())


def test_a_source_that_turns_to_pq_keeps_one_transfer(ffmpeg, tmp_path):
    parts = []
    for start, transfer in enumerate(("bt709", "smpte2084")):
        tags = f"setparams=color_trc={transfer}:color_primaries=bt709:colorspace=bt709"
        grey = "-f", "lavfi", "-i", f"color=0x303030:128x64:r=2:d=1,{tags}"
        coding = "-c:v", "libx264", "-bf", 0, "-output_ts_offset", start
        parts.append(ffmpeg(*grey, *coding, "-f", "mpegts", "-"))
    (source := tmp_path / "both.ts").write_bytes(b"".join(parts))
    path = export(source, tmp_path / "a.mkv", "--codec", "ffv1", "--bits", 16)
    srgb = export(source, tmp_path / "b.mkv", "--codec", "ffv1", "--bits", 16, "--transfer", "srgb")
    light = decoded(ffmpeg, path, "t=linear:agamma=0")
    assert abs(light[-1, 0, 0] / light[0, 0, 0] - 1) > 0.1
    np.testing.assert_allclose(light, decoded(ffmpeg, srgb, "t=linear:agamma=0"), rtol=0.01)
