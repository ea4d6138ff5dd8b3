"""A look as a LUT, applied by FFmpeg and OpenColorIO and held against our own export."""

import re

import numpy as np
import OpenEXR
import PyOpenColorIO as Ocio
import pytest

import hdrplay
from hdrplay.cli.main import main
from hdrplay.colour import eotfs, gamuts

SIDE = 32
WARM = "LUT_1D_SIZE 2\n0.1 0 0\n1 0.9 0.7\n"


def colours(low, high, spread):
    """Greys from `low` to `high`, each with a tint."""
    random = np.random.default_rng(1)
    greys = np.linspace(low, high, SIDE * SIDE).reshape(SIDE, SIDE, 1)
    return (greys + random.uniform(-spread, spread, (SIDE, SIDE, 3))).astype(np.float32)


def write_exr(path, rgb):
    OpenEXR.File({}, {"RGB": np.ascontiguousarray(rgb, np.float32)}).write(str(path))
    return path


def by_ocio(path, rgb):
    Ocio.ClearAllCaches()
    transform = Ocio.FileTransform(str(path), interpolation=Ocio.INTERP_TETRAHEDRAL)
    result = np.array(rgb, np.float32)
    Ocio.Config.CreateRaw().getProcessor(transform).getDefaultCPUProcessor().applyRGB(result)
    return result


def by_ffmpeg(ffmpeg, path, rgb):
    given, result = path.with_name("given"), path.with_name("result")
    np.moveaxis(rgb, 2, 0)[[1, 2, 0]].astype("<f4").tofile(given)
    raw = "-f", "rawvideo", "-pix_fmt", "gbrpf32le"
    ffmpeg(*raw, "-s", f"{SIDE}x{SIDE}", "-i", given, "-vf", f"lut3d={path}", *raw, result)
    return np.moveaxis(np.fromfile(result, "<f4").reshape(3, SIDE, SIDE)[[2, 0, 1]], 0, 2)


def exported(source, folder, *suffixes, **settings):
    for suffix in (".exr", *suffixes):
        hdrplay.save(source, folder / f"look{suffix}", **settings)
    return OpenEXR.File(str(folder / "look.exr")).channels()["RGB"].pixels


def assert_close(got, wanted):
    errors = 255 * np.abs(got - wanted)
    assert np.ptp(wanted) > 0.3
    assert errors.mean() < 0.5
    assert np.percentile(errors, 99) < 3


@pytest.mark.parametrize(
    "settings",
    [
        {"input_transfer": "pq", "detail": 0, "shadows": 0.6, "saturation": 0.7, "backend": "gl"},
        {"input_transfer": "hlg", "detail": 0, "lut": WARM, "target": "p3"},
        {"input_space": "ACEScct", "view": "Un-tone-mapped", "backend": "gl"},
    ],
    ids=["pq", "hlg", "log"],
)
def test_a_cube_takes_the_sources_own_codes(ffmpeg, tmp_path, settings):
    codes = colours(0.1, 0.75, 0.02)
    if "lut" in settings:
        (tmp_path / "warm.cube").write_text(WARM)
        settings = settings | {"lut": str(tmp_path / "warm.cube")}
    wanted = exported(write_exr(tmp_path / "in.exr", codes), tmp_path, ".cube", **settings)
    assert_close(by_ffmpeg(ffmpeg, tmp_path / "look.cube", codes), wanted)


def test_only_colours_with_a_channel_near_0_are_far_off(tmp_path):
    """There the gamut's corner meets the transfer's steepest part, between two knots."""
    codes = colours(0.3, 0.65, 0.12)
    settings = {"input_transfer": "pq", "input_primaries": "rec2020", "detail": 0}
    wanted = exported(write_exr(tmp_path / "in.exr", codes), tmp_path, ".cube", **settings)
    errors = 255 * np.abs(by_ocio(tmp_path / "look.cube", codes) - wanted).max(axis=-1)
    light = eotfs.to_linear(codes, "pq") @ gamuts.to_rec709(gamuts.PRIMARIES["rec2020"]).T
    is_inside = light.min(axis=-1) > 0.1 * light.max(axis=-1)
    assert 0.3 < is_inside.mean() < 0.9
    assert errors[is_inside].max() < 3


def test_a_linear_source_gets_acescct_which_a_clf_carries(tmp_path):
    light = np.exp2(colours(-9, 4, 0.7))
    source = write_exr(tmp_path / "in.exr", light)
    wanted = exported(source, tmp_path, ".cube", ".clf", target="hdr10", path="sampled")
    assert_close(by_ocio(tmp_path / "look.clf", light), wanted)
    assert "# Input: the ACEScct log curve of" in (tmp_path / "look.cube").read_text()
    toe = 10.5402377416545 * light + 0.0729055341958355  # S-2016-001
    codes = np.where(light <= 2**-7, toe, (np.log2(light) + 9.72) / 17.52)
    assert_close(by_ocio(tmp_path / "look.cube", codes), wanted)


def test_a_scene_beyond_acescct_gets_a_log2_with_its_formula(tmp_path, capfd):
    light = np.exp2(colours(4, 18, 0.7))
    source = write_exr(tmp_path / "a <&> é.exr", light)
    wanted = exported(source, tmp_path, ".clf")
    assert_close(by_ocio(tmp_path / "look.clf", light), wanted)
    assert not main(["export", str(source), "-o", str(tmp_path / "look.cube")])
    sign, shift, stops = re.search(
        r"log2\(x\) (.) (\d+)\) / (\d+)", capfd.readouterr().err
    ).groups()
    codes = (np.log2(light) + int(sign + shift)) / int(stops)
    assert_close(by_ocio(tmp_path / "look.cube", codes), wanted)


def test_it_has_the_chosen_frames_adaptation_and_serves_for_brighter_frames(tmp_path):
    light = np.exp2(colours(-4, -3, 0.2))
    for number, gain in ((1, 8), (2, 1)):
        write_exr(tmp_path / f"in.{number}.exr", light * gain)
    source, look = tmp_path / "in.#.exr", {"operator": "reinhard", "white": 1e4, "adapt": "none"}
    greys = np.float32([[2**-3.5] * 3, [2**3.5] * 3])
    for frames, gain in ((None, 8), ((2, 2), 1)):
        hdrplay.save(source, tmp_path / "look.clf", frames=frames, overwrite=True, **look)
        scaled = 0.18 * greys / (gain * 2**-3.5)
        wanted = 1.055 * (scaled / (1 + scaled)) ** (1 / 2.4) - 0.055
        assert by_ocio(tmp_path / "look.clf", greys) == pytest.approx(wanted, abs=0.006)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--input-transfer", "pq"], "cinema is a local operator.*--set detail=0"),
        (["--operator", "biswas"], "biswas is a local operator.*--operator reinhard"),
        (["--mask", "2"], "not --mask"),
        (["--burn-in"], "not --burn-in"),
    ],
)
def test_what_no_lut_can_hold_is_refused(tmp_path, capfd, flags, message):
    source = write_exr(tmp_path / "in.exr", colours(0.1, 0.7, 0))
    assert main(["export", str(source), "-o", str(tmp_path / "look.cube"), *flags])
    assert re.fullmatch(f".*{message}.*\n", capfd.readouterr().err)
    assert not (tmp_path / "look.cube").exists()


@pytest.mark.parametrize("name", ["look.cube", "look.clf"])
def test_a_lut_that_is_cut_short_is_written_again(tmp_path, capfd, name):
    source, out = write_exr(tmp_path / "in.exr", colours(0.1, 0.7, 0)), tmp_path / name
    command = ["export", str(source), "-o", str(out), "--skip-existing"]
    assert not main(command)
    whole = out.read_bytes()
    assert not main(command)
    assert "skipped" in capfd.readouterr().err
    out.write_bytes(whole[:-20])
    assert not main(command)
    assert out.read_bytes() == whole
