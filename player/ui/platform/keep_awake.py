"""Keeps the screen from going to sleep during play, in whatever way the desktop offers."""

import contextlib
import ctypes
import functools
import os
import shutil
import subprocess
import sys
import time

import glfw

from .glfw_setup import xlib

_BEAT = 20.0  # seconds between resets of X11's idle timer
_CONTINUOUS, _DISPLAY_REQUIRED = 0x80000000, 0x2  # for Windows
# Each holds the screen on while `cat` runs, which ends with our pipe, even if we are killed.
_GNOME = "gnome-session-inhibit", "--inhibit", "idle", "--reason", "Playing", "cat"
_OTHERS = (
    ("systemd-inhibit", "--what=idle", "--who=hdrplay", "--why=Playing", "cat"),
    ("caffeinate", "-d", "cat"),
)


class KeepAwake:
    def __init__(self) -> None:
        self._is_on = False
        self._inhibitor: subprocess.Popen[bytes] | None = None
        self._beat_at = 0.0

    def set(self, on: bool) -> None:
        """Call it on every turn of the loop."""
        if on and time.monotonic() - self._beat_at > _BEAT:
            self._beat_at = time.monotonic()
            if glfw.get_platform() == glfw.PLATFORM_X11 and (x11 := xlib()):
                display = glfw.get_x11_display()  # type: ignore[no-untyped-call]
                x11.XResetScreenSaver(ctypes.c_void_p(display))
        if on == self._is_on:
            return
        self._is_on = on
        if sys.platform == "win32":
            state = ctypes.c_uint(_CONTINUOUS | _DISPLAY_REQUIRED if on else _CONTINUOUS)
            ctypes.WinDLL("kernel32").SetThreadExecutionState(state)
        elif on and (command := _inhibiting_command()):
            quiet = subprocess.DEVNULL
            with contextlib.suppress(OSError):
                self._inhibitor = subprocess.Popen(
                    command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet
                )
        elif self._inhibitor:
            with self._inhibitor as process:
                process.terminate()
            self._inhibitor = None

    def close(self) -> None:
        self.set(False)


@functools.cache
def _inhibiting_command() -> tuple[str, ...] | None:
    is_gnome = "GNOME" in os.environ.get("XDG_CURRENT_DESKTOP", "")
    commands = (_GNOME, *_OTHERS) if is_gnome else _OTHERS
    return next((each for each in commands if shutil.which(each[0])), None)
