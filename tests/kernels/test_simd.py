import importlib
import os
import subprocess
import sys

import numba
import numpy as np

from hdrplay.kernels.simd import compiling, maths
from hdrplay.kernels.simd.memory import load, load_rgb, pick, store
from hdrplay.kernels.simd.vectors import LANES


@numba.njit
def logs_and_powers(values, stops, logs, powers):
    for at in range(0, len(values), LANES):
        store(logs, at, maths.log2(load(values, at, LANES)))
        store(powers, at, maths.exp2(load(stops, at, LANES)))


def test_logarithms_and_powers_are_as_close_as_they_say():
    stops = np.linspace(-8, 8, 1 << 16, endpoint=False, dtype=np.float32)
    values, logs, powers = np.exp2(stops), np.empty_like(stops), np.empty_like(stops)
    logs_and_powers(values, stops, logs, powers)
    assert abs(logs - np.log2(values, dtype=np.float64)).max() < 3e-6
    assert abs(powers / np.exp2(stops, dtype=np.float64) - 1).max() < 3e-7
    np.testing.assert_array_equal(logs[::4096], np.arange(-8, 8))


@numba.njit
def halves_and_picks(pixels, rgb, table, choices, picked):
    for at in range(0, len(pixels), LANES):
        for channel, values in enumerate(load_rgb(pixels, at)):
            store(rgb, channel * len(pixels) + at, values)
    store(picked, 0, pick(table, 3, load(choices, 0, LANES)))


def test_halves_and_picks():
    """The two operations whose code depends on the CPU."""
    pixels = (np.arange(1 << 16)[:, None] * [1, 3, 5, 7]).astype(np.uint16)
    rgb, picked = np.empty((3, len(pixels)), np.float32), np.empty(LANES, np.float32)
    table, choices = np.arange(20, dtype=np.float32), np.arange(LANES, dtype=np.int32) * 5 - 9
    halves_and_picks(pixels, rgb, table, choices, picked)
    np.testing.assert_array_equal(rgb.T, pixels.view(np.float16)[:, :3])
    np.testing.assert_array_equal(picked, 3 + choices % 8)


def test_a_cpu_with_no_extensions_gives_the_same():
    code = f"import runpy; runpy.run_path({__file__!r})['test_halves_and_picks']()"
    plain = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    subprocess.run([sys.executable, "-c", code], env=plain, check=True)


def test_a_kernel_is_compiled_afresh_when_a_part_in_another_file_changes(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(compiling, "_PACKAGE", "layered_")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    imports = "from hdrplay.kernels.simd.compiling import inline, kernel\n"
    whole = "from layered_part import part\n@kernel\ndef whole(): return part()"
    (tmp_path / "layered_whole.py").write_text(imports + whole)
    for answer in (1, 2):
        (tmp_path / "layered_part.py").write_text(f"{imports}@inline\ndef part(): return {answer}")
        importlib.invalidate_caches()
        assert importlib.import_module("layered_whole").whole() == answer
        del sys.modules["layered_whole"], sys.modules["layered_part"]
