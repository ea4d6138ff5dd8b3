"""A user's function as an operator."""

import functools
import os
from pathlib import Path

import numpy as np
import pytest
from scenes import display, values_for

from hdrplay.base.errors import UsageError
from hdrplay.tonemapping import operators
from hdrplay.tonemapping.look import Look
from hdrplay.tonemapping.operators import OperatorError, user
from hdrplay.tonemapping.scene import Scene

SCENE = Scene(average=2, mean=3, minimum=0.1, peak=8)
LIGHT = [0.5, 1, 2]


@pytest.fixture
def saved(tmp_path):
    """`saved(text)` writes mine.py, and gives the operator's name."""

    def save(text, encoding="utf-8"):
        (tmp_path / "mine.py").write_text(text, encoding)
        return f"{tmp_path / 'mine.py'}:curve"

    return save


def test_the_example_shows_the_average_as_grey():
    example = Path(__file__).parents[3] / "examples" / "my_operator.py"
    assert display(f"{example}:curve", [2], SCENE, grey=0.3) == pytest.approx(0.3)


def test_numeric_and_boolean_defaults_become_parameters():
    def curve(y, gain=2, label="x", top=np.inf, *, lift=-0.5, invert=False, steps: int = 4):
        return y

    operator = operators.find(curve)
    gain, lift, invert, steps = operator.parameters
    assert [each.default for each in operator.parameters] == [2, -0.5, False, 4]
    assert (gain.parse("2.5"), lift.parse(-1e300), invert.parse("on")) == (2.5, -1e300, True)
    assert type(steps.parse("7")) is int
    for bad in ("inf", "nan", "much"):
        with pytest.raises(UsageError, match="gain"):
            gain.parse(bad)


def test_it_gets_the_scene_if_it_asks():
    def curve(y, power=1.0, *, scene):
        return (y / scene.peak) ** power

    assert display(curve, [2, 4], SCENE, power=2) == pytest.approx([1 / 16, 1 / 4])


def test_exposure_is_applied_once_whether_or_not_it_takes_it():
    for curve in (lambda y: y / 8, lambda y, exposure=0.0: y / 8 * 2**exposure):
        assert display(curve, [1], SCENE, exposure=1, ldmax=50) == pytest.approx(1 / 8)


def test_any_callable_will_do():
    class Scale:
        def __call__(self, y, by=0.25):
            return list(y * by)

    for curve in (Scale(), functools.partial(Scale(), by=0.25)):
        assert display(curve, LIGHT, SCENE) == pytest.approx([0.125, 0.25, 0.5])
    assert display(np.tanh, LIGHT, SCENE) == pytest.approx(np.tanh(LIGHT))


def test_it_gets_a_flat_copy_that_it_may_write_to():
    def curve(y):
        assert y.ndim == 1
        y /= 10
        return y

    light = np.ones((2, 3))
    assert operators.find(curve).curve(light, SCENE).tolist() == [[0.1] * 3] * 2
    assert (light == 1).all()


def test_a_reload_sees_an_edit_of_the_same_size_and_time(saved, tmp_path):
    operator = operators.find(saved("def curve(y): return y / 4"))
    before = operator.file.stat()
    saved("def curve(y): return y / 8")
    os.utime(operator.file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert display(operator.name, [1], SCENE) == 1 / 8
    assert display(operator, [1], SCENE) == 1 / 4  # The last good one still works.
    assert list(tmp_path.iterdir()) == [operator.file]


def test_a_tuned_value_survives_a_reload(saved):
    name = saved("def curve(y, gain=1.0): return y * gain")
    look = Look().changed({"operator": name, "gain": 3})
    saved("def curve(y, gain=1.0): return y * gain / 2")
    assert look.changed({"operator": look.operator.name}).settings()["gain"] == 3


def test_a_relative_name_becomes_a_full_one_and_curve_is_the_default(saved, tmp_path, monkeypatch):
    name = saved("def curve(y): return y")
    monkeypatch.chdir(tmp_path)
    assert operators.find("mine.py:curve").name == operators.find("mine.py").name == name


@pytest.mark.parametrize("name", [r"C:\my looks\a.py:curve", r"C:\my looks\a.py"])
def test_a_drives_colon_is_part_of_the_path(name, monkeypatch):
    monkeypatch.setattr(user, "from_file", lambda path, function: (str(path), function))
    assert operators.find(name) == (r"C:\my looks\a.py", "curve")


def test_a_file_runs_as_an_ordinary_module(saved):
    text = (
        "from __future__ import annotations\r\nimport dataclasses\r\n"
        "@dataclasses.dataclass\r\nclass Grey:\r\n    é: float = 0.25\r\n"
        "def curve(y): return y * Grey().é\r\n"
        "if __name__ == '__main__': raise SystemExit\r\n"
    )
    assert display(saved(text, "utf-8-sig"), [1], SCENE) == 0.25


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\ndef curve(y)\n", "line 2: SyntaxError"),
        ("\0", r"(Syntax|Value)Error"),
        ("\n\nimport no_such_module", "line 3: ModuleNotFoundError"),
        ("import sys\nsys.exit(3)", "line 2: SystemExit: 3"),
        ("def curves(y): ...", "no function 'curve'; did you mean curves"),
        ("curve = 3", "no function 'curve'; add def curve"),
        ("def curve(): ...", "line 1: cannot call it"),
        ("def curve(y, gain): ...", "line 1: cannot call it.*gain"),
        ("def curve(y, operator=1): ...", "line 1: .*rename"),
        ("def curve(y):\n raise ValueError('a\\nb')", "line 2: ValueError: a b"),
        ("def curve(y):\n raise SystemExit", "line 2: SystemExit"),
        ("def f(): return 1 / 0\ndef curve(y):\n return f()", "line 1: ZeroDivisionError"),
        ("import numpy\ndef curve(y):\n return numpy.stack([y, y[1:]])", "line 3: ValueError"),
        ("def curve(y): return curve(y)", "line 1: RecursionError"),
        ("\ndef curve(y): return (y - 1) ** 0.5", "line 2: it returned NaN for the luminance 0.5"),
        ("def curve(y): return 1 / (y - 1)", "infinity for the luminance 1;"),
        ("def curve(y): return y[1:]", r"shape \(2,\) for shape \(3,\)"),
        ("def curve(y): return 0.5", r"shape \(\) for"),
        ("def curve(y): y += 1", "returned None"),
        ("def curve(y): return y * 1j", "complex128 values"),
        ("def curve(y): return [y, 1]", "line 1: ValueError"),
    ],
)
def test_a_failure_is_one_line_that_names_the_place(saved, text, message):
    with pytest.raises(OperatorError, match=rf"mine\.py.*{message}") as caught:
        display(saved(text), LIGHT, SCENE)
    assert "\n" not in str(caught.value)


def test_a_failing_callable_is_placed_in_its_own_file():
    operator = operators.find(lambda y: y.no_such_thing)
    with pytest.raises(OperatorError, match=r"test_user\.py, line \d+: AttributeError"):
        operator.apply(np.ones(2), SCENE, values_for(operator))


def test_a_missing_file_and_a_malformed_name(tmp_path):
    with pytest.raises(OperatorError, match=r"gone\.py: cannot read it"):
        operators.find(f"{tmp_path / 'gone.py'}:curve")
    with pytest.raises(UsageError, match=r"FILE\.py:FUNCTION"):
        operators.find("mine.py:")
