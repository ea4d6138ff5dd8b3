"""Describes the machine that a benchmark ran on."""

import contextlib
import os
import platform
from collections.abc import Sequence
from pathlib import Path

from ...base.version import VERSION
from ...renderers.interface import Renderer


def describe(renderers: Sequence[Renderer] = ()) -> dict[str, object]:
    return {
        "cpu": processor(),
        "cores": os.cpu_count(),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        "hdrplay": VERSION,
        "renderers": {renderer.backend: renderer.device for renderer in renderers},
    }


def processor() -> str:
    with contextlib.suppress(OSError):  # On Linux, `platform` knows only the architecture.
        for line in Path("/proc/cpuinfo").read_text(errors="replace").splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
