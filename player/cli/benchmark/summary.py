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
    from_disk.sort(key=lambda each: (each.width * each.height, each.fps))
    lines = []
    for kind in dict.fromkeys(each.format for each in results if each.source == "disk"):
        best = {each.size: each for each in from_disk if each.format == kind}
        lines.append(f"{kind}: {_verdict(list(best.values()), fps)}")
    return "\n".join(lines)


def _verdict(by_size: Sequence[Result], fps: float) -> str:
    kept_up = list(itertools.takewhile(lambda each: each.fps >= fps, by_size))
    # What matters is the stage that stops the next size.
    limited = by_size[min(len(kept_up), len(by_size) - 1)]
    limit, rate = f"limited by {limited.limiting_stage}", f"{limited.fps:.1f}"
    if not kept_up:
        return f"only {rate} of {fps:.4g} fps at {_place(limited)}, {limit}"
    reach = f"real time at {fps:.4g} fps up to {_place(kept_up[-1])}"
    if limited is kept_up[-1]:
        return f"{reach}, the largest size tried; {limit}"
    return f"{reach}; {rate} fps at {_place(limited)}, {limit}"


def _place(result: Result) -> str:
    return f"{result.width}×{result.height} on {result.backend}"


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
