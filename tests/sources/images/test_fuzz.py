"""Damaged bytes give an image or an Error: never a crash, a hang or noise on the terminal."""

import os
import subprocess
import sys
from pathlib import Path

import stills

from hdrplay.sources import images


def test_damaged_files_with_bounds_checking_on(tmp_path):
    # numba reads these on import, and its cache would hand back code without the checks.
    environment = os.environ | {
        "NUMBA_BOUNDSCHECK": "1",
        "NUMBA_CACHE_DIR": str(tmp_path / "numba"),
        "PYTHONPATH": str(Path(stills.__file__).parent),
    }
    script = Path(__file__).with_name("fuzz.py")
    command = [sys.executable, "-W", "error::RuntimeWarning", script, tmp_path / "file", "100"]
    done = subprocess.run(
        command, env=environment, cwd=tmp_path, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, done.stderr
    assert done.stderr == "" or os.name == "nt"
    outcomes = {name: counts for name, *counts in map(str.split, done.stdout.splitlines())}
    assert outcomes.keys() == {known.name for known in images.formats()}
    assert all(int(count) > 0 for counts in outcomes.values() for count in counts)
