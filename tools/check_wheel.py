"""Build a wheel from the sdist, install it in a new environment, and use it from there.

`python3 tools/check_wheel.py [--python PYTHON] [--git] [SOURCE]`
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from environment import ROOT, prepare

_WITHOUT_DISPLAY = {
    name: value for name, value in os.environ.items() if name not in ("DISPLAY", "WAYLAND_DISPLAY")
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", nargs="?", type=Path, default=ROOT / "media", help="to export")
    parser.add_argument("--python", default=sys.executable, help="to install for")
    parser.add_argument("--git", action="store_true", help="install the last commit with pip")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        package = f"git+{ROOT.as_uri()}" if arguments.git else _built_wheel(folder)
        scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        _run(folder, arguments.python, "-m", "venv", "env")
        # Wheels only, for everything but the project: users have no compiler.
        only_wheels = "--only-binary", ":all:", "--no-binary", "hdrplay"
        _run(folder, scripts / "python", "-m", "pip", "install", "--quiet", *only_wheels, package)
        _use(folder, scripts, arguments.source.absolute())
    print("the installed package plays and exports")


def _built_wheel(folder: Path) -> str:
    _run(folder, prepare(for_development=True), "-m", "build", "--outdir", "dist", ROOT)
    return str(next((folder / "dist").glob("*.whl")))


def _use(folder: Path, scripts: Path, source: Path) -> None:
    hdrplay = scripts / "hdrplay"
    # The help leans on argparse's private parts, which change between Pythons.
    for words in "--version", "--help", "export --help-all", "completion bash":
        if "hdrplay" not in _run(folder, hdrplay, *words.split()):
            sys.exit(f"hdrplay {words} printed nothing of use")
    if not list(folder.glob("env/**/site-packages/hdrplay/py.typed")):
        sys.exit("the package has no py.typed")
    demo_frames = len(list((ROOT / "media").glob("*.exr")))
    for backend in ("cpu", "gl"):
        play = "--headless", "--once", "--untimed", "--report", f"{backend}.json"
        _run(folder, hdrplay, *play, "--backend", backend)
        shown = json.loads((folder / f"{backend}.json").read_text())["frames_shown"]
        if shown != demo_frames:
            sys.exit(f"the demo showed {shown} of {demo_frames} frames on {backend}")
    frames = json.loads(_run(folder, hdrplay, "info", source, "--json"))["frames"]
    _run(folder, hdrplay, "export", source, "-o", "out/f.####.jpg")
    _run(folder, hdrplay, "export", source, "-o", "out.mp4", "--size", "320x180")
    encoded = json.loads(_run(folder, hdrplay, "info", "out.mp4", "--json"))["frames"]
    if not frames == encoded == len(list(folder.glob("out/*.jpg"))):
        sys.exit(f"the exports do not hold all {frames} frames")


def _run(folder: Path, *command: str | Path) -> str:
    private = {"HDRPLAY_CONFIG_DIR": str(folder), "HDRPLAY_CACHE_DIR": str(folder)}
    words = [str(word) for word in command]
    done = subprocess.run(
        words, cwd=folder, env=_WITHOUT_DISPLAY | private, stdout=subprocess.PIPE, text=True
    )
    if done.returncode:
        sys.exit(f"{done.stdout}failed: {' '.join(words)}")
    return done.stdout


if __name__ == "__main__":
    main()
