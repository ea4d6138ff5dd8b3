"""Views, input spaces, LUTs and profiles, against OpenColorIO's and Little CMS's own results."""

import io
import json
import os
import subprocess
import sys
import time

import imagecodecs
import numpy as np
import PyOpenColorIO as Ocio
import pytest
from gl_cases import current_context, light, read
from movies import Remote, write_sequence
from PIL import Image, ImageCms

import hdrplay
from hdrplay.cli.main import main
from hdrplay.colour.ocio import BUILT_IN
from hdrplay.playback.commands.look import ChooseDisplay, SetParameter
from hdrplay.settings import presets
from hdrplay.tonemapping.look import INPUT_SPACE, VIEW, Look

BACKENDS = pytest.mark.parametrize("backend", ["cpu", "gl"])
ACES, REC709 = "ACES 2.0 - SDR 100 nits (Rec.709)", "Linear Rec.709 (sRGB)"
RGB = (light() / 5).clip(0, 60).astype(np.float32)
CONFIG = """ocio_profile_version: 2
search_path: .
roles: {default: lin, scene_linear: lin}
file_rules:
  - !<Rule> {name: dim, colorspace: dim, pattern: "*_dim*", extension: "*"}
  - !<Rule> {name: Default, colorspace: default}
displays:
  monitor:
    - !<View> {name: Film, colorspace: film}
    - !<View> {name: Raw, colorspace: data}
colorspaces:
  - !<ColorSpace> {name: lin}
  - !<ColorSpace> {name: data, isdata: true}
  - !<ColorSpace>
    name: dim
    to_scene_reference: !<ExponentTransform> {value: 2}
  - !<ColorSpace>
    name: film
    from_scene_reference: !<GroupTransform>
      children:
        - !<LogAffineTransform> {base: 2, lin_side_offset: 0.01, log_side_slope: 0.08,
                                 log_side_offset: 0.53}
        - !<FileTransform> {src: look.cube, interpolation: tetrahedral}
"""


def write_cube(path, function, size=17):
    knots = np.linspace(0, 1, size)
    rgb = np.stack(np.meshgrid(knots, knots, knots, indexing="ij"), -1).reshape(-1, 3)[:, ::-1]
    np.savetxt(path, function(rgb), "%.6f", header=f"LUT_3D_SIZE {size}", comments="")
    return path


def warm(rgb):
    mixed = 0.85 * rgb + 0.15 * rgb[:, [1, 2, 0]]
    return mixed**2 * (3 - 2 * mixed) * (1, 0.95, 0.85)


@pytest.fixture
def config(tmp_path):
    write_cube(tmp_path / "look.cube", warm)
    (tmp_path / "studio.ocio").write_text(CONFIG)
    return tmp_path / "studio.ocio"


def by_ocio(rgb, *steps, config=BUILT_IN):
    steps = (*steps, Ocio.TRANSFORM_DIR_FORWARD) if len(steps) == 3 else steps
    result = np.array(rgb, np.float32, order="C")
    processor = Ocio.Config.CreateFromFile(str(config)).getProcessor(*steps)
    processor.getDefaultCPUProcessor().applyRGB(result)
    return result


def assert_matches(shown, truth):
    assert 255 * np.abs(shown - truth.clip(0, 1)).max() < 1


@BACKENDS
def test_aces_on_real_pictures(data, backend):
    for name in ("stills/Desk.exr", "stills/dikhololo_night_1k.hdr", "graded/flames.mkv"):
        with hdrplay.open(data / name) as clip:
            frame = clip[0]
        truth = by_ocio(2 * frame.rgb(), REC709, "sRGB - Display", ACES)
        assert_matches(hdrplay.tonemap(frame, view=ACES, exposure=1, backend=backend), truth)


def test_aces_at_a_hue_of_exactly_a_quarter_turn():
    rgb = np.float32([[[1.4375, 1.2890625, 0.828125]]])
    truth = by_ocio(rgb, REC709, "sRGB - Display", ACES)
    assert_matches(hdrplay.tonemap(rgb, view=ACES, backend="gl"), truth)


@BACKENDS
def test_an_hdr_target_takes_the_hdr_view(backend):
    view = "ACES 2.0 - HDR 1000 nits (P3 D65)"
    shown = hdrplay.tonemap(8 * RGB, view="aces 2.0", target="hdr10", backend=backend)
    assert_matches(shown, by_ocio(8 * RGB, REC709, "Rec.2100-PQ - Display", view))


@BACKENDS
@pytest.mark.parametrize("view", ["Film", "Raw"])
@pytest.mark.parametrize("space", ["lin", "dim"])
def test_a_custom_config(config, backend, view, space):
    rgb = RGB.clip(0, 8)
    shown = hdrplay.tonemap(rgb, ocio=config, view=view, input_space=space, backend=backend)
    assert_matches(shown, by_ocio(rgb, space, "monitor", view, config=config))


def test_a_view_in_another_programs_context(config):
    with current_context() as ctx:
        texture = ctx.texture(RGB.shape[1::-1], 3, RGB[::-1].copy(), dtype="f4")
        target = ctx.simple_framebuffer(texture.size)
        hdrplay.ToneMapper(ctx, ocio=config, view="film", dither=False).draw(texture, target)
        assert_matches(read(target) / 255, by_ocio(RGB, "lin", "monitor", "Film", config=config))


@pytest.mark.parametrize(
    "space", ["ARRI LogC4", "S-Log3 S-Gamut3.Cine", "V-Log V-Gamut", "Apple Log"]
)
def test_log_video_becomes_the_light_that_was_filmed(ffmpeg, tmp_path, space):
    rgb = RGB[:36, :60].clip(0.004, 8)
    codes = np.rint(by_ocio(rgb, REC709, space) * 65535).astype("<u2")
    source = "-f", "rawvideo", "-pix_fmt", "rgb48le", "-s", "60x36", "-i", "-"
    coding = "-vf", "zscale=m=bt709:r=tv,format=yuv444p16le", "-colorspace", "bt709", "-c:v", "ffv1"
    ffmpeg(*source, *coding, tmp_path / "log.mkv", stdin=codes.tobytes())
    with hdrplay.open(tmp_path / "log.mkv", input_space=space) as clip:
        assert (np.abs(clip[0].rgb() - rgb).max(axis=-1) / rgb.max(axis=-1)).max() < 0.01
    (shown,) = hdrplay.render(tmp_path / "log.mkv", input_space=space)
    assert shown == pytest.approx(hdrplay.tonemap(rgb), abs=0.02)
    (shown,) = hdrplay.render(tmp_path / "log.mkv", input_space=space, view=ACES, backend="gl")
    assert np.abs(shown - by_ocio(rgb, REC709, "sRGB - Display", ACES)).mean() < 0.5 / 255


@BACKENDS
def test_a_view_of_log_colours_beyond_rec709(backend):
    codes = by_ocio(RGB.clip(0.01, 4) ** 0.7, "Linear Rec.2020", "ARRI LogC4")
    shown = hdrplay.tonemap(codes, input_space="ARRI LogC4", view=ACES, backend=backend)
    assert_matches(shown, by_ocio(codes, "ARRI LogC4", "sRGB - Display", ACES))


def test_a_linear_input_space_is_only_a_matrix(tmp_path):
    with hdrplay.open(write_sequence(tmp_path, [RGB]), input_space="acescg") as clip:
        truth = by_ocio(clip[0].pixels.data[..., :3], "ACEScg", REC709)
        assert clip[0].rgb() == pytest.approx(truth, rel=1e-3, abs=1e-4)


def test_file_rules_serve_only_untagged_files_and_only_when_asked(config, tmp_path, monkeypatch):
    import OpenEXR

    grey = np.full((4, 4, 3), 0.5, np.float32)
    OpenEXR.File({}, {"RGB": grey}).write(str(tmp_path / "a_dim.exr"))
    OpenEXR.File({"colorInteropID": "lin_rec709_scene"}, {"RGB": grey}).write(
        str(tmp_path / "b_dim.exr")
    )

    def shown(name, **settings):
        return next(hdrplay.render(tmp_path / name, transfer="linear", **settings))[0, 0, 0]

    assert shown("a_dim.exr", operator="linear", ocio=config) == pytest.approx(0.25, abs=1e-3)
    assert shown("b_dim.exr", operator="linear", ocio=config) == pytest.approx(0.5, abs=1e-3)
    assert shown("a_dim.exr", operator="linear", ocio=BUILT_IN) == pytest.approx(0.5, abs=1e-3)
    monkeypatch.setenv("OCIO", str(config))
    assert shown("a_dim.exr", operator="linear") == pytest.approx(0.5, abs=1e-3)
    truth = by_ocio(grey, "dim", "monitor", "Film", config=config)
    assert shown("a_dim.exr", view="Film") == pytest.approx(truth[0, 0, 0], abs=2e-3)


@BACKENDS
@pytest.mark.parametrize("size", [17, 32])
def test_a_lut_acts_on_display_values(tmp_path, backend, size):
    codes = np.random.default_rng(0).integers(0, 256, (30, 40, 3), np.uint8)
    cube = write_cube(tmp_path / "a.cube", warm, size)
    truth = by_ocio(codes / 255, Ocio.FileTransform(str(cube), interpolation=Ocio.INTERP_BEST))
    assert_matches(hdrplay.tonemap(codes, lut=cube, backend=backend), truth)


@BACKENDS
def test_a_screens_profile(tmp_path, backend):
    corners = [0.64, 0.33, 1, 0.21, 0.71, 1, 0.15, 0.06, 1]
    wide = imagecodecs.cms_profile(
        "rgb", whitepoint=(0.3127, 0.329, 1), primaries=corners, gamma=2.2
    )
    (tmp_path / "wide.icc").write_bytes(wide)
    codes = np.random.default_rng(0).integers(12, 256, (30, 40, 3), np.uint8)
    exact = ImageCms.Flags.NOOPTIMIZE
    profiles = ImageCms.createProfile("sRGB"), io.BytesIO(wide)
    truth = ImageCms.profileToProfile(Image.fromarray(codes), *profiles, 1, flags=exact)
    shown = hdrplay.tonemap(codes, icc=tmp_path / "wide.icc", backend=backend)
    assert_matches(shown, np.asarray(truth) / 255)


def test_a_paused_player_follows_a_saved_lut_and_outlives_a_broken_save(tmp_path, caplog):
    cube = write_cube(tmp_path / "a.cube", lambda rgb: rgb, 2)

    def white():
        return remote.settle().tone_map.output_lut.entries[..., 0].max()

    def until(condition):
        give_up = time.monotonic() + 60  # only against a hang
        while not condition():
            assert time.monotonic() < give_up
            remote.session.update(remote.renderer)
            time.sleep(0.01)

    with Remote(write_sequence(tmp_path / "shot", [RGB]), settings={"lut": cube}) as remote:
        assert white() == 1
        write_cube(tmp_path / "b.cube", lambda rgb: rgb / 2, 3).replace(cube)
        until(lambda: white() == 0.5)
        cube.write_text("LUT_3D_SIZE 2")
        until(lambda: any(each.levelname == "WARNING" for each in caplog.records))
        assert white() == 0.5


@pytest.mark.parametrize(
    ("flags", "wanted"),
    [
        (["--view", "Un-tone-maped"], "try 'Un-tone-mapped'"),
        (["--view", "Raw", "--display", "sRBG - Display"], "'sRGB - Display'"),
        (["--input-space", "logc"], "'ARRI LogC3 (EI800)', 'ARRI LogC4'"),
        (["--ocio", "gone.ocio"], "gone.ocio: there is no such"),
        (["--ocio", "junk"], "junk: it is damaged"),
        (["--lut", "gone.cube"], "gone.cube: there is no such LUT"),
        (["--lut", "junk"], "junk: it is damaged"),
        (["--icc", "junk"], "junk: it is not an RGB profile"),
        (["--icc", "cut.icc"], "cut.icc: it is damaged"),
        (["--target", "hdr"], "did you mean hdr10"),
    ],
)
def test_a_mistake_gets_one_line(tmp_path, monkeypatch, capfd, flags, wanted):
    monkeypatch.chdir(write_sequence(tmp_path, [RGB]))
    (tmp_path / "junk").write_bytes(b"\xff: [\n" * 9)
    (tmp_path / "cut.icc").write_bytes(imagecodecs.cms_profile("srgb")[:140])
    assert main(["export", ".", "-o", "out/a.png", *flags]) in (1, 2)
    (line,) = capfd.readouterr().err.splitlines()
    assert wanted in line


def test_a_view_is_looked_for_on_the_targets_display(tmp_path, monkeypatch):
    monkeypatch.chdir(write_sequence(tmp_path, [RGB]))
    view = "ACES 2.0 - HDR 4000 nits (P3 D65)"
    assert main(["export", ".", "-o", "out/a.png", "--view", view, "--target", "hdr10"]) == 0


def test_spaces_lists_what_a_config_offers(config, capsys):
    assert main(["spaces", "--json", "--ocio", str(config)]) == 0
    offered = json.loads(capsys.readouterr().out)
    assert offered["displays"] == {"monitor": ["Film", "Raw"]}
    assert offered["spaces"] == ["lin", "data", "dim", "film"]


def test_the_menus_commands_and_a_preset_that_remembers_them(tmp_path):
    with Remote(write_sequence(tmp_path / "shot", [RGB])) as remote:
        remote.run(SetParameter(INPUT_SPACE, "ACEScg"), ChooseDisplay("Display P3 - Display"))
        assert remote.player.clip.info.primaries == "ACEScg"
        saved = presets.save(remote.player.look, tmp_path / "a.toml")
        assert presets.load(saved, Look()).settings() == remote.player.look.settings()
        assert presets.load(saved, Look())[VIEW].endswith("(P3 D65)")
        assert "view" not in remote.run("operator_next")
        remote.run("reset")
        assert remote.player.clip.info.primaries == "rec709"


def test_a_preset_may_name_a_view_of_the_config_that_is_given_beside_it(config, tmp_path):
    (tmp_path / "a.toml").write_text('view = "Film"')
    shown = hdrplay.tonemap(RGB, preset=tmp_path / "a.toml", ocio=config)
    assert np.array_equal(shown, hdrplay.tonemap(RGB, view="Film", ocio=config))


def test_those_who_use_none_of_it_never_load_it(tmp_path):
    code = "import sys, hdrplay; next(hdrplay.render(sys.argv[1]))\n"
    code += "print('PyOpenColorIO' in sys.modules)"
    command = [sys.executable, "-c", code, write_sequence(tmp_path, [RGB])]
    assert (
        subprocess.check_output(command, env=os.environ | {"OCIO": "gone.ocio"}).strip() == b"False"
    )
