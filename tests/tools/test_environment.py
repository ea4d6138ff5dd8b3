import runpy
import sys
from pathlib import Path

ENVIRONMENT = Path(__file__).parents[2] / "tools" / "environment.py"
PIP = """
print("Collecting numpy>=2.0 (from hdrplay==1)\\n  Downloading numpy.whl (16 MB)")
print("Installing collected packages: numpy, hdrplay")
raise SystemExit("ERROR: the disk is full")
"""


def test_an_install_tells_its_steps_and_its_errors_on_standard_error(capfd):
    assert not runpy.run_path(str(ENVIRONMENT))["_installs"](sys.executable, "-c", PIP)
    out, err = capfd.readouterr()
    steps = ["hdrplay:   fetching numpy", "hdrplay:   installing them"]
    assert (out, sorted(err.splitlines())) == ("", ["ERROR: the disk is full", *steps])
