"""`hdrplay desktop install|remove`, by freedesktop.org's Desktop Entry Specification."""

import argparse
import contextlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from ...base import files, notices
from ...base.errors import Error, UsageError, hint
from ...base.text import escaped
from ..parser import Parser

_NAME = "hdrplay"  # also the window's class and application ID, by which a desktop finds the entry
_MARK = "Written by hdrplay desktop install."
_DEFAULTS = "defaults.list"  # It ranks below all that the user chooses.
_TYPES = (
    "video/mp4", "video/x-m4v", "video/quicktime", "video/matroska", "video/x-matroska",
    "video/webm", "video/mp2t", "video/mpeg", "video/vnd.avi", "video/x-msvideo", "application/mxf",
    "audio/x-mpegurl", "video/vnd.mpegurl", "image/x-exr", "image/vnd.radiance", "image/x-hdr",
    "image/x-pfm", "image/dpx", "image/avif", "image/heif", "image/jxl",
)  # fmt: skip
# A play button that runs from embers to white
_ICON = f"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 128 128">
  <!-- {_MARK} -->
  <linearGradient id="light" x1="0" y1="0" x2="1" y2="0">
    <stop offset="0" stop-color="#b3283c"/>
    <stop offset="0.5" stop-color="#ffa12e"/>
    <stop offset="1" stop-color="#fffbe8"/>
  </linearGradient>
  <rect x="8" y="8" width="112" height="112" rx="26" fill="#161a26"/>
  <path d="M44 36 94 64 44 92Z" fill="url(#light)" stroke="url(#light)" stroke-width="12"
    stroke-linejoin="round"/>
</svg>
"""


def add_arguments(parser: Parser) -> None:
    parser.add_argument("step", metavar="install|remove", help="What to do.")


def run(arguments: argparse.Namespace) -> None:
    steps = {"install": _install, "remove": _remove}
    if arguments.step not in steps:
        raise UsageError(f"desktop cannot {arguments.step!r}; {hint(arguments.step, steps)}")
    if sys.platform in ("win32", "darwin"):
        raise Error("hdrplay desktop is for Linux; here, use the system's own Open with")
    home = Path(os.environ.get("XDG_DATA_HOME", ""))
    home = home if home.is_absolute() else Path.home() / ".local/share"
    entry = home / f"applications/{_NAME}.desktop"
    icon = home / f"icons/hicolor/scalable/apps/{_NAME}.svg"
    steps[arguments.step](entry, icon)
    with contextlib.suppress(OSError):
        os.utime(home / "icons/hicolor")  # Desktops then look for icons again.


def _install(entry: Path, icon: Path) -> None:
    for path in (entry, icon):
        if os.path.lexists(path) and not _is_ours(path):
            raise Error("hdrplay did not write it; move it away, and try again", source=path)
    before = {kind: _default_for(kind) for kind in _TYPES}
    _write(icon, _ICON)
    _write(entry, _entry())
    _list_types(entry.parent)
    # Where nobody has chosen a default, a desktop takes the user's own entry before the system's.
    displaced = (kind for kind, app in before.items() if app and _default_for(kind) != app)
    if lines := "".join(f"{kind}={before[kind]}\n" for kind in displaced):
        _keep_defaults(entry.with_name(_DEFAULTS), lines)


def _keep_defaults(path: Path, lines: str) -> None:
    if _is_ours(path):
        _write(path, path.read_text(encoding="utf-8") + lines)
    elif os.path.lexists(path):
        notices.warn("some types had no default, and now open in hdrplay; choose one in Open with")
    else:
        _write(path, f"# {_MARK}\n[Default Applications]\n{lines}")


def _default_for(kind: str) -> str | None:
    """The entry that opens a type, if the desktop's tools can tell."""
    for name, *words in (("gio", "mime"), ("xdg-mime", "query", "default")):
        if program := shutil.which(name):
            answer = subprocess.run([program, *words, kind], capture_output=True, check=False)
            found = re.match(r".*?([\w.+-]+\.desktop)", os.fsdecode(answer.stdout))
            return found[1] if found else None
    return None


def _write(path: Path, text: str) -> None:
    files.write_bytes(path, os.fsencode(text), overwrite=True)
    print(escaped(f"wrote {path}"))


def _remove(entry: Path, icon: Path) -> None:
    present = [path for path in (entry, icon) if os.path.lexists(path)]
    present += filter(_is_ours, [entry.with_name(_DEFAULTS)])
    for path in present:
        if is_ours := _is_ours(path):
            path.unlink()
        print(escaped(f"removed {path}" if is_ours else f"left {path}: hdrplay did not write it"))
    if not present:
        print("it is not installed")
        return
    cache = entry.with_name("mimeinfo.cache")
    if cache.is_file() and f"{_NAME}.desktop".encode() in cache.read_bytes():
        _list_types(entry.parent)
        if cache.read_bytes().strip() == b"[MIME Cache]":  # It was there only for our entry.
            cache.unlink()


def _is_ours(path: Path) -> bool:
    return path.is_file() and not path.is_symlink() and _MARK.encode() in path.read_bytes()


def _entry() -> str:
    """It runs this very Python, which a desktop's PATH may not have."""
    return f"""# {_MARK}
[Desktop Entry]
Type=Application
Name={_NAME}
GenericName=HDR Video Player
Comment=Play HDR video and frames, tone mapped for your screen
Exec={_argument(sys.executable)} -P -m hdrplay -- %U
Icon={_NAME}
Terminal=false
Categories=AudioVideo;Video;Player;
Keywords=HDR;EXR;film;movie;
MimeType={"".join(f"{each};" for each in _TYPES)}
StartupWMClass={_NAME}
InitialPreference=0
"""


def _argument(text: str) -> str:
    """Quoted for Exec, and then escaped as any value is."""
    if not re.fullmatch(r"[\w/.+-]+", text):
        text = '"' + re.sub(r'["`$\\]', r"\\\g<0>", text) + '"'
    return text.replace("\\", "\\\\").replace("%", "%%").replace("\n", "\\n")


def _list_types(folder: Path) -> None:
    """Open with goes by a cache of the types that the folder's entries take."""
    if program := shutil.which("update-desktop-database"):
        subprocess.run([program, "--quiet", folder], check=False)
