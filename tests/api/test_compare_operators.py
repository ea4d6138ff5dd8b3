"""The example that plots a user's curve beside ours."""

import runpy
import sys
from pathlib import Path

import imageio.v3 as imageio
import numpy as np
import pytest
from movies import write_exr

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_it_plots_the_published_curves(tmp_path, monkeypatch):
    ramp = np.geomspace(0.001, 1000, 4096, dtype="f4").reshape(64, 64, 1)  # Its log average is 1.
    source, out = write_exr(tmp_path / "ramp.exr", ramp.repeat(3, 2)), tmp_path / "out.png"
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setattr(sys, "argv", ["compare_operators.py", str(source), "-o", str(out)])
    plt = runpy.run_path(str(EXAMPLES / "compare_operators.py"), run_name="__main__")["plt"]
    curves = {line.get_label(): line.get_data() for line in plt.gcf().axes[-1].lines}
    plt.close()
    at_average = {name: np.interp(1, *curves[name]) for name in ("yours", "drago", "reinhard")}
    wanted = {"yours": 0.18, "drago": 0.181, "reinhard": 0.18 / 1.18}
    assert at_average == pytest.approx(wanted, abs=0.005)
    assert imageio.imread(out).shape[:2] == (800, 1600)
