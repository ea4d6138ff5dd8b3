"""AVIF, HEIC, JPEG XL and JPEG XR, written by other libraries from known light."""

import struct

import imagecodecs
import numpy as np
import pytest
from photos import REC2020_TO_709, box, heic_grid, iccp, jpeg_bytes, pq_nits, profile, srgb_light
from PIL import Image
from stills import opened, png_bytes, ramp, rgb_of

from hdrplay.base.errors import FrameError

COLOURS = np.array([[0.75, 0.75, 0.75], [0.64, 0.55, 0.5], [0.4, 0.45, 0.5], [0.3, 0.3, 0.3]])
SIGNAL = COLOURS.reshape(2, 2, 3).repeat(64, 0).repeat(64, 1)
CODES = np.rint(SIGNAL * 255).astype("B")
RAW = "-f", "rawvideo", "-pix_fmt", "rgb48le"


def centres(rgb):
    return rgb[32::64, 32::64].reshape(-1, 3)


def light(transfer):
    """In Rec.709, with 203 cd/m² as 1."""
    if transfer == "smpte2084":
        return pq_nits(COLOURS) @ REC2020_TO_709.T / 203
    high = (np.exp((COLOURS - 0.55991073) / 0.17883277) + 0.28466892) / 12
    scene = np.where(COLOURS <= 0.5, COLOURS**2 / 3, high)
    nits = 1000 * scene * (scene @ [0.2627, 0.678, 0.0593])[:, None] ** 0.2
    return nits @ REC2020_TO_709.T / 203


@pytest.fixture
def encode(ffmpeg):
    def run(path, signal, transfer, *arguments, pixels="yuv420p10le", codes="tv"):
        steps = f"setparams=color_primaries=bt2020:color_trc={transfer}"
        if pixels.startswith("yuv"):
            steps += f",format=gbrp16le,zscale=m=bt2020nc:r={codes},format={pixels}"
        raw, size = np.rint(signal * 65535).astype("<u2").tobytes(), "{1}x{0}".format(*signal.shape)
        ffmpeg(*RAW, "-s", size, "-i", "-", "-vf", steps, *arguments, path, stdin=raw)
        return path

    return run


@pytest.mark.parametrize("transfer", ["smpte2084", "arib-std-b67"])
@pytest.mark.parametrize(
    ("name", "arguments", "options"),
    [
        ("a.avif", "-c:v libaom-av1 -crf 0 -cpu-used 8", {}),
        ("a.avif", "-c:v libaom-av1 -crf 0 -cpu-used 8", {"pixels": "yuv444p12le", "codes": "pc"}),
        ("a.jxl", "-distance 0 -effort 1", {"pixels": "rgb"}),
        ("a.jxl", "-distance 0.1 -effort 3", {"pixels": "rgb"}),
    ],
)
def test_hdr_light(tmp_path, encode, transfer, name, arguments, options):
    clip = opened(encode(tmp_path / name, SIGNAL, transfer, *arguments.split(), **options))
    assert clip.info.eotf == ("pq" if transfer == "smpte2084" else "hlg")
    assert np.allclose(centres(clip[0].rgb()), light(transfer), rtol=0.03)


@pytest.mark.parametrize(
    ("properties", "order"),
    [
        ((), [0, 1, 2, 3]),
        ((box(b"irot", b"\1"),), [1, 3, 0, 2]),  # a quarter turn anticlockwise
        ((box(b"imir", b"\1"),), [1, 0, 3, 2]),
    ],
)
def test_a_tiled_heic(tmp_path, encode, properties, order):
    x265 = "-c:v", "libx265", "-x265-params", "lossless=1:log-level=none:info=0"
    movies = [
        encode(tmp_path / "t.mp4", np.tile(colour, (64, 64, 1)), "smpte2084", *x265).read_bytes()
        for colour in COLOURS
    ]
    nclx = box(b"colr", b"nclx", struct.pack(">3HB", 9, 16, 9, 0))
    (tmp_path / "a.heic").write_bytes(heic_grid(movies, (64, 64), (121, 110), 2, nclx, *properties))
    rgb = rgb_of(tmp_path / "a.heic")
    assert sorted(rgb.shape) == [3, 110, 121]
    assert np.allclose(centres(rgb), light("smpte2084")[order], rtol=0.03)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_avif_is_turned_upright(tmp_path, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    for name in ("a.png", "a.avif"):
        Image.fromarray(CODES[:, :100]).save(tmp_path / name, exif=exif.tobytes(), quality=100)
    difference = rgb_of(tmp_path / "a.avif") - rgb_of(tmp_path / "a.png")
    assert np.abs(difference).mean() < 0.004


@pytest.mark.parametrize("premultiplied", [False, True])
def test_avif_shows_over_black(tmp_path, premultiplied):
    alpha = np.array([[255, 128], [0, 255]], "B").repeat(64, 0).repeat(64, 1)
    image = Image.fromarray(np.dstack([CODES, alpha]))
    image.save(tmp_path / "a.avif", quality=100, alpha_premultiplied=premultiplied)
    expected = srgb_light(SIGNAL * alpha[..., None] / 255)
    assert np.allclose(centres(rgb_of(tmp_path / "a.avif")), centres(expected), atol=0.008)


def test_avif_with_a_profile(tmp_path):
    Image.fromarray(CODES).save(tmp_path / "a.avif", quality=100, icc_profile=profile(1.8))
    assert np.allclose(centres(rgb_of(tmp_path / "a.avif")), COLOURS**1.8, atol=0.008)


def test_an_animated_avif_is_a_video(tmp_path):
    frames = [Image.fromarray(CODES), Image.fromarray(CODES // 2)]
    frames[0].save(tmp_path / "a.avif", save_all=True, append_images=frames[1:], duration=40)
    with opened(tmp_path / "a.avif") as clip:
        assert clip.info.format == "video"


def test_a_public_avif_is_as_libavif_decodes_it(data):
    path = data / "photos/seine_hdr_rec2020.avif"
    expected = pq_nits(imagecodecs.avif_decode(path.read_bytes()) / 1023) @ REC2020_TO_709.T / 203
    assert np.abs(rgb_of(path) - expected).mean() < 0.01 * expected.mean()


@pytest.mark.parametrize("bits", [8, 10, 16])
def test_jpeg_xl_with_alpha(tmp_path, bits):
    values = np.dstack([SIGNAL, np.full((128, 128), 0.5)]) * (2**bits - 1)
    codes = np.rint(values).astype("B" if bits == 8 else "H")
    encoded = imagecodecs.jpegxl_encode(codes, lossless=True, bitspersample=bits, effort=1)
    (tmp_path / "a.jxl").write_bytes(encoded)
    expected = rgb_of(tmp_path / "a.jxl", input_transfer="linear")
    assert np.allclose(expected, SIGNAL / 2, atol=0.005)


def test_lossy_jpeg_xl_with_a_profile(tmp_path, ffmpeg):
    curve = np.linspace(0, 1, 256) ** 3 * 0.8 + np.linspace(0, 0.2, 256)  # one with no name
    (tmp_path / "a.png").write_bytes(png_bytes(CODES, iccp(profile(curve))))
    ffmpeg("-i", tmp_path / "a.png", "-distance", "0.1", tmp_path / "a.jxl")
    assert np.allclose(centres(rgb_of(tmp_path / "a.jxl")), centres(curve[CODES]), atol=0.008)


def test_a_recompressed_jpeg_keeps_its_profile(tmp_path):
    curve = np.linspace(0, 1, 256) ** 3 * 0.8 + np.linspace(0, 0.2, 256)
    original = jpeg_bytes(CODES, icc_profile=profile(curve))
    (tmp_path / "a.jxl").write_bytes(imagecodecs.jpegxl_encode_jpeg(original))
    assert np.allclose(centres(rgb_of(tmp_path / "a.jxl")), centres(curve[CODES]), atol=0.008)


@pytest.mark.parametrize("dtype", "ef")
def test_a_jpeg_xr_screenshot_is_scrgb(tmp_path, dtype):
    values = np.dstack([ramp(16, 20) - 1, np.zeros((16, 20))]).astype(dtype)
    (tmp_path / "a.jxr").write_bytes(imagecodecs.jpegxr_encode(values, hasalpha=True))
    frame = opened(tmp_path / "a.jxr")[0]
    assert frame.nits == 80
    assert np.allclose(frame.rgb(), values[..., :3], rtol=0.01)


@pytest.mark.parametrize("kind", ["avif", "jpegxl", "jpegxr"])
def test_a_file_cut_short_is_named(tmp_path, kind, capfd):
    (tmp_path / "a.avif").write_bytes(getattr(imagecodecs, f"{kind}_encode")(CODES)[:-9])
    with pytest.raises(FrameError, match=r"a\.avif: .*cut short"):
        opened(tmp_path / "a.avif")
    assert capfd.readouterr() == ("", "")


def test_a_jpeg_xr_that_crashes_its_library_is_only_refused(tmp_path):
    data = bytearray(imagecodecs.jpegxr_encode(np.ones((200, 300, 4), "e"), hasalpha=True))
    data[data.index(b"WMPHOTO") + 11] = 107  # a colour format and a depth that do not go together
    (tmp_path / "a.jxr").write_bytes(data)
    with pytest.raises(FrameError, match=r"a\.jxr: it is damaged"):
        opened(tmp_path / "a.jxr")
