import contextlib
import dataclasses
import itertools
import json
import time

import numpy as np
import pytest
from gl_cases import light, packed
from PIL import Image

from hdrplay.base.errors import Error
from hdrplay.cli.benchmark import cases, content, every_case
from hdrplay.cli.benchmark.left_out import LeftOut
from hdrplay.cli.benchmark.workload import Workload
from hdrplay.cli.commands import bench
from hdrplay.cli.main import main
from hdrplay.pipeline.options import PipelineOptions
from hdrplay.renderers.choose import open_renderer
from hdrplay.renderers.cpu import CpuRenderer
from hdrplay.scoring import timed_play
from hdrplay.sources.images import radiance
from hdrplay.tonemapping import metering
from hdrplay.tonemapping.look import Look

QUICK = ["bench", "--seconds", "0", "--sizes", "64x48"]


def report(capsys, *words):
    assert main([*QUICK, "--json", *map(str, words)]) == 0
    return json.loads(capsys.readouterr().out)


def values(rows, *names):
    return {tuple(row[name] for name in names) for row in rows}


@pytest.fixture
def shot(tmp_path):
    for number in (1, 2, 3, 4, 5):
        frame = packed(light(seed=number), "rgbe")
        (tmp_path / f"shot.{number}.hdr").write_bytes(radiance.encode(frame))
    return tmp_path / "shot.#.hdr"


def test_it_covers_back_ends_paths_operators_and_sources(capsys, tmp_path):
    found = report(capsys, "--plot", tmp_path / "speed.png")
    rows = found["results"]
    assert set(found["machine"]["renderers"]) == {"gl", "cpu"}
    assert values(rows, "width", "height") == {(64, 48)}
    for backend, first in (("gl", "shader"), ("cpu", "table")):
        own = [row for row in rows if row["backend"] == backend]
        paths = {"drago": first, "pattanaik": "table", "slow_curve": "sampled", "biswas": "local"}
        paths |= {"cinema": "grid", "natural": "grid"}
        assert values(own, "operator", "path") >= set(paths.items())
        stored = {("memory", "radiance"), ("disk", "radiance"), ("disk", "exr")}
        assert values(own, "source", "format") == stored
    for row in rows:
        assert min(row["fps"], row["p99_ms"], row["meter_ms"], row["draw_ms"]) > 0
        assert (row["read_ms"] > 0) == (row["source"] == "disk")
        assert row["gpu_ms"] > 0 if row["backend"] == "gl" else row["gpu_ms"] is None
    assert np.asarray(Image.open(tmp_path / "speed.png")).std() > 10


def test_a_source_and_a_look_of_the_users(capsys, shot):
    words = shot, "--backend", "cpu", "--operator", "hable", "--sizes", "32x20,61x37"
    rows = report(capsys, *words)["results"]
    assert values(rows, "width", "source", "operator", "backend") == {
        (width, source, "hable", "cpu") for width in (32, 61) for source in ("memory", "disk")
    }


def test_a_video_is_measured_with_its_own_default(capsys, data):
    words = data / "video" / "hlg10-color-test.mp4", "--backend", "cpu", "--path", "table"
    rows = report(capsys, *words, "--frames", "0-3", "--adapt", "drago")["results"]
    assert values(rows, "operator", "format") == {("bt2390", "video")}


def test_the_long_table_names_the_renderer_and_has_a_row_for_each_case(capsys):
    assert main([*QUICK, "--all", "--backend", "cpu", "--operator", "drago"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert any("CPU," in line for line in lines)
    assert sum(line.startswith("64x48") for line in lines) == 3
    assert lines[-1].startswith("exr: ")


def test_the_long_run_says_why_large_frames_get_fewer_cases():
    sizes = (1280, 720), (1920, 1080), (3840, 2160)
    left_out = LeftOut()
    with contextlib.closing(CpuRenderer()) as renderer:
        work = Workload([renderer], [Look()], sizes, PipelineOptions())
        assert [len(every_case.plan(work, size, left_out)) for size in sizes] == [9, 8, 4]
    assert [line.partition(": ")[0] for line in left_out.lines()] == [
        "biswas, from 1920×1080",
        "exr, from 3840×2160",
        "natural, cinema, reinhard, from 3840×2160",
    ]


def test_a_back_end_that_cannot_run_the_path_says_so(capsys):
    assert main([*QUICK, "--path", "shader"]) == 0
    assert "Left out the cpu back end: a shader needs OpenGL" in capsys.readouterr().out


def test_a_lone_frame_in_memory_is_uploaded_each_time(monkeypatch):
    with content.generated((32, 24)) as clips, contextlib.closing(open_renderer("gl")) as renderer:
        still, uploads = content.from_source(clips[1], range(1))[0], []
        upload = renderer.gpu.upload
        monkeypatch.setattr(
            renderer.gpu, "upload", lambda *a, **k: uploads.append(a[0][0]) or upload(*a, **k)
        )
        run = timed_play.play(still, Look(), renderer, (32, 24), 0)
    assert uploads.count("pixels") > len(run.intervals)


def test_every_frame_is_metered_and_the_figures_follow_the_clock(monkeypatch):
    clock, metered, drawn = [0.0], [], []
    meter = metering.meter
    monkeypatch.setattr(metering, "meter", lambda frame: metered.append(frame) or meter(frame))
    monkeypatch.setattr(time, "perf_counter", lambda: clock[0])

    class Steady(CpuRenderer):
        def draw(self, composition):
            clock[0] += 0.02 if drawn else 100  # The first frame is the warm-up.
            drawn.append(composition.panes[0].frame)

    with content.generated((32, 24)) as clips, contextlib.closing(Steady()) as renderer:
        run = timed_play.play(clips[0], Look(), renderer, (32, 24), seconds=0.5)
    assert (run.fps, max(run.intervals)) == pytest.approx((50, 0.02))
    assert len(run.intervals) >= 25
    assert len(set(drawn)) == len(drawn)
    assert set(drawn) <= set(metered)
    assert len(run.prepared.scene.frames) > 1


def test_cases_take_turns_and_an_unsteady_one_gets_more(monkeypatch):
    paces = {"drago": itertools.repeat(0.02), "hable": itertools.cycle([0.01, 0.02, 0.03])}
    played = []

    def play(clip, look, renderer, size, _seconds, cache_bytes):
        played.append(look.operator.name)
        run = timed_play.play(clip, look, renderer, size, 0, cache_bytes)
        return dataclasses.replace(run, intervals=[next(paces[played[-1]])] * 10)

    monkeypatch.setattr(cases, "play", play)
    with content.generated((32, 24)) as clips, contextlib.closing(CpuRenderer()) as renderer:
        chosen = [cases.Case(renderer, Look().changed({"operator": name}), 0) for name in paces]
        steady, unsteady = cases.measure(chosen, clips, (32, 24), 1, 2**26, lambda: None)
    assert played == ["drago", "hable"] * 3 + ["hable"] * 6
    assert (steady.fps, steady.fps_error, steady.p99_ms) == pytest.approx((50, 0, 20))
    # The nine turns have a mean of 20 ms, and a standard deviation of 5√3.
    assert (unsteady.fps, unsteady.fps_error) == pytest.approx((50, 50 * 2 * 5 * 3**0.5 / 20 / 3))
    assert (steady.frames, unsteady.frames) == (30, 90)


def test_without_opengl_the_cpu_is_still_measured(capsys, monkeypatch):
    def only_cpu(backend, **_):
        if backend == "gl":
            raise Error("there is no OpenGL")
        return CpuRenderer()

    monkeypatch.setattr(bench, "open_renderer", only_cpu)
    assert values(report(capsys, "--operator", "drago")["results"], "backend") == {("cpu",)}
    assert main([*QUICK, "--json", "--operator", "drago"]) == 0
    assert "left out the gl back end: there is no OpenGL" in capsys.readouterr().err
    assert main([*QUICK, "--backend", "gl"]) == 1


def test_a_damaged_frame_is_named(capsys, shot):
    damaged = shot.with_name("shot.5.hdr")
    damaged.write_bytes(damaged.read_bytes()[:200])
    assert main([*QUICK, str(shot), "--backend", "cpu", "--operator", "drago"]) == 1
    assert "shot.5.hdr" in capsys.readouterr().err


@pytest.mark.parametrize(
    "words", [("--sizes", "640"), ("--sizes", "8x8,"), ("--seconds", "nan"), ("--plot", "a.txt")]
)
def test_bad_flags_get_one_line(capsys, words):
    assert main(["bench", *words]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1
