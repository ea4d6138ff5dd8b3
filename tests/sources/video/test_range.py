"""The range of a video's codes: HLG above white, and log footage that is flagged as limited."""

import json

import numpy as np
import pytest
import videos

import hdrplay
from hdrplay.cli.main import main
from hdrplay.kernels.unpack.whole import unpacked
from hdrplay.tonemapping import metering

HLG = "color_trc=arib-std-b67:color_primaries=bt2020:colorspace=bt2020nc"


def greys(ffmpeg, path, codes, tags, layout="yuv420p10le"):
    """Bands that are 32 pixels wide."""
    given = ("-color_range", "pc") if "range=pc" in tags else ()
    luma = np.tile(np.repeat(codes, 32), (16, 1))
    chroma = np.full_like(luma, 512)[:: 2 if "420" in layout else 1, :: 2 if "420" in layout else 1]
    return videos.from_planes(
        ffmpeg, path, (luma, chroma, chroma), layout, *given, "-c:v", "ffv1", tags=tags
    )


@pytest.mark.parametrize("layout", ["yuv420p10le", "yuv444p10le"])
@pytest.mark.parametrize(("code", "nits"), [(940, 1000), (980, 1350), (1019, 1811)])
def test_hlg_goes_on_above_white(ffmpeg, tmp_path, layout, code, nits):
    """By BT.2100's formula, on its 1000 cd/m² display."""
    with hdrplay.open(greys(ffmpeg, tmp_path / "a.mkv", [code] * 4, HLG, layout)) as clip:
        frame = clip[0]
    assert frame.rgb() * 203 == pytest.approx(nits, rel=0.003)
    assert unpacked(frame, np.empty) * 203 == pytest.approx(nits, rel=0.003)
    stats = metering.meter(frame)
    assert (stats.minimum, stats.peak) == pytest.approx([nits / 203] * 2, rel=0.003)


def test_opengl_draws_hlg_above_white(ffmpeg, tmp_path):
    path = greys(ffmpeg, tmp_path / "a.mkv", [900, 940, 980, 1019], HLG)
    look = {"operator": "linear", "exposure": -4}
    gl, cpu = (next(hdrplay.render(path, backend=each, **look)) for each in ("gl", "cpu"))
    assert all(np.diff(gl[8, 16::32, 1]) > 0.02)
    np.testing.assert_allclose(gl, cpu, atol=0.004)


@pytest.mark.parametrize(
    ("flag", "given", "is_full"),
    [("tv", None, False), ("tv", "full", True), ("pc", None, True), ("pc", "limited", False)],
)
def test_the_option_wins_over_the_flag(ffmpeg, tmp_path, flag, given, is_full):
    path = greys(ffmpeg, tmp_path / "a.mkv", [64, 940], f"range={flag}:color_trc=linear")
    with hdrplay.open(path, input_range=given) as clip, hdrplay.open(path) as plain:
        wanted = [64 / 1023, 940 / 1023] if is_full else [0, 1]
        assert clip[0].rgb()[8, 16::32, 1] == pytest.approx(wanted, abs=1e-4)
        assert (clip.identity(0) == plain.identity(0)) == (given is None)


def test_log_footage_gets_a_notice_until_its_range_is_given(ffmpeg, tmp_path, caplog):
    """Sony's codes for 0, 18 and 90%."""
    path = greys(ffmpeg, tmp_path / "a.mkv", [95, 420, 598], "range=tv:color_trc=bt709")
    space = "S-Log3 S-Gamut3.Cine"
    with hdrplay.open(path, input_space=space, input_range="full") as clip:
        assert clip[0].rgb()[8, 16::32, 1] == pytest.approx([0, 0.18, 0.9], abs=0.004)
    hdrplay.open(path, input_space=space, input_range="limited").close()
    hdrplay.open(path, input_space="ACEScg").close()
    assert not caplog.text
    assert main(["info", str(path), "--input-space", space]) == 0
    assert "use --input-range full" in caplog.text


@pytest.mark.parametrize("interlaced", [False, True])
def test_info_gives_the_range_and_the_interlacing(ffmpeg, tmp_path, capsys, interlaced):
    fields = ("-vf", "setfield=tff", "-flags", "+ildct") if interlaced else ()
    ffmpeg(*videos.pattern(2), *fields, path := tmp_path / "a.mkv")
    assert main(["info", str(path), "--json", "--input-range", "full"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["interlaced"], facts["code_range"]) == (interlaced, "full")
    assert main(["info", str(path)]) == 0
    assert ("interlaced" in capsys.readouterr().out) == interlaced
