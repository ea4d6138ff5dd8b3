"""Runs a program as a benchmark needs it: on a virtual screen, and with nothing cached."""

import contextlib
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from typing import NamedTuple

# Linux starts a child's peak memory at its parent's, so the parent has to be small.
_LAUNCHER = """
import resource, subprocess, sys, time
started = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=sys.stderr)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - started, used.ru_utime + used.ru_stime, used.ru_maxrss * 1024 / 1e6)
sys.exit(status)
"""


class Cost(NamedTuple):
    seconds: float  # of wall time
    processor_seconds: float  # of all threads
    megabytes: float  # resident, at the peak


def cost(command: list[str], display: str = "") -> Cost:
    """With default settings, and no statistics kept from an earlier run."""
    with tempfile.TemporaryDirectory() as empty:
        private = {"HDRPLAY_CACHE_DIR": empty, "HDRPLAY_CONFIG_DIR": empty, "DISPLAY": display}
        done = subprocess.run(
            [sys.executable, "-c", _LAUNCHER, *command],
            env=os.environ | private,
            cwd=empty,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
    if done.returncode:
        sys.exit(f"{shlex.join(command)} failed: {done.stderr}")
    return Cost(*map(float, done.stdout.split()))


@contextlib.contextmanager
def virtual_screen() -> Iterator[str]:
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1920x1080x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        assert server.stdout
        try:
            yield f":{server.stdout.readline().decode().strip()}"
        finally:
            server.terminate()
