"""The short run. Its budget is tested on machines that are only a clock and a cost per pixel."""

import contextlib
import math
from types import SimpleNamespace

import pytest

from hdrplay.cli.benchmark import content, overview
from hdrplay.cli.benchmark.cases import Result
from hdrplay.cli.main import main


def rows_of(lines):
    return [line.split() for line in lines if line[:1].isdigit()]


def test_one_table_has_the_three_operators_and_the_gpus_time(capsys, tmp_path):
    chart = tmp_path / "speed.svg"
    assert main(["bench", "--seconds=0", "--sizes=96x64,64x48", f"--plot={chart}"]) == 0
    lines = capsys.readouterr().out.splitlines()
    (titles,) = (line.split() for line in lines if line.startswith("size"))
    assert titles[2:7] == ["drago", "reinhard", "pattanaik", "radiance", "exr"]
    rows = rows_of(lines)
    assert [row[:2] for row in rows] == [[s, b] for s in ("64x48", "96x64") for b in ("gl", "cpu")]
    for _, backend, *figures, _ in rows:
        assert len(figures) == (7 if backend == "gl" else 6)
        assert min(map(float, figures)) > 0
    assert "limited by" in lines[-1]
    assert "pattanaik (sampled)" in chart.read_text()


@pytest.fixture
def run_on(monkeypatch, capsys):
    """Gives the seconds that a run takes and its lines, if a pixel takes so many nanoseconds."""
    clock = [0.0]

    def run(nanoseconds, *words):
        class Simulated:
            def __init__(self, _contents, size, _cache_bytes):
                self.size, self.ms = size, nanoseconds * math.prod(size) / 1e6

            def needs_turn(self, _case):
                return True

            def take_turn(self, _case, seconds):
                clock[0] += seconds + 40 * self.ms / 1000

            def result(self, case):
                source, kind = "disk" if case.content else "memory", "radiance"
                return Result(
                    *self.size, case.renderer.backend, case.look.operator.name, "table", source,
                    "exr" if case.content == 2 else kind, 1000 / self.ms, 1, 9,
                    0, self.ms, 0, 0, 0, 0, 0,
                )  # fmt: skip

        monkeypatch.setattr(overview, "Bench", Simulated)
        monkeypatch.setattr(overview, "monotonic", lambda: clock[0])
        monkeypatch.setattr(content, "generated", lambda *_, **__: contextlib.nullcontext([]))
        assert main(["bench", *words]) == 0
        return SimpleNamespace(seconds=clock[0], lines=capsys.readouterr().out.splitlines())

    return run


@pytest.mark.parametrize("nanoseconds", [0.5, 4, 30, 300])
def test_it_takes_a_minute_and_thirty_lines_on_any_machine(run_on, nanoseconds):
    run = run_on(nanoseconds)
    assert 40 < run.seconds <= 60
    assert len(run.lines) <= 30
    rows = rows_of(run.lines)
    assert (len(rows), rows[-1][0]) == (12, "3840x2160")
    has_gaps = any("-" in row for row in rows)
    assert has_gaps == any("no time in a minute" in line for line in run.lines) == (nanoseconds > 4)


def test_the_files_are_the_last_to_be_left_out(run_on):
    partial = [row for row in rows_of(run_on(30).lines) if 0 < row.count("-") < 5]
    assert partial
    assert all(row[5] != "-" for row in partial)


def test_seconds_lifts_the_limit_but_large_exr_must_have_kept_up(run_on):
    run = run_on(30, "--seconds", "1")
    assert run.seconds > 120
    assert [row.count("-") for row in rows_of(run.lines)] == [0] * 8 + [1] * 4
    assert "Left out exr, from 2560×1440: it did not keep up at a smaller size" in run.lines


def test_a_machine_too_slow_for_anything_still_gets_a_verdict(run_on):
    assert run_on(100_000).lines[-1].startswith("radiance: only 0.1 of 24 fps at 320×240")
