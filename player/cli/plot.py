"""The chart of `hdrplay info --plot`: a clip's light, and how adaptation follows it."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..base import files
from ..base.arrays import Floats
from ..base.errors import Error, UsageError
from ..base.text import escaped

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")

# Safe for colour-blind readers.
_BLUE, _ORANGE, _GREEN, _PINK, _GREY = "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#999999"


@dataclass(frozen=True)
class FrameRow:
    """One frame. A black or damaged one has no statistics."""

    frame: int  # the source's own number
    log_average: float | None = None
    minimum: float | None = None
    peak: float | None = None
    adapted: float | None = None  # the scene's average
    window: int | None = None  # frames in the adaptation window
    key: float | None = None  # None under an operator that has no key
    own_key: float | None = None  # what the key would be with no adaptation
    cut: bool = False  # It starts a shot.


def check(path: Path, *, overwrite: bool) -> None:
    """Raise now if the chart could not be written, before a whole clip is metered for it."""
    if path.suffix.lower() not in SUFFIXES:
        raise UsageError(
            f"{path}: a plot cannot be saved in that format; use {', '.join(SUFFIXES)}"
        )
    files.refuse_existing(path, overwrite=overwrite)
    files.refuse_unwritable(path)
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise Error(
            f"{path}: a plot needs matplotlib; install it with: pip install matplotlib"
        ) from error


def save(figure: "Figure", path: Path, *, overwrite: bool) -> None:
    with files.writing(path, overwrite=overwrite) as temporary, warnings.catch_warnings():
        # A name in a script that the font lacks shows as boxes.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")
        figure.savefig(temporary, format=path.suffix[1:].lower(), dpi=120)


def draw(title: str, method: str, rows: Sequence[FrameRow]) -> "Figure":
    """Light above, then the window's length, then the key if there is one."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    heights = [3, 1, 1.5] if any(row.key is not None for row in rows) else [3, 1]
    figure = Figure(figsize=(10, 1 + 1.2 * sum(heights)), layout="constrained")
    panels = figure.subplots(len(heights), sharex=True, height_ratios=heights)
    light, window, *key = panels

    _line(light, rows, "peak", _ORANGE)
    _line(light, rows, "log_average", _GREEN)
    _line(light, rows, "adapted", _BLUE, width=2.2)
    _line(light, rows, "minimum", _GREY)
    if any(row.log_average for row in rows):
        light.set_yscale("log")
    light.set_ylabel("luminance")
    _line(window, rows, "window", _BLUE)
    window.set_ylabel("window, frames")
    window.set_ylim(0, 1.15 * max((row.window or 1 for row in rows), default=1))
    window.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    for panel in key:
        _line(panel, rows, "own_key", _GREEN, label="each frame's own")
        _line(panel, rows, "key", _BLUE, width=2.2, label="filtered")
        panel.legend(loc="upper right", ncols=2)
        panel.set_ylabel("key")
        highest = max(max(row.key or 0, row.own_key or 0) for row in rows)
        panel.set_ylim(0, 1.4 * highest)  # with room for the legend

    for panel in panels:
        _mark_cuts(panel, rows)
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    panels[-1].set_xlabel("frame")
    panels[-1].xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    panels[-1].ticklabel_format(axis="x", style="plain", useOffset=False)
    figure.suptitle(escaped(title), parse_math=False)
    light.set_title(escaped(method), fontsize="medium", parse_math=False)
    figure.legend(*light.get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure


def _line(
    panel: "Axes",
    rows: Sequence[FrameRow],
    field: str,
    colour: str,
    width: float = 1.2,
    label: str = "",
) -> None:
    label = label or field.replace("_", "-")
    values: Floats = np.array([getattr(row, field) or np.nan for row in rows], float)
    # A frame between two gaps makes no line, so it gets a dot.
    gaps = np.pad(np.isnan(values), 1, constant_values=True)
    alone = ~gaps[1:-1] & gaps[:-2] & gaps[2:]
    panel.plot(
        [row.frame for row in rows], values, color=colour, label=label, linewidth=width,
        marker="o" if alone.any() else "", markersize=2.5 * width, markevery=alone.tolist(),
        zorder=3 - width / 10,  # A thin line stays visible where it runs along a thick one.
    )  # fmt: skip


def _mark_cuts(panel: "Axes", rows: Sequence[FrameRow]) -> None:
    if cuts := [row.frame - 0.5 for row in rows if row.cut]:
        full_height = panel.get_xaxis_transform()
        panel.vlines(cuts, 0, 1, color=_PINK, linestyle="--", label="cut", transform=full_height)
