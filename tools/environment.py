"""Makes the project's virtual environment, for run.py and check.py.

It uses the standard library alone, and syntax that an old Python can read far enough to say so.
"""

from __future__ import annotations

import hashlib
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OLDEST_PYTHON = (3, 11)

_FOLDER = ROOT / ".venv"
_PYTHON = _FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# The lines of pip's output that mark a step, and what to say for each
_STEPS = {
    r"Collecting ([\w.-]+)": r"fetching \1",
    r"\s*Building wheel for ([\w.-]+) .*started": r"building \1",
    r"Installing collected packages": "installing them",
}


def prepare(*, for_development: bool) -> Path:
    """The environment's Python. It installs the project when that is missing or out of date."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"hdrplay needs Python 3.11 or later, and this is {sys.version.split()[0]}")
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    extra = "dev" if for_development else "plot"
    stamps = [_FOLDER / f"installed-{name}" for name in (extra, "dev")]
    if _PYTHON.exists() and any(each.exists() and each.read_text() == wanted for each in stamps):
        return _PYTHON
    _say(f"setting up {_FOLDER}; this happens once, and takes a minute or two")
    is_sound = _PYTHON.exists() and _succeeds(_PYTHON, "-c", "import pip")
    if not (is_sound or _succeeds(sys.executable, "-m", "venv", "--clear", _FOLDER)):
        sys.exit("hdrplay: venv failed; on Debian or Ubuntu, install the package python3-venv")
    install = "-m", "pip", "install", "--disable-pip-version-check", "--prefer-binary"
    if not _installs(_PYTHON, *install, "--editable", f"{ROOT}[{extra}]"):
        sys.exit("hdrplay: pip could not install the project; see its message above")
    _succeeds(_PYTHON, "-m", "compileall", "-q", ROOT / "player")  # as pip does for a wheel
    stamps[0].write_text(wanted)
    _say(f"ready; to get the hdrplay command in this shell, run: {_activation()}")
    return _PYTHON


def _installs(*pip: str | Path) -> bool:
    """Runs pip, and tells its steps in a short line each. Its errors come through as they are."""
    command = [str(word) for word in pip]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, errors="replace") as process:
        for line in process.stdout:
            for pattern, step in _STEPS.items():
                found = re.match(pattern, line)
                if found:
                    _say(f"  {found.expand(step)}")
    return process.returncode == 0


def _activation() -> str:
    script = _PYTHON.with_name("activate")
    if Path.cwd() in script.parents:
        script = script.relative_to(Path.cwd())
    if os.name == "nt":
        return str(script)
    suffix = ".fish" if os.environ.get("SHELL", "").endswith("fish") else ""
    return f"source {shlex.quote(f'{script}{suffix}')}"


def _say(message: str) -> None:
    print(f"hdrplay: {message}", file=sys.stderr, flush=True)


def _succeeds(*command: str | Path) -> bool:
    # Standard output is for hdrplay's results.
    return subprocess.call([str(word) for word in command], stdout=sys.stderr) == 0
