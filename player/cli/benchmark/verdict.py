"""The benchmark's plain answer: up to what size this machine keeps up."""

import itertools
from collections.abc import Sequence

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
