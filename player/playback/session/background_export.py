"""Runs `hdrplay export` as a process of its own, so that it cannot hold up the window."""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ...base import addresses, notices
from ...base.notices import JSON_LINES_VARIABLE, Kind, Notice


class BackgroundExport:
    def __init__(self, words: Sequence[str], out: Path, wake: Callable[[], None]) -> None:
        """`words` follow `hdrplay` on a command line."""
        self.out, self.fraction = out, 0.0
        self._is_cancelled = False
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "hdrplay", *words],
            env=os.environ | addresses.for_child() | {JSON_LINES_VARIABLE: "1"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )
        self._reader = threading.Thread(target=self._read, args=[wake], name="hdrplay-export")
        self._reader.start()

    @property
    def is_running(self) -> bool:
        return self._reader.is_alive()

    def cancel(self) -> None:
        self._is_cancelled = True
        self._process.terminate()

    def wait(self) -> None:
        self._reader.join()

    def _read(self, wake: Callable[[], None]) -> None:
        failure = "it ended with no message"
        with self._process:
            for line in self._process.stdout or ():
                match _parsed(line):
                    case {"done": fraction}:
                        self.fraction = fraction
                        wake()
                    case {"kind": Kind.INFO}:
                        pass
                    case {"kind": kind, "text": text, "source": source, "frame": frame} if (
                        kind != Kind.ERROR
                    ):
                        # Its ignored settings are the window's, and no program's mistake.
                        notices.post(Notice(Kind.WARNING, text, source, frame))
                    case {"text": text}:
                        failure = text
        if not self._process.returncode:
            notices.inform(f"exported {self.out}")
        elif self._is_cancelled:
            notices.inform("the export was cancelled")
        else:
            notices.warn(f"the export failed: {failure}")


def _parsed(line: str) -> Any:
    try:
        return json.loads(line)
    except ValueError:  # a crash's last words
        return {"text": line.strip()}
