"""Dolby Vision reshaping, against libplacebo.

The expected values are means of 16×16 patches, in 10-bit PQ Rec.2020 codes, from FFmpeg 9 with
`-vf libplacebo=format=gbrp16le:colorspace=gbr:color_primaries=bt2020:color_trc=smpte2084:range=pc:
tonemapping=clip:gamut_mode=clip:peak_detect=0:upscaler=bilinear:dithering=none`.
That needs Vulkan, so it is not run here.
"""

import contextlib
import struct
from dataclasses import replace
from fractions import Fraction

import av
import numpy as np
import pytest

import hdrplay
from hdrplay.base.errors import Error
from hdrplay.colour import gamuts
from hdrplay.model.frame import Frame, Planar
from hdrplay.model.input_options import InputOptions
from hdrplay.sources.geometry import cropped
from hdrplay.sources.video.conversion import dolby_vision
from hdrplay.sources.video.conversion.converter import FrameConverter
from hdrplay.sources.video.conversion.planes import planes_of
from hdrplay.sources.video.conversion.reshaping import reshaped

TO_REC709 = gamuts.to_rec709(gamuts.PRIMARIES["rec2020"])
PROFILE_5 = {
    (270, 480): (51.4, 49.2, 25.0), (270, 1920): (45.2, 52.4, 30.9),
    (810, 480): (82.7, 75.3, 36.2), (810, 3360): (35.8, 49.5, 34.9),
    (1350, 480): (68.2, 51.4, 3.4), (1350, 3360): (90.6, 93.9, 63.8),
    (1890, 1920): (110.5, 104.4, 78.6), (1890, 3360): (152.0, 152.6, 132.1),
}  # fmt: skip
MMR = {
    (90, 160): (594.9, 608.3, 626.5), (90, 640): (728.6, 736.1, 741.0),
    (270, 1120): (303.8, 316.5, 315.1), (450, 640): (606.8, 622.4, 635.2),
    (450, 1120): (444.8, 454.6, 464.5), (630, 1120): (383.5, 396.5, 402.0),
}  # fmt: skip


def mean_error(frame, patches):
    errors = []
    for (y, x), expected in patches.items():
        light = frame.region(slice(y, y + 16), slice(x, x + 16)) @ np.linalg.inv(TO_REC709).T
        power = (light.clip(0) * 203 / 10_000) ** (2610 / 16384)
        signal = ((3424 + 77216 * power) / (4096 + 76544 * power)) ** (2523 / 32)
        errors.append(signal.mean((0, 1)) * 1023 - expected)
    return np.abs(errors).mean()


def first_picture(path):
    with av.open(path) as container:
        return next(container.decode(video=0))


@pytest.fixture(scope="module")
def movie(data):
    return data / "video" / "dolby5_transition.mkv"


@pytest.fixture(scope="module")
def frame(movie):
    with hdrplay.open(movie) as clip:
        assert (clip.info.eotf, clip.info.primaries) == ("pq", "rec2020")
        assert "Dolby Vision 5" in clip.info.encoding
        return clip[0]


def test_profile_5_is_within_a_code_of_libplacebo(frame):
    assert mean_error(frame, PROFILE_5) < 1


@pytest.mark.parametrize("matrix", [2, 15], ids=["untagged", "IPT-C2"])
def test_a_hardware_decoders_picture_is_reshaped_alike(movie, matrix):
    """swscale refuses IPT-C2, so nothing may send the planes through it."""
    picture = first_picture(movie)
    with av.open(movie) as file:
        converter = FrameConverter(movie, file.streams.video[0], picture, InputOptions())
    graph = av.filter.Graph()
    source = graph.add_buffer(
        width=picture.width, height=picture.height, format=picture.format, time_base=Fraction(1)
    )
    graph.link_nodes(source, graph.add("format", "p010le"), graph.add("buffersink")).configure()
    graph.vpush(picture)
    from_device = graph.vpull()
    for into, codes in zip(planes_of(from_device), planes_of(picture), strict=True):
        into[:, : codes.shape[1]] = codes[:, : into.shape[1]] << 6  # The filter changed the range.
    from_device.colorspace = matrix
    assert from_device.format.name == "p010le"
    assert mean_error(converter.frame(from_device), PROFILE_5) < 1


def test_mmr_pieces_are_within_a_code_of_libplacebo(data):
    """A phone's profile 8 has them, and libplacebo applies them there too."""
    picture = first_picture(data / "video" / "dolbyVision-hdr.MOV")
    reshaping = dolby_vision.parse(bytes(picture.side_data.get("DOVI_METADATA")))
    assert reshaping.curves[1].has_mmr
    stored = Planar(planes_of(picture), (1280, 720), np.zeros((3, 4)), "pq", (2, 2), (0, 0.5))
    pixels, to_rec2020 = reshaped(stored, reshaping)
    assert mean_error(Frame(pixels, TO_REC709 @ to_rec2020), MMR) < 1


@pytest.mark.parametrize("backend", ["cpu", "gl"])
def test_both_back_ends_draw_its_light(frame, backend):
    part = replace(frame, pixels=cropped(frame.pixels, (3300, 1850, 412, 246)))
    settings = {"operator": "reinhard", "transfer": "srgb", "adapt": "fixed", "average": 0.003}
    expected = hdrplay.tonemap(part.rgb(), nits=203, backend="cpu", **settings)
    assert expected.mean() > 0.1
    assert np.abs(hdrplay.tonemap(part, backend=backend, **settings) - expected).max() < 1 / 255


def test_a_stream_with_no_record_is_reshaped_too(ffmpeg, movie, tmp_path):
    ffmpeg("-i", movie, "-c", "copy", tmp_path / "bare.hevc")
    with hdrplay.open(tmp_path / "bare.hevc") as clip:
        assert mean_error(clip[0], PROFILE_5) < 1


def test_a_stream_that_lost_its_metadata_is_named(ffmpeg, movie, tmp_path):
    ffmpeg("-i", movie, "-c", "copy", "-bsf:v", "filter_units=remove_types=62", tmp_path / "a.mkv")
    with pytest.raises(Error, match=r"a\.mkv.*Dolby Vision profile 5.*missing"):
        hdrplay.open(tmp_path / "a.mkv")


def test_an_unknown_ffmpeg_is_not_trusted(movie, monkeypatch):
    monkeypatch.setitem(av.library_versions, "libavutil", (99, 0, 0))
    with pytest.raises(Error, match=r"Dolby Vision profile 5.*PyAV"):
        hdrplay.open(movie)


def test_seeded_damage_is_refused_or_gives_finite_curves(movie):
    good = np.frombuffer(bytes(first_picture(movie).side_data.get("DOVI_METADATA")), np.uint8)
    dice, used = np.random.default_rng(0), np.flatnonzero(good)
    for _ in range(1000):
        data = good.copy()
        data[(dice.choice(used, 3) + dice.integers(8, size=3)) % len(data)] = dice.integers(256)
        with contextlib.suppress(dolby_vision.UntrustedMetadata):
            curves = dolby_vision.parse(data.tobytes()).curves
            assert all(np.isfinite(curve.weights).all() for curve in curves)


def test_damaged_metadata_is_not_trusted(movie):
    good = bytes(first_picture(movie).side_data.get("DOVI_METADATA"))
    header, mapping, colour = struct.unpack_from("3N", good)
    curve = mapping + 8
    changes = {
        "offset": (8, struct.pack("N", mapping + 8)),
        "bits": (header + 11, b"\x40"),
        "pivot count": (curve, b"\x0a"),
        "pivot order": (curve + 4, b"\xff\x03"),
        "method": (curve + 20, b"\x07"),
        "order": (curve + 52, b"\x05"),
        "denominator": (colour + 8, bytes(4)),
    }
    damaged = [good[:at] + new + good[at + len(new) :] for at, new in changes.values()]
    for data in (*damaged, good[:colour], b""):
        with pytest.raises(dolby_vision.UntrustedMetadata):
            dolby_vision.parse(data)
