"""What is made of results: the verdict, the CPU's time and the chart."""

import itertools

import pytest

from hdrplay.cli.benchmark import chart, summary
from hdrplay.cli.benchmark.cases import STAGES, Result


def result(**fields):
    usual = {
        "width": 320, "height": 100, "backend": "gl", "operator": "drago", "path": "shader",
        "source": "disk", "format": "exr", "fps": 30, "p99_ms": 1, "frames": 9, "fps_error": 0,
    }  # fmt: skip
    return Result(**usual | {f"{stage}_ms": 1 for stage in STAGES} | fields)


def test_the_verdict_takes_the_better_back_end_and_stops_at_the_first_miss():
    rates = {320: (20, 90), 640: (25, 10), 1280: (9, 23), 1920: (30, 5)}
    results = [result(width=width, fps=gl, draw_ms=9) for width, (gl, _) in rates.items()]
    results += [
        result(width=width, fps=cpu, backend="cpu", decode_ms=9)
        for width, (_, cpu) in rates.items()
    ]
    assert summary.real_time(results, 24) == (
        "exr: real time at 24 fps up to 640×100 on gl; "
        "23.0 fps at 1280×100 on cpu, limited by decode"
    )
    assert summary.real_time(results, 20).endswith(
        "up to 1920×100 on gl, the largest size tried; limited by draw"
    )
    assert summary.real_time(results, 120) == (
        "exr: only 90.0 of 120 fps at 320×100 on cpu, limited by decode"
    )


@pytest.mark.parametrize(("readers", "stage"), [(1, "decode"), (8, "upload")])
def test_readers_share_their_stages(readers, stage):
    assert result(decode_ms=20, upload_ms=5, readers=readers).limiting_stage == stage


@pytest.mark.parametrize(("gpu_ms", "cpu_ms"), [(None, 15), (8, 7), (12, 5)])
def test_the_cpus_time_leaves_out_the_gpus(gpu_ms, cpu_ms):
    assert result(draw_ms=10, gpu_ms=gpu_ms).cpu_ms == cpu_ms


def test_in_the_chart_an_operator_has_one_colour_and_no_two_cases_look_alike():
    operators = "bt2390", "drago", "natural", "cinema", "reinhard", "pattanaik", "slow_curve"
    results = []
    for backend, path in ("gl", "shader"), ("cpu", "table"):
        own = {"backend": backend, "path": path}
        results += [result(operator=name, source="memory", **own) for name in operators]
        results += [result(format=kind, **own) for kind in ("radiance", "exr")]
    figure = chart.draw(results, {"gl": "a GPU", "cpu": "a CPU"}, 30)
    lines = [line for panel in figure.axes for line in panel.lines if line.get_label() != "30 fps"]
    assert len(lines) == len(results)
    for a, b in itertools.combinations(lines, 2):
        same_operator = a.get_label().split()[0] == b.get_label().split()[0]
        assert (a.get_color() == b.get_color()) == same_operator
        assert not same_operator or a.get_marker() != b.get_marker()
    alone = chart.draw([result()], {"gl": "a GPU"}, 24).axes[0].lines[0]
    assert alone.get_color() == lines[1].get_color()
