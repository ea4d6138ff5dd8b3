"""A file is tagged for the display and the transfer that its codes were made for."""

import io
import subprocess

import numpy as np
import OpenEXR
import pytest
from PIL import Image, ImageCms

import hdrplay
from hdrplay.colour.display_encoding import encoding_named

pytestmark = pytest.mark.filterwarnings("ignore:.*(tagged as|has no tag)")
GREY = np.full((16, 16, 3), 0.18, np.float32)


def on(display):
    return {"view": "Un-tone-mapped", "display": display, "backend": "gl"}


@pytest.mark.parametrize(
    ("settings", "primaries", "transfer"),
    [
        (on("Rec.1886 Rec.709"), "bt709", "bt709"),
        (on("Gamma 2.2"), "bt709", "bt470m"),
        (on("Display P3 - Display"), "smpte432", "iec61966-2-1"),
        (on("Rec.2100-HLG"), "bt2020", "arib-std-b67"),
        (on("ST2084-P3-D65"), "smpte432", "smpte2084"),
        ({"transfer": "linear"}, "bt709", "linear"),
        ({"transfer": "gamma", "gamma": 2.4}, "bt709", "bt709"),
    ],
)
def test_ffprobe_reads_the_tags(program, tmp_path, settings, primaries, transfer):
    for name, own in (("a.mkv", {"codec": "ffv1"}), ("a.png", {})):
        hdrplay.save([GREY], tmp_path / name, **settings, **own)
    entries = "-show_entries", "stream=color_primaries,color_transfer", "-of", "csv=p=0"
    found = subprocess.check_output(
        [program("ffprobe"), "-v", "error", *entries, tmp_path / "a.mkv"]
    )
    assert found.decode().strip().split(",")[:2] == [transfer, primaries]
    numbers = {"bt709": 1, "bt470m": 4, "linear": 8, "bt2020": 9, "smpte432": 12}  # H.273
    numbers |= {"iec61966-2-1": 13, "smpte2084": 16, "arib-std-b67": 18}
    cicp = b"cICP" + bytes([numbers[primaries], numbers[transfer]])
    assert cicp in (tmp_path / "a.png").read_bytes()


@pytest.mark.parametrize(
    ("display", "interop"),
    [("Rec.1886 Rec.709", "g24_rec709_display"), ("P3-D65 - Display", "g26_p3d65_display")],
)
def test_a_stills_profile_gives_the_light_back(tmp_path, display, interop):
    for name in ("a.png", "a.jpg", "a.tif", "a.avif", "a.exr"):
        hdrplay.save([GREY], tmp_path / name, **on(display), dither=False)
    assert OpenEXR.File(str(tmp_path / "a.exr")).header()["colorInteropID"] == interop
    for name in ("a.png", "a.jpg", "a.tif"):
        with Image.open(tmp_path / name) as image:
            profile = ImageCms.ImageCmsProfile(io.BytesIO(image.info["icc_profile"]))
            srgb = ImageCms.profileToProfile(image, profile, ImageCms.createProfile("sRGB"))
        assert np.asarray(srgb) == pytest.approx(118, abs=1)  # 18% grey
    with hdrplay.open(tmp_path / "a.avif") as clip:
        assert clip.read(0).rgb() == pytest.approx(0.18, abs=0.004)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Rec.1886 Rec.2020 - Display", ("rec2020", "bt1886")),
        ("Output - Rec.709", ("rec709", "bt1886")),
        ("Output - sRGB (D60 sim.)", ("rec709", "srgb")),
        ("Output - P3D65 (Rec.709 Limited)", ("p3", "g26")),
        ("Output - Rec.2020 ST2084 (P3D65 Limited)", ("rec2020", "pq")),
        ("P3-DCI - Display", ("dci-p3", "g26")),
        ("Screening room", None),
    ],
)
def test_a_config_with_no_interop_ids_is_read_by_its_names(name, encoding):
    assert encoding_named([name]) == encoding
