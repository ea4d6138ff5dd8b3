"""The chart of `hdrplay bench --plot`: frame rate against size, a panel for each back end."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ...base.text import escaped
from .cases import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_REAL_TIME = 24  # frames a second
_MARKERS = "osD^v<>PX*"


def draw(results: Sequence[Result], devices: Mapping[str, str]) -> "Figure":
    """`devices` names each back end's renderer."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator, NullLocator

    figure = Figure(figsize=(2 + 5 * len(devices), 6), layout="constrained")
    panels = figure.subplots(1, len(devices), sharey=True, squeeze=False)[0]
    labels = list(dict.fromkeys(map(_label, results)))
    sizes = sorted({(each.width, each.height) for each in results}, key=lambda s: s[0] * s[1])
    lines = {}
    for panel, (backend, device) in zip(panels, devices.items(), strict=True):
        for number, label in enumerate(labels):
            own = [each for each in results if each.backend == backend and _label(each) == label]
            if points := sorted((sizes.index((each.width, each.height)), each.fps) for each in own):
                line = "--" if own[0].source == "disk" else "-"
                style = _MARKERS[number % len(_MARKERS)] + line
                (lines[label],) = panel.plot(*zip(*points, strict=True), style, color=f"C{number}")
        lines[f"{_REAL_TIME} fps"] = panel.axhline(_REAL_TIME, color="grey", linestyle=":")
        panel.set_title(f"{backend}: {device}", parse_math=False)
        panel.set_xticks(range(len(sizes)), [f"{width}×{height}" for width, height in sizes])
        panel.set_yscale("log")
        panel.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        panel.yaxis.set_major_formatter("{x:g}")
        panel.yaxis.set_minor_locator(NullLocator())
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("frames a second")
    figure.legend(lines.values(), lines.keys(), loc="outside lower center", ncols=1 + len(devices))
    return figure


def _label(result: Result) -> str:
    operator = escaped(Path(result.operator).name).replace("$", r"\$")
    return f"{operator} by {result.path}, {result.format} from {result.source}"
