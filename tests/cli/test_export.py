import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import imageio.v3 as imageio
import numpy as np
import pytest
from movies import eventful, picture, write_exr, write_sequence

import hdrplay
from hdrplay.settings import user_file


def codes(path):
    return imageio.imread(path).astype(int)


@pytest.mark.parametrize("backend", ["gl", "cpu"])
def test_a_frame_exported_alone_equals_the_one_from_a_full_export(run, backend, monkeypatch):
    assert run("export", "shot", "-o", "all/f.####.png", "--backend", backend).status == 0
    monkeypatch.setenv("HDRPLAY_CACHE_DIR", "another machine")
    run("export", "shot", "-o", "one/f.%04d.png", "--frames", "6-6", "--backend", backend)
    assert sorted(path.name for path in Path("all").iterdir()) == [
        f"f.{number:04d}.png" for number in range(1, 9)
    ]
    assert Path("one/f.0006.png").read_bytes() == Path("all/f.0006.png").read_bytes()


@pytest.mark.parametrize("suffix", [".pfm", ".exr"])
def test_float_formats_hold_the_display_values_that_png_quantises(run, suffix):
    for out in (f"a{suffix}", "a.png"):
        run("export", "shot", "--frames", "3", "-o", out, "--no-dither")
    floats = hdrplay.open(f"a{suffix}")[0].rgb()
    assert floats == pytest.approx(list(hdrplay.render("shot"))[2], abs=1e-6)
    assert np.abs(floats * 255 - codes("a.png")).max() < 0.75


def test_a_grey_ramp_gives_dragos_worked_values(run):
    ramp = np.array([0.001, 0.1, 1, 10, 1000], np.float32)
    write_exr(Path("ramp.exr"), np.tile(ramp[None, :, None], (1, 1, 3)))
    run("export", "ramp.exr", "-o", "a.pfm", "--transfer", "linear")
    expected = [0.00040, 0.02961, 0.18099, 0.51518, 1]
    assert hdrplay.open("a.pfm")[0].rgb()[0, :, 1] == pytest.approx(expected, abs=2e-4)


def test_an_sdr_picture_comes_out_as_it_went_in(run):
    original = np.random.default_rng(1).integers(0, 256, (40, 64, 3), np.uint8)
    imageio.imwrite("in.png", original)
    run("export", "in.png", "-o", "out.png")
    assert np.array_equal(codes("out.png"), original)


def test_size_fits_the_picture_and_keeps_its_shape(run):
    run("export", "shot/shot.0001.exr", "-o", "a.png", "--size", "24x24")
    lit_rows = codes("a.png").any(axis=(1, 2))
    assert lit_rows.tolist() == [False] * 4 + [True] * 16 + [False] * 4


def test_a_missing_frame_holds_the_one_before_and_is_named(run):
    Path("shot/shot.0005.exr").unlink()
    outcome = run("export", "shot", "-o", "f.#.png")
    assert "frame 5 is missing" in outcome.err
    (held,), (before,) = Path().glob("f.*5.png"), Path().glob("f.*4.png")
    assert held.read_bytes() == before.read_bytes()


def test_a_damaged_frame_stops_the_export_unless_it_is_held(run):
    damaged = Path("shot/shot.0005.exr")
    damaged.write_bytes(damaged.read_bytes()[:900])
    stopped = run("export", "shot", "-o", "a/f.####.png")
    assert stopped.status == 1
    assert "shot.0005.exr" in stopped.err
    assert "--on-error hold" in stopped.err
    assert len(list(Path("a").iterdir())) == 4
    assert run("export", "shot", "-o", "b/f.####.png", "--on-error", "hold").status == 0
    assert Path("b/f.0005.png").read_bytes() == Path("a/f.0004.png").read_bytes()


@pytest.mark.parametrize(("command", "output"), [("export", "a.mp4"), ("pack", "a.hdrm")])
def test_a_run_of_damaged_frames_is_summed_up(run, command, output):
    for number in (2, 4, 5, 7, 8):
        damaged = Path(f"shot/shot.{number:04d}.exr")
        damaged.write_bytes(damaged.read_bytes()[:900])
    outcome = run(command, "shot", "-o", output, "--on-error", "hold")
    assert outcome.status == 0
    assert re.findall(r"shot\.(\d+)\.exr|2 frames in a row, (\d-\d)", outcome.err) == [
        ("0002", ""), ("0004", ""), ("", "4-5"), ("0007", ""), ("", "7-8"),
    ]  # fmt: skip


def test_nothing_is_written_if_any_name_is_taken(run):
    Path("f.0007.png").write_text("precious")
    assert run("export", "shot", "-o", "f.####.png").status == 1
    assert [path.read_text() for path in Path().glob("f.*")] == ["precious"]
    assert run("export", "shot", "-o", "f.####.png", "--overwrite").status == 0
    assert codes("f.0007.png").shape == (32, 48, 3)


def test_flags_override_a_preset_which_overrides_the_settings(run):
    user_file.path().parent.mkdir()
    user_file.path().write_text("bias = 0.6\nldmax = 50\nexposure = 3")
    Path("look.toml").write_text("ldmax = 80\nexposure = 2")
    run("export", "shot/shot.0001.exr", "-o", "a.pfm", "--preset", "look.toml", "--exposure", "1")
    expected = hdrplay.tonemap(eventful(8)[0], bias=0.6, ldmax=80, exposure=1)
    assert hdrplay.open("a.pfm")[0].rgb() == pytest.approx(expected, abs=1e-3)


def test_a_video_keeps_the_rate_and_the_pictures(run, ffmpeg):
    run("export", "shot", "-o", "a.mkv", "--codec", "ffv1", "--fps", "30", "--frames", "2-7")
    run("export", "shot", "-o", "f.####.png", "--fps", "30")
    facts = run("info", "a.mkv", "--json").json
    assert (facts["frames"], facts["fps"]) == (6, pytest.approx(30, abs=0.01))
    decoded = np.frombuffer(ffmpeg("-i", "a.mkv", "-f", "rawvideo", "-pix_fmt", "rgb24", "-"), "u1")
    assert np.array_equal(decoded.reshape(6, 32, 48, 3)[0], codes("f.0002.png"))


def test_a_packed_movie_exports_like_its_frames(run):
    assert run("pack", "shot", "-o", "shot.hdrm").status == 0
    for source in ("shot", "shot.hdrm"):
        run("export", source, "-o", f"{source}-out/f.####.png")
    assert np.abs(codes("shot-out/f.0008.png") - codes("shot.hdrm-out/f.0008.png")).max() <= 2


def start_export(tmp_path, out, **options):
    first = write_sequence(tmp_path / "long", [picture(size=(320, 240))]) / "shot.0001.exr"
    for number in range(2, 61):
        first.with_stem(f"shot.{number:04}").write_bytes(first.read_bytes())
    command = [sys.executable, "-m", "hdrplay", "export", "long", "-o", out]
    return subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, **options)


@pytest.mark.skipif(os.name == "nt", reason="it needs POSIX signals")
@pytest.mark.parametrize("out", ["out/f.####.png", "out/movie.mkv"])
@pytest.mark.parametrize("ending", ["SIGKILL", "SIGTERM", "SIGINT"])
def test_an_export_that_is_ended_leaves_only_whole_files(tmp_path, out, ending):
    def undo_ignoring():  # A shell's background job inherits an ignored SIGINT.
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with start_export(tmp_path, out, preexec_fn=undo_ignoring) as process:
        while process.poll() is None and not list(tmp_path.glob("out/.*.part")):
            time.sleep(0.0002)
        process.send_signal(getattr(signal, ending))
        assert "Traceback" not in process.stderr.read()
    assert process.returncode != 0
    for path in tmp_path.glob("out/[!.]*"):
        assert codes(path).shape == (240, 320, 3)
    assert ending == "SIGKILL" or not list(tmp_path.glob("out/.*"))


@pytest.mark.skipif(os.name == "nt", reason="it needs POSIX limits")
@pytest.mark.parametrize("out", ["out/f.####.pfm", "out/movie.mkv"])
def test_a_disk_that_fills_leaves_no_part_of_a_file(tmp_path, out):
    import resource

    hdrplay.tonemap(picture())  # The compiled code must be on disk before the limit applies.

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    with start_export(tmp_path, out, preexec_fn=limit_file_size) as process:
        message = process.stderr.read()
    assert process.returncode == 1
    assert "cannot write it" in message.splitlines()[-1]
    assert not list(tmp_path.glob("out/*"))
