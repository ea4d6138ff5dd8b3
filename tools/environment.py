"""Makes the project's virtual environment, for run.py and check.py.

It uses the standard library alone, and syntax that an old Python can read far enough to say so.
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OLDEST_PYTHON = (3, 11)

_FOLDER = ROOT / ".venv"
_PYTHON = _FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def prepare(*, for_development: bool) -> Path:
    """The environment's Python. It installs the project when that is missing or out of date."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"hdrplay needs Python 3.11 or later, and this is {sys.version.split()[0]}")
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    extra = "dev" if for_development else "plot"
    stamps = [_FOLDER / f"installed-{name}" for name in (extra, "dev")]
    if _PYTHON.exists() and any(each.exists() and each.read_text() == wanted for each in stamps):
        return _PYTHON
    print(f"hdrplay: setting up {_FOLDER}; this happens once", file=sys.stderr)
    is_sound = _PYTHON.exists() and _succeeds(_PYTHON, "-c", "import pip")
    if not (is_sound or _succeeds(sys.executable, "-m", "venv", "--clear", _FOLDER)):
        sys.exit("hdrplay: venv failed; on Debian or Ubuntu, install the package python3-venv")
    install = "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--prefer-binary"
    if not _succeeds(_PYTHON, *install, "--editable", f"{ROOT}[{extra}]"):
        sys.exit("hdrplay: pip could not install the project; see its message above")
    _succeeds(_PYTHON, "-m", "compileall", "-q", ROOT / "player")  # as pip does for a wheel
    stamps[0].write_text(wanted)
    return _PYTHON


def _succeeds(*command: str | Path) -> bool:
    # Standard output is for hdrplay's results.
    return subprocess.call([str(word) for word in command], stdout=sys.stderr) == 0
