"""The benchmark's plain answer: what machine this is, and up to what size it keeps up."""

import contextlib
import itertools
import os
import platform
from collections.abc import Sequence
from pathlib import Path

from ...base.version import VERSION
from ...renderers.interface import Renderer
from .cases import Result


def real_time(results: Sequence[Result], fps: float) -> str:
    """From disk, on the better back end, for each format and the look that it was read with."""
    from_disk = [each for each in results if each.source == "disk"]
    lines = []
    for kind in dict.fromkeys(each.format for each in from_disk):
        best: dict[tuple[int, int], float] = {}
        for each in sorted(from_disk, key=lambda each: each.width * each.height):
            if each.format == kind:
                size = each.width, each.height
                best[size] = max(best.get(size, 0), each.fps)
        kept_up = list(itertools.takewhile(lambda pair: pair[1] >= fps, best.items()))
        (width, height), rate = kept_up[-1] if kept_up else next(iter(best.items()))
        if kept_up:
            limit = ", the largest size tried" if len(kept_up) == len(best) else ""
            lines.append(f"{kind}: real time at {fps:.4g} fps up to {width}×{height}{limit}")
        else:
            lines.append(f"{kind}: only {rate:.0f} of {fps:.4g} fps at {width}×{height}")
    return "\n".join(lines)


def machine(renderers: Sequence[Renderer] = ()) -> dict[str, object]:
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
