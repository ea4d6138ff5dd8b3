"""What programs may rely on. A later version may add to these, and may take nothing away."""

import inspect
import json
import subprocess
import sys
from pathlib import Path

import pytest
from movies import eventful, write_sequence

import hdrplay
from hdrplay.cli.commands import COMMANDS, parser_for
from hdrplay.cli.main import main
from hdrplay.tonemapping import adaptation, operators
from hdrplay.tonemapping.look import built_in_parameters
from hdrplay.ui.input.keymap import key_table

PINNED = Path(__file__).parent / "stored" / "surface.json"


def signature(function):
    kinds = {inspect.Parameter.KEYWORD_ONLY: "{}=", inspect.Parameter.VAR_KEYWORD: "**{}"}
    parameters = inspect.signature(function).parameters.values()
    return " ".join(kinds.get(each.kind, "{}").format(each.name) for each in parameters)


def surface():
    mapper = hdrplay.ToneMapper
    functions = [hdrplay.open, hdrplay.tonemap, hdrplay.render, hdrplay.play, hdrplay.Frame.rgb]
    functions += [hdrplay.demo, hdrplay.operators, hdrplay.save, hdrplay.score, hdrplay.check]
    functions += [hdrplay.Clip.close, mapper, mapper.draw, mapper.set, mapper.reset, mapper.release]
    flags = {name: parser_for(name)._option_string_actions for name in ("play", *COMMANDS)}
    return {
        "names": " ".join(hdrplay.__all__),
        **{f"def {function.__qualname__}": signature(function) for function in functions},
        **{f"hdrplay {name}": " ".join(sorted(each)) for name, each in flags.items()},
        "operators": " ".join(sorted(operators.REGISTRY)),
        "adaptations": " ".join(adaptation.ADAPT.words),
        "parameters": " ".join(sorted(built_in_parameters())),
        "actions": " ".join(sorted(name for _, name, _, _ in key_table({}))),
    }


def test_names_signatures_and_flags_are_as_pinned():
    assert surface() == json.loads(PINNED.read_text())


@pytest.fixture
def printed(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(write_sequence(tmp_path, eventful(3)))

    def run(*words):
        assert main(words) == 0
        return json.loads(capsys.readouterr().out or Path("report.json").read_text())

    return run


def fields(record):
    return " ".join(record)


def test_report_fields(printed):
    report = printed(".", "--headless", "--once", "--untimed", "--report", "report.json")
    assert fields(report) == (
        "frames_shown frames_dropped frames_mistimed seconds fps frame backend renderer look"
    )


def test_info_fields(printed):
    info = printed("info", ".", "--json", "--per-frame")
    assert fields(info) == (
        "width height pixel_aspect frames first last fps format transfer layers missing audio "
        "channels data_range metadata interlaced code_range per_frame"
    )
    assert fields(info["per_frame"][0]) == "frame log_average minimum peak adapted window key"


def test_operators_fields(printed):
    first = printed("operators", "--json")[0]
    assert fields(first) == "name summary parameters"
    assert fields(first["parameters"][0]) == "name default help minimum maximum unit words"


def test_bench_fields(printed):
    case = "--sizes=64x48", "--backend=cpu", "--operator=drago"
    bench = printed("bench", "--json", "--seconds=0", *case)
    assert fields(bench) == "machine results"
    assert fields(bench["machine"]) == "cpu cores system python hdrplay renderers"
    assert fields(bench["results"][0]) == (
        "width height backend operator path source format fps p99_ms frames "
        "read_ms decode_ms meter_ms curve_ms upload_ms draw_ms fps_error gpu_ms"
    )


def test_what_a_users_operator_can_read_from_the_scene():
    seen = {}

    def curve(luminance, scene):
        seen.update({name: getattr(scene, name) for name in ("average", "mean", "minimum", "peak")})
        seen.update(nits=scene.nits, median=scene.quantile(fraction=0.5))
        seen.update(others=" ".join(name for name in dir(scene) if name[0] != "_"))
        return luminance

    hdrplay.tonemap([[1.0, 4.0, 16.0]], nits=50, operator=curve)
    others = (
        "average averages frames full_peak histogram mean minimum nits past peak quantile weights"
    )
    assert set(seen.pop("others").split()) >= set(others.split())
    wanted = {"average": 4, "mean": 7, "minimum": 1, "peak": 16, "nits": 50, "median": 4}
    assert seen == pytest.approx(wanted, rel=0.05)


def test_numpy_loads_only_after_the_entry_point_has_limited_its_threads():
    program = "import sys, hdrplay.cli.main; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"


def test_the_player_loads_numba_only_once_it_needs_it():
    program = "import sys, hdrplay.playback.headless; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"


def test_version_and_help_load_no_heavy_library():
    program = (
        "import contextlib, sys; from hdrplay.cli.main import main\n"
        "from hdrplay.cli.commands import COMMANDS\n"
        "for words in *([name, '--help-all'] for name in COMMANDS), ['-h'], ['--version']:\n"
        "    with contextlib.suppress(SystemExit): main(words)\n"
        "print({'numba', 'av', 'moderngl', 'glfw', 'OpenEXR', 'rich'} & set(sys.modules))"
    )
    lines = subprocess.check_output([sys.executable, "-c", program], text=True).splitlines()
    assert lines[-2:] == [f"hdrplay {hdrplay.__version__}", "set()"]
