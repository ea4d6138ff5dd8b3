"""Runs `hdrplay export` as a process of its own, so that it cannot hold up the window."""

import os
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path

from ...base.errors import log

# With this set, a command prints "done total" for each step, in place of its progress bar.
PROGRESS_VARIABLE = "HDRPLAY_PROGRESS_LINES"


class BackgroundExport:
    def __init__(self, words: Sequence[str], out: Path, wake: Callable[[], None]) -> None:
        """`words` follow `hdrplay` on a command line."""
        self.out, self.fraction = out, 0.0
        self._is_cancelled = False
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "hdrplay", *words],
            env=os.environ | {PROGRESS_VARIABLE: "1"},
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
        said = ["it ended with no message"]
        with self._process:
            for line in self._process.stdout or ():
                done, _, total = line.strip().partition(" ")
                if done.isdecimal() and total.isdecimal():
                    self.fraction = int(done) / int(total)
                    wake()
                else:
                    said.append(line.strip().removeprefix("hdrplay: "))
        if not self._process.returncode:
            for notice in said[1:-1]:  # The last says what was written.
                log.warning("%s", notice)
            log.info("exported %s", self.out)
        elif self._is_cancelled:
            log.info("the export was cancelled")
        else:
            log.warning("the export failed: %s", said[-1])
