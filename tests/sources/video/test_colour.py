"""Codes become the right light, in the right place."""

import struct
from itertools import product

import numpy as np
import pytest
import videos

from hdrplay.base.errors import Error
from hdrplay.colour import gamuts
from hdrplay.model.input_options import InputOptions
from hdrplay.sources.video.clip import VideoClip

HDR = "color_primaries=bt2020:colorspace=bt2020nc:color_trc="
PQ, HLG = HDR + "smpte2084", HDR + "arib-std-b67"
FFV1 = ("-c:v", "ffv1")


def first_frame(path, **options):
    with VideoClip(path, InputOptions(**options)) as clip:
        return clip[0]


def flat(y, cb=512, cr=512, size=(32, 32)):
    width, height = size
    return np.full((height, width), y), *np.full((2, height // 2, width // 2), [[[cb]], [[cr]]])


def smooth(shape, seed):
    """Chroma that changes quickly enough for its siting to matter."""
    y, x = np.indices(shape)
    return 512 + 120 * np.sin(x * 0.9 + seed) * np.cos(y * 0.8 + seed)


def by_zscale(ffmpeg, path, size, options=""):
    filters = f"zscale=filter=bilinear:agamma=0{options},format=gbrpf32le"
    data = ffmpeg("-i", path, "-frames:v", 1, "-vf", filters, "-f", "rawvideo", "-")
    return np.dstack(np.frombuffer(data, "<f4").reshape(3, size[1], size[0])[[2, 0, 1]])


def signal_of(frame):
    return frame.rgb() ** (1 / 2.4)


# The 10-bit codes of ITU-R BT.2408 and BT.2111.
@pytest.mark.parametrize(
    ("tags", "code", "nits"),
    [
        (PQ + ":range=tv", 64, 0),
        (PQ + ":range=tv", 573, 203),
        (PQ + ":range=tv", 723, 1000),
        (PQ + ":range=tv", 940, 10_000),
        (PQ + ":range=pc", 520, 100),
        (PQ + ":range=pc", 594, 203),
        (PQ + ":range=pc", 1023, 10_000),
        (HLG + ":range=tv", 721, 203),
        (HLG + ":range=tv", 940, 1000),
        (HLG + ":range=pc", 767, 203),
        (HLG + ":range=pc", 1023, 1000),
    ],
)
def test_known_codes_give_known_light(ffmpeg, tmp_path, tags, code, nits):
    path = tmp_path / "a.mp4"
    videos.from_planes(ffmpeg, path, flat(code), "yuv420p10le", *videos.LOSSLESS_HEVC, tags=tags)
    frame = first_frame(path)
    np.testing.assert_allclose(frame.rgb() * frame.nits, nits, rtol=0.005, atol=1e-6)


@pytest.mark.parametrize(
    "name",
    [
        "dolbyVision-hdr.MOV",
        "hdr10-av1.mp4",
        "hdr10-video-with-sdr-container.mp4",
        "hdr10plus_regular.mkv",
        "hlg10-color-test.mp4",
        "sample_with_colr_mdcv_and_clli.mp4",
    ],
)
def test_real_footage_is_within_one_percent_of_zscale(ffmpeg, data, name):
    path = data / "video" / name
    frame = first_frame(path)
    truth = by_zscale(ffmpeg, path, frame.size, ":t=linear:npl=203:p=bt709")[::5, ::5]
    ours = frame.region(slice(None, None, 5), slice(None, None, 5))
    assert np.abs(ours - truth).mean() <= 0.01 * np.abs(truth).mean()


@pytest.mark.parametrize("name", ["sample.mp4", "sample_rotate_and_reflect.mp4"])
def test_real_sdr_comes_back_within_one_code(ffmpeg, data, name):
    path = data / "video" / name
    frame = first_frame(path)
    with VideoClip(data / "video" / "sample.mp4", InputOptions()) as plain:
        size = plain.info.size
    truth = by_zscale(ffmpeg, data / "video" / "sample.mp4", size, ":min=709").clip(0, 1)
    if "rotate" in name:
        truth = truth.transpose(1, 0, 2)
    assert np.abs(signal_of(frame) - truth).max() * 255 < 1


@pytest.mark.parametrize(
    ("matrix", "scale"),
    [*product(["bt709", "smpte170m", "bt2020nc", "smpte240m"], ["tv", "pc"]), ("ycgco", "tv")],
)
def test_matrix_and_range(ffmpeg, tmp_path, matrix, scale):
    tags = f"colorspace={matrix}:range={scale}:color_primaries=bt709:color_trc=bt709"
    planes = flat(120, 100, 150)
    path = videos.from_planes(ffmpeg, tmp_path / "a.mkv", planes, "yuv420p", *FFV1, tags=tags)
    truth = by_zscale(ffmpeg, path, (32, 32))
    np.testing.assert_allclose(signal_of(first_frame(path)), truth, atol=1e-4)


@pytest.mark.parametrize(("size", "matrix"), [((720, 576), "170m"), ((1280, 32), "709")])
def test_an_untagged_matrix_goes_by_size(ffmpeg, tmp_path, size, matrix):
    planes = flat(120, 100, 150, size)
    path = videos.from_planes(ffmpeg, tmp_path / "a.mkv", planes, "yuv420p", *FFV1)
    truth = by_zscale(ffmpeg, path, size, f":min={matrix}")
    np.testing.assert_allclose(signal_of(first_frame(path)), truth, atol=1e-4)


@pytest.mark.parametrize("siting", ["left", "center", "topleft", "top"])
def test_chroma_siting(ffmpeg, tmp_path, siting):
    planes = np.full((32, 32), 500), smooth((16, 16), 0), smooth((16, 16), 1)
    tags = f"colorspace=bt709:color_trc=bt709:chroma_location={siting}"
    path = tmp_path / "a.mp4"
    videos.from_planes(ffmpeg, path, planes, "yuv420p10le", *videos.LOSSLESS_HEVC, tags=tags)
    truth = by_zscale(ffmpeg, path, (32, 32), f":cin={siting}")
    ours = signal_of(first_frame(path))
    np.testing.assert_allclose(ours[2:-2, 2:-2], truth[2:-2, 2:-2], atol=1e-4)


@pytest.mark.parametrize(
    ("layout", "bits"),
    [
        *((name, 8) for name in ("yuv410p", "yuv440p", "nv12", "uyvy422", "bgr24", "gray", "ya8")),
        *((name, 10) for name in ("yuv422p10le", "yuva444p10le", "gbrp10le", "yuv420p10be")),
        *((name, 16) for name in ("yuv444p16le", "rgb48be", "rgba64le", "gray16be")),
        ("yuv420p12le", 12),
    ],
)
def test_every_layout_keeps_its_bits(ffmpeg, tmp_path, layout, bits):
    source = "-f", "lavfi", "-i", "color=0x5080b0:s=36x20,format=rgb24"
    ffmpeg(*source, "-frames:v", 1, "-pix_fmt", layout, "-c:v", "rawvideo", tmp_path / "a.nut")
    frame = first_frame(tmp_path / "a.nut")
    grey = layout.startswith(("gray", "ya"))
    expected = np.broadcast_to([119.1] * 3 if grey else [0x50, 0x80, 0xB0], (20, 36, 3))
    np.testing.assert_allclose(signal_of(frame) * 255, expected, atol=1.5)
    assert frame.pixels.to_signal[0, 0] < 1.2 / 2**bits
    luma, *chroma = (plane.flags.c_contiguous for plane in frame.pixels.planes)
    assert luma
    assert all(chroma) or frame.pixels.chroma_pairs is not None


@pytest.mark.parametrize(
    ("tag", "primaries"), [("smpte432", "p3"), ("bt2020", "rec2020"), ("smpte170m", "rec709")]
)
def test_primaries(ffmpeg, tmp_path, tag, primaries):
    tags = f"color_primaries={tag}:color_trc=smpte2084:colorspace=bt709"
    path = tmp_path / "a.mkv"
    videos.from_planes(ffmpeg, path, flat(500, 450, 560), "yuv420p10le", *FFV1, tags=tags)
    with VideoClip(path, InputOptions()) as clip:
        assert clip.info.primaries == primaries
        target = "" if primaries == "rec709" else ":p=bt709"
        truth = by_zscale(ffmpeg, path, (32, 32), f":t=linear:npl=203{target}")
        np.testing.assert_allclose(clip[0].rgb(), truth, rtol=2e-3)


@pytest.mark.parametrize("suffix", [".mp4", ".mkv"])
@pytest.mark.parametrize(
    "codec", [videos.LOSSLESS_HEVC, ("-c:v", "libx264"), ("-c:v", "libaom-av1"), ("-c:v", "vp9")]
)
def test_tags_in_the_container_only(ffmpeg, tmp_path, codec, suffix):
    bare = videos.from_planes(ffmpeg, tmp_path / "bare.mp4", flat(573), "yuv420p10le", *codec)
    tags = "-color_trc", "smpte2084", "-color_primaries", "smpte432", "-colorspace", "bt2020nc"
    ffmpeg("-i", bare, "-c", "copy", *tags, tmp_path / f"a{suffix}")
    with VideoClip(tmp_path / f"a{suffix}", InputOptions()) as clip:
        assert (clip.info.eotf, clip.info.primaries) == ("pq", "p3")


def test_hlg_as_an_alternative_transfer(ffmpeg, tmp_path):
    codec, path = (*videos.X265, "atc-sei=18:keyint=4:log-level=none"), tmp_path / "a.mp4"
    tags = "-vf", f"format=yuv420p10le,setparams={HDR}bt2020-10"
    ffmpeg(*videos.pattern(12), *tags, *codec, path)
    with VideoClip(path, InputOptions()) as clip:
        assert {clip[index].eotf for index in (0, 1, 11, 5)} == {"hlg"}


def test_untagged_deep_video_mentions_the_flag_that_mends_it(ffmpeg, tmp_path, caplog):
    path = videos.from_planes(ffmpeg, tmp_path / "a.mkv", flat(573), "yuv420p10le", *FFV1)
    frame = first_frame(path, input_transfer="pq")
    np.testing.assert_allclose(frame.rgb(), 1, rtol=0.005)
    np.testing.assert_allclose(frame.matrix, gamuts.to_rec709(gamuts.PRIMARIES["rec2020"]))
    frame = first_frame(path, input_transfer="hlg", input_primaries="rec709", nits=100)
    assert (frame.eotf, frame.needs_matrix, frame.nits) == ("hlg", False, 100)
    assert not caplog.text
    assert first_frame(path).eotf == "bt1886"
    assert "--input-transfer" in caplog.text


@pytest.mark.parametrize(
    ("transfer", "light"),
    [
        *((name, 0.5**2.4) for name in ("bt709", "smpte170m", "bt2020-10", "bt2020-12", "bt470bg")),
        ("iec61966-2-1", 0.214041),
    ],
)
def test_sdr_video_follows_its_transfer_tag(ffmpeg, tmp_path, transfer, light):
    tags = f"color_trc={transfer}:range=tv"
    path = videos.from_planes(
        ffmpeg, tmp_path / "a.mkv", flat(502), "yuv420p10le", *FFV1, tags=tags
    )
    np.testing.assert_allclose(first_frame(path).rgb(), light, atol=1e-5)


def test_dolby_vision_5_is_named(data, tmp_path):
    movie = bytearray((data / "video" / "dolbyVision-hdr.MOV").read_bytes())
    record = movie.index(b"dvvC") + 4
    movie[record + 2], movie[record + 4] = 5 << 1, 0  # the profile, and no compatible layer
    (tmp_path / "a.mov").write_bytes(movie)
    with pytest.raises(Error, match="Dolby Vision profile 5"):
        first_frame(tmp_path / "a.mov")


def test_a_matrix_that_would_show_wrongly_is_named(ffmpeg, tmp_path):
    path = tmp_path / "a.mkv"
    videos.from_planes(ffmpeg, path, flat(500), "yuv420p10le", *FFV1, tags="colorspace=ictcp")
    with pytest.raises(Error, match="ICtCp"):
        first_frame(path)


@pytest.fixture(scope="module", params=["yuv420p10le", "yuv422p10le"])
def lopsided(request, ffmpeg, tmp_path_factory):
    """Of odd size, with wide pixels, and the same under no turn or mirror."""
    shape = (11, 18) if "420" in request.param else (21, 18)
    planes = smooth((21, 35), 2), smooth(shape, 0), smooth(shape, 1)
    path = tmp_path_factory.mktemp("turn") / "a.mov"
    return videos.from_planes(ffmpeg, path, planes, request.param, *FFV1, "-aspect", "70:21")


@pytest.mark.parametrize("turns", range(4))
@pytest.mark.parametrize("mirror", [False, True])
def test_all_eight_orientations(ffmpeg, tmp_path, lopsided, turns, mirror):
    flags = "-display_rotation", 90 * turns, *(["-display_hflip"] if mirror else [])
    ffmpeg(*flags, "-i", lopsided, "-c", "copy", tmp_path / "a.mov")
    frame = first_frame(tmp_path / "a.mov")
    if frame.pixels.subsampling == (2, 2):  # ffmpeg turns no other without resampling it.
        truth = videos.lumas(ffmpeg, tmp_path / "a.mov", frame.size, "<u2")
        assert (videos.luma(frame) == truth).all()
    expected = np.rot90(first_frame(lopsided).rgb(), turns)
    np.testing.assert_allclose(frame.rgb(), expected[:, ::-1] if mirror else expected, atol=1e-6)
    assert frame.pixel_aspect == (0.5 if turns % 2 else 2)
    flipped = first_frame(tmp_path / "a.mov", flip=True)
    np.testing.assert_allclose(flipped.rgb(), frame.rgb()[::-1], atol=1e-6)


def test_the_clean_aperture_is_cut_out(tmp_path, lopsided):
    movie = bytearray(lopsided.read_bytes())
    at = movie.index(b"pasp") - 4
    movie[at:at] = struct.pack(">I4s8i", 40, b"clap", 29, 1, 15, 1, 0, 1, -1, 1)
    for parent in (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", b"FFV1"):
        start = movie.index(parent, movie.rindex(b"moov")) - 4
        movie[start : start + 4] = (int.from_bytes(movie[start : start + 4]) + 40).to_bytes(4)
    (tmp_path / "a.mov").write_bytes(movie)
    ours, whole = first_frame(tmp_path / "a.mov").rgb(), first_frame(lopsided).rgb()
    np.testing.assert_allclose(ours[1:-1, 1:-2], whole[2:17, 3:32][1:-1, 1:-2], atol=1e-6)
