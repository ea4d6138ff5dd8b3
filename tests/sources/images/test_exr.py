"""OpenEXR's layouts, windows, layers and colour, in small files and the public test images."""

import os
import struct
import sys
import tracemalloc
from fractions import Fraction

import numpy as np
import OpenEXR
import pytest
from hypothesis import given
from hypothesis import strategies as st
from stills import box, named, opened, ramp, rgb_of, tiles, write_exr

from hdrplay.base.errors import Error, FrameError
from hdrplay.model.frame import Float, Half
from hdrplay.sources.images.exr import libdeflate

COMPRESSIONS = [name for name in OpenEXR.Compression.__members__ if name.endswith("_COMPRESSION")]
AP0 = (0.7347, 0.2653, 0.0, 1.0, 0.0001, -0.077, 0.32168, 0.33767)
AP1 = (0.713, 0.293, 0.165, 0.830, 0.128, 0.044, 0.32168, 0.33767)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.exr"


@pytest.fixture(params=["whole", "in bands"])
def either_way(request, monkeypatch):
    """Read as small files are read, and then as those with many large layers are."""
    if request.param == "in bands":
        monkeypatch.setattr("hdrplay.sources.images.exr.header.MAX_UNUSED", -1)
        monkeypatch.setattr("hdrplay.sources.images.exr.decode._BAND", 1)


def flat(value, names="RGB", prefix=""):
    return named(np.full((2, 3, len(names)), value), names, prefix)


def library_reading(path, names="RGB", part=0):
    channels = OpenEXR.File(str(path), separate_channels=True).channels(part)
    return np.dstack([channels[name].pixels for name in names])


@pytest.mark.parametrize("compression", COMPRESSIONS)
@pytest.mark.parametrize("layout", ["increasing", "decreasing", "tiled"])
def test_every_compression_and_layout(path, either_way, compression, layout):
    header = {
        "increasing": {},
        "decreasing": {"lineOrder": OpenEXR.DECREASING_Y},
        "tiled": tiles(16, 48),
    }[layout]
    values = np.linspace(1, 2, 300 * 21 * 3).reshape(300, 21, 3).astype("e")
    window = box(-3, 7, 17, 306)
    header |= {"dataWindow": window, "displayWindow": window}
    write_exr(path, named(values), compression=getattr(OpenEXR, compression), **header)
    clip = opened(path)
    assert isinstance(clip[0].pixels, Half)
    assert np.array_equal(clip[0].rgb(), library_reading(path))
    assert np.allclose(clip[0].rgb(), values, rtol=0.05)
    assert compression.split("_")[0].replace("NO", "uncompressed") in clip.info.encoding


@given(
    shape=st.tuples(st.integers(1, 40), st.integers(1, 70)),
    others=st.dictionaries(st.sampled_from(["A", "C", "Z"]), st.sampled_from("efI")),
    margin=st.integers(0, 2),
    mask=st.sampled_from([0xFFFFFFFF, 0xFC03FC03]),  # Noise in every bit is stored uncompressed.
    width=st.sampled_from("24"),
    compression=st.sampled_from([OpenEXR.ZIP_COMPRESSION, OpenEXR.ZIPS_COMPRESSION]),
    is_hidden=st.booleans(),  # libdeflate, as on Windows
)
def test_zip_keeps_every_bit_without_the_library(
    tmp_path, shape, others, margin, mask, width, compression, is_hidden
):
    bits = np.random.default_rng(0).integers(0, 2**32, (*shape, 3), np.uint32) & mask
    bits = bits.astype(f"u{width}")
    channels = named(bits.view(f"f{width}"), dtype=f"f{width}") | {
        name: np.ones(shape, kind) for name, kind in others.items()
    }
    display = box(-margin, -2 * margin, shape[1] - 1, shape[0] - 1)
    path = write_exr(tmp_path / "a.exr", channels, displayWindow=display, compression=compression)
    with pytest.MonkeyPatch.context() as patch:
        patch.delattr(OpenEXR, "File")
        if is_hidden:
            patch.setattr(libdeflate, "_library", lambda: None)
        pixels = opened(path)[0].pixels.data.view(bits.dtype)
    assert np.array_equal(pixels[..., :3], np.pad(bits, [(2 * margin, 0), (margin, 0), (0, 0)]))


@pytest.mark.parametrize("is_hidden", [False, True])
def test_a_zip_chunk_that_fails_its_checksum_is_refused(path, monkeypatch, is_hidden):
    if is_hidden:
        monkeypatch.setattr(libdeflate, "_library", lambda: None)
    channels = named(np.ones((40, 40, 3)), dtype="f2")
    data = write_exr(path, channels, compression=OpenEXR.ZIP_COMPRESSION).read_bytes()
    path.write_bytes(data[:-1] + bytes([data[-1] ^ 1]))
    with pytest.raises(Error, match="compressed pixels are damaged"):
        opened(path)[0]


@pytest.mark.parametrize("types", ["fff", "III", "efI"])
def test_float_uint_and_mixed_channels(path, types):
    values = ramp() * 16 * [1, 1000, 100_000]
    channels = {"RGB"[at]: values[..., at].astype(types[at], "C") for at in range(3)}
    frame = opened(write_exr(path, channels))[0]
    assert isinstance(frame.pixels, Float)
    assert np.array_equal(frame.rgb(), values)


@given(
    corner=st.tuples(st.integers(-12, 12), st.integers(-9, 9)),
    dtype=st.sampled_from("ef"),
    names=st.sampled_from(["RGB", "RGBA"]),
)
def test_the_display_window_is_cropped_and_padded(tmp_path, corner, dtype, names):
    (x, y), values = corner, np.dstack([ramp(6, 9), np.ones((6, 9))])
    windows = {"dataWindow": box(x, y, x + 8, y + 5), "displayWindow": box(-2, 1, 4, 8)}
    path = write_exr(tmp_path / "a.exr", named(values, names, dtype=dtype), **windows)
    plane = np.zeros((60, 60, 3))
    plane[30 + y : 36 + y, 30 + x : 39 + x] = values[..., :3]
    assert np.array_equal(rgb_of(path), plane[31:39, 28:35])


def test_attributes_are_honoured_unless_overruled(path):
    rate = Fraction(30000, 1001)
    write_exr(path, flat(1), pixelAspectRatio=2.0, whiteLuminance=250, framesPerSecond=rate)
    clip = opened(path)
    assert (clip[0].pixel_aspect, clip[0].nits, clip.fps) == (2, 250, 30000 / 1001)
    assert clip.info.display_size == (6, 2)
    clip = opened(path, nits=48, fps=12)
    assert (clip[0].nits, clip.fps) == (48, 12)
    clip = opened(write_exr(path, flat(1)))
    assert (clip[0].nits, clip.fps, clip[0].needs_matrix) == (100, 24, False)


@pytest.mark.parametrize(
    ("header", "red"),  # the first column of the published matrix to Rec.709
    [
        ({"chromaticities": AP0}, [2.5217, -0.2765, -0.0154]),
        ({"chromaticities": AP1}, [1.7051, -0.1303, -0.0240]),
        ({"colorInteropID": "lin_ap1_scene"}, [1.7051, -0.1303, -0.0240]),
    ],
)
def test_aces_is_converted_and_grey_stays_grey(path, header, red):
    write_exr(path, named(np.array([[[0.25] * 3, [1, 0, 0]]])), **header)
    assert rgb_of(path)[0] == pytest.approx(np.array([[0.25] * 3, red]), abs=2e-4)


@pytest.mark.parametrize("name", ["Y", "Z", "G", "A", "depth.Z"])
def test_one_channel_is_grey(path, name):
    write_exr(path, {name: ramp()[..., 0].copy()}, chromaticities=AP0)
    assert np.array_equal(rgb_of(path), ramp()[..., [0, 0, 0]])


def test_luminance_and_chroma(path):
    red, green, blue = 2.0, 1.0, 0.25
    y = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    values = np.full((2, 2, 3), [y, red / y - 1, blue / y - 1])
    write_exr(path, named(values, ["Y", "RY", "BY"], dtype="f"))
    assert np.allclose(rgb_of(path), [red, green, blue], atol=1e-3)


@pytest.mark.parametrize("dtype", "ef")
def test_alpha_and_odd_values_change_no_colour(path, dtype):
    values = np.dstack([ramp(), np.zeros((6, 9))])
    values[0, :4, 0] = np.nan, np.inf, -np.inf, -2
    values[1, 0, 3] = np.nan
    write_exr(path, named(values, "RGBA", dtype=dtype))
    assert np.array_equal(rgb_of(path), values[..., :3], equal_nan=True)


@pytest.mark.parametrize(
    ("beauty", "others"),
    [
        (flat(1, "RGBA", "ViewLayer.Combined."), flat(2, "RGB", "ViewLayer.AO.") | flat(3, "Z")),
        (flat(1, ["red", "green", "blue"], "rgba."), flat(2, ["red", "green", "blue"], "diffuse.")),
        (flat(1), flat(2, "RGB", "beauty.")),
        (flat(1, "YA"), flat(2, "RGB", "diffuse.")),
        (
            flat(1, "rgb", "light."),
            flat(2, "RGB", "Crypto00.") | flat(3, "XYZ", "N.") | flat(4, "A"),
        ),
    ],
)
def test_the_beauty_layer_is_found(path, either_way, beauty, others):
    assert (rgb_of(write_exr(path, beauty | others)) == 1).all()


def test_the_first_view_is_shown(path):
    channels = flat(1, prefix="beauty.right.") | flat(2, prefix="beauty.left.")
    write_exr(path, channels, multiView=["right", "left"])
    assert (rgb_of(path) == 1).all()
    assert (rgb_of(path, layer="left") == 2).all()


@pytest.mark.parametrize(
    ("layer", "expected"),
    [
        ("View.Diffuse", [2, 2, 2]),
        ("diffuse", [2, 2, 2]),
        ("Z", [3, 3, 3]),
        ("motion", [4, 4, 0]),
        ("G", [1, 1, 1]),
    ],
)
def test_a_layer_is_picked_by_name(path, layer, expected):
    others = flat(2, prefix="View.Diffuse.") | flat(3, "Z") | flat(4, "uv", "motion.")
    clip = opened(write_exr(path, flat(1) | others), layer=layer)
    assert clip[0].rgb()[0, 0].tolist() == expected
    assert clip.info.layers == ("rgba", "Z", "View.Diffuse", "motion")


def test_an_unknown_layer_gets_a_hint(path):
    write_exr(path, flat(1) | flat(2, prefix="diffuse."))
    with pytest.raises(FrameError, match=r"a\.exr: it has no layer 'difuse'; did you mean diffuse"):
        opened(path, layer="difuse")


def test_parts(path):
    parts = [
        OpenEXR.Part({}, flat(3, "Z"), "depth"),
        OpenEXR.Part(tiles(2, 1), flat(2), "specular"),
        OpenEXR.Part({}, flat(1), "beauty"),
    ]
    OpenEXR.File(parts).write(str(path))
    assert opened(path).info.layers == ("depth", "specular", "beauty")
    shown = [rgb_of(path, layer=layer).mean() for layer in (None, "specular", "depth")]
    assert shown == [1, 2, 3]


def test_unused_layers_are_never_all_in_memory(path, monkeypatch):
    monkeypatch.setattr("hdrplay.sources.images.exr.header.MAX_UNUSED", 2**18)
    monkeypatch.setattr("hdrplay.sources.images.exr.decode._BAND", 2**17)
    values = ramp(512, 64)
    channels = {f"pass{at}.V": np.zeros((512, 64), "f") for at in range(100)}  # 13 MB
    opened(write_exr(path, named(values) | channels))
    tracemalloc.start()
    clip = opened(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2_000_000
    assert np.array_equal(clip[0].rgb(), values)


def test_a_rip_map_shows_its_top_level(path, either_way):
    """The library writes one level only, so the rest of a 2×2 rip map is added here."""
    values = ramp(2, 2)
    write_exr(path, named(values), compression=OpenEXR.NO_COMPRESSION, **tiles(2, 2))
    data = path.read_bytes().replace(
        struct.pack("<3IB", 9, 2, 2, 0), struct.pack("<3IB", 9, 2, 2, 2)
    )
    header, chunks = data[:-52], [data[-44:]]
    for across, down, length in [(1, 0, 12), (0, 1, 12), (1, 1, 6)]:
        chunks.append(struct.pack("<5i", 0, 0, across, down, length) + bytes(length))
    offsets = np.cumsum([len(header) + 32, *map(len, chunks[:-1])]).astype("<u8")
    path.write_bytes(header + offsets.tobytes() + b"".join(chunks))
    assert OpenEXR.File(str(path)).header()["tiles"].mode == OpenEXR.RIPMAP_LEVELS
    assert np.array_equal(rgb_of(path), values)


def with_window(data, name, *corners):
    at = data.index(name + b"\0box2i\0") + len(name) + 11
    return data[:at] + struct.pack("<4i", *corners) + data[at + 16 :]


def with_empty_table(data):
    at = data.index(b"scanlineimage") + 14
    return data[:at] + bytes(32) + data[at + 32 :]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: data[:-1], "the file ends at row 48 of 64"),
        (lambda data: data[:100], "its header is cut short"),
        (with_empty_table, "the file is unfinished"),
        (lambda data: data[:-60] + bytes(60), "its compressed pixels are damaged"),
        (lambda data: with_window(data, b"displayWindow", 0, 0, 70000, 9), "past the limit"),
        (lambda data: with_window(data, b"dataWindow", 0, 0, 39999, 39999), "past the limit"),
        (lambda data: with_window(data, b"dataWindow", 0, 0, 7999, 59999), "cannot hold"),
        (lambda data: with_window(data, b"dataWindow", 0, 0, -5, 9), "no pixels"),
        (lambda data: data[:8] + b"a\0b\0\0\0\x20\0" + bytes(2**21) + data[8:], "limit of 1 MiB"),
    ],
)
def test_damage_is_named_and_nothing_is_printed(path, either_way, capfd, damage, message):
    path.write_bytes(damage(write_exr(path, named(ramp(64, 32))).read_bytes()))
    with pytest.raises(FrameError, match=rf"a\.exr: .*{message}"):
        opened(path)
    printed = capfd.readouterr()
    assert printed.out == ""
    assert printed.err == "" or os.name == "nt"


def test_a_name_that_is_not_utf8(tmp_path, path):
    name = "caf\udce9.exr" if sys.platform == "linux" else "café.exr"  # Only Linux allows one.
    write_exr(path, named(ramp())).rename(tmp_path / name)
    assert np.array_equal(rgb_of(tmp_path / name), ramp())


@pytest.mark.parametrize(("name", "tolerance"), [("XYZ", 0.002), ("Rec709_YC", 0.03)])
def test_the_chromaticities_set_agrees(data, either_way, name, tolerance):
    reference = rgb_of(data / "exr/chromaticities/Rec709.exr")
    rgb = rgb_of(data / f"exr/chromaticities/{name}.exr")
    assert np.abs(rgb - reference).mean() < tolerance * reference.mean()
    assert rgb.mean(axis=(0, 1)) == pytest.approx(reference.mean(axis=(0, 1)), rel=0.01)


@pytest.mark.parametrize("number", range(1, 17))
def test_the_display_window_set(data, number):
    path = data / f"exr/displaywindow/t{number:02d}.exr"
    header = OpenEXR.File(str(path), header_only=True).header()
    (x, y), ((left, top), (right, bottom)) = header["dataWindow"][0], header["displayWindow"]
    plane = np.zeros((800, 800, 3), "f")
    plane[100 + y : 400 + y, 100 + x : 500 + x] = library_reading(path)
    assert np.array_equal(rgb_of(path), plane[100 + top : 101 + bottom, 100 + left : 101 + right])


def test_public_mip_map(data, either_way):
    path = data / "exr/multiresolution/ColorCodedLevels.exr"
    assert np.array_equal(rgb_of(path, layer="G"), library_reading(path, "GGG"))


@pytest.mark.parametrize("layer", [None, "left"])
def test_one_part_and_many_hold_the_same_views(data, layer):
    single = rgb_of(data / "sequences/beachball_singlepart/singlepart.0001.exr", layer=layer)
    multi = rgb_of(data / "sequences/beachball_multipart/multipart.0001.exr", layer=layer)
    assert single.any()
    assert np.array_equal(single, multi)
