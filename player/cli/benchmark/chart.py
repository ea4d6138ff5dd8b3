"""The chart of `hdrplay bench --plot`: frame rate against size, a panel for each back end."""

import itertools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...base.text import escaped
from .cases import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Safe for colour-blind readers, and the same in every chart.
_COLOURS = {
    "drago": "#0072b2", "reinhard": "#d55e00", "pattanaik": "#009e73", "natural": "#e69f00",
    "cinema": "#cc79a7", "slow_curve": "#56b4e9", "biswas": "#882255",
}  # fmt: skip
_OTHER_COLOUR = "black"  # A run has at most one other operator: the user's, or the source's.
_MARKERS = "osD^v<>PX*pdh"
_DISK_LINES = "--", "-."


def draw(results: Sequence[Result], devices: Mapping[str, str], fps: float) -> "Figure":
    """`devices` names each back end's renderer, and `fps` is real time."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator, NullLocator

    figure = Figure(figsize=(2 + 6 * len(devices), 6), layout="constrained")
    panels = figure.subplots(1, len(devices), sharey=True, squeeze=False)[0]
    styles = _styles(results)
    sizes = sorted({(each.width, each.height) for each in results}, key=lambda s: s[0] * s[1])
    lines = {}
    for panel, (backend, device) in zip(panels, devices.items(), strict=True):
        for label, style in styles.items():
            own = [each for each in results if each.backend == backend and _label(each) == label]
            if points := sorted((sizes.index((each.width, each.height)), each.fps) for each in own):
                (lines[label],) = panel.plot(*zip(*points, strict=True), label=label, **style)
        real_time = panel.axhline(fps, color="grey", linestyle=":", label=f"{fps:.4g} fps")
        panel.set_title(f"{backend}: {device}", parse_math=False)
        panel.set_xticks(range(len(sizes)), [f"{width}×{height}" for width, height in sizes])
        panel.set_yscale("log")
        panel.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        panel.yaxis.set_major_formatter("{x:g}")
        panel.yaxis.set_minor_locator(NullLocator())
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("frames a second")
    handles = [*(lines[label] for label in styles), real_time]
    labels = [str(each.get_label()) for each in handles]
    figure.legend(
        handles, labels, loc="outside lower center", ncols=1 + len(devices), handlelength=4
    )
    return figure


def _styles(results: Sequence[Result]) -> dict[str, dict[str, Any]]:
    """By label, each operator's together. Each has its own marker, so that grey print reads too."""
    operators = list(dict.fromkeys(each.operator for each in results))
    ordered = sorted(
        results, key=lambda each: (operators.index(each.operator), each.source == "disk")
    )
    formats = dict.fromkeys(each.format for each in results if each.source == "disk")
    disk_lines = dict(zip(formats, itertools.cycle(_DISK_LINES)))
    cases = {_label(each): each for each in ordered}
    return {
        label: {
            "color": _COLOURS.get(case.operator, _OTHER_COLOUR),
            "marker": marker,
            "markersize": 8,
            "linestyle": disk_lines[case.format] if case.source == "disk" else "-",
            "fillstyle": "none" if case.source == "disk" else "full",
        }
        for (label, case), marker in zip(cases.items(), itertools.cycle(_MARKERS))
    }


def _label(result: Result) -> str:
    operator = escaped(Path(result.operator).name).replace("$", r"\$")
    return f"{operator} ({result.path}), {result.format} from {result.source}"
