"""Runs a program as a benchmark needs it: on a virtual screen, and with nothing cached."""

import contextlib
import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float  # of wall time
    megabytes: float  # resident, at the peak


def cost(command: list[str], display: str = "") -> Cost:
    """With default settings, and no statistics kept from an earlier run."""
    with tempfile.TemporaryDirectory() as empty, tempfile.TemporaryFile("w+") as said:
        private = {"HDRPLAY_CACHE_DIR": empty, "HDRPLAY_CONFIG_DIR": empty, "DISPLAY": display}
        streams = {"stdin": subprocess.DEVNULL, "stdout": said, "stderr": said}
        started = time.perf_counter()
        process = subprocess.Popen(command, env=os.environ | private, cwd=empty, **streams)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        if process.returncode:
            said.seek(0)
            sys.exit(f"{shlex.join(command)} failed: {said.read()}")
        return Cost(time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e6)


@contextlib.contextmanager
def virtual_screen() -> Iterator[str]:
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1920x1080x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        assert server.stdout
        try:
            yield f":{server.stdout.readline().decode().strip()}"
        finally:
            server.terminate()
