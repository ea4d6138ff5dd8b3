"""The scales that lie over the traces."""

import math

import numpy as np

from ....base.rectangle import Rectangle
from ....colour import eotfs
from ....colour.display import DisplayTarget
from ....playback.view.traces import CHROMA_REACH, ycbcr_matrix
from ...toolkit import theme
from ...toolkit.kit import Kit

LABEL_WIDTH = 34  # to the left of the waveform
_PQ_LEVELS = {"0": 0, "1": 1, "10": 10, "100": 100, "1k": 1000, "10k": 10_000}  # cd/m²
_HLG_WHITE = 0.75  # the signal of reference white
_BARS = {
    "R": (1, 0, 0), "Yl": (1, 1, 0), "G": (0, 1, 0),
    "Cy": (0, 1, 1), "B": (0, 0, 1), "Mg": (1, 0, 1),
}  # fmt: skip
_SKIN_ANGLE = math.radians(123)  # from the Cb axis
_LINE = theme.grey(1, 0.2)
_WHITE_LINE = theme.rgb(1.0, 0.74, 0.35, 0.5)


def waveform_heading(target: DisplayTarget) -> str:
    return {"hdr10": "PQ luma, cd/m²", "hlg": "HLG luma, %"}.get(target.name, "luma, %")


def draw_waveform(kit: Kit, plot: Rectangle[float], target: DisplayTarget) -> None:
    """An HDR signal's reference white has a line of its own."""
    if target.name == "hdr10":
        levels = {label: _pq(nits) for label, nits in _PQ_LEVELS.items()}
        white = _pq(eotfs.REFERENCE_WHITE)
    else:
        step = 10 if plot.height >= 10 * theme.LINE else 25
        levels, white = {str(each): each / 100 for each in range(0, 101, step)}, _HLG_WHITE

    def rule(signal: float, colour: int) -> float:
        y = round(plot.bottom - 1 - signal * (plot.height - 1))
        kit.fill(plot._replace(top=y, bottom=y + 1), colour)
        return y

    for label, signal in levels.items():
        y = rule(signal, _LINE)
        beside = Rectangle(plot.left - LABEL_WIDTH, y - 8, plot.left - 5, y + 8)
        kit.text(label, beside, theme.DIM, align=1)
    if target.is_hdr:
        rule(white, _WHITE_LINE)


def draw_vectorscope(kit: Kit, plot: Rectangle[float], target: DisplayTarget) -> None:
    """Boxes for 75% colour bars, rings for 100%, and the line that skin lies along."""
    canvas, radius = kit.canvas, (plot.width - 1) / 2
    x, y = (plot.left + plot.right) / 2, (plot.top + plot.bottom) / 2
    canvas.add_circle((x, y), radius, _LINE)
    canvas.add_line((x - radius, y), (x + radius, y), theme.HOVER)
    canvas.add_line((x, y - radius), (x, y + radius), theme.HOVER)
    skin = x + radius * math.cos(_SKIN_ANGLE), y - radius * math.sin(_SKIN_ANGLE)
    canvas.add_line((x, y), skin, _WHITE_LINE)
    to_chroma = ycbcr_matrix(target)[1:] * (radius / CHROMA_REACH)
    for name, rgb in _BARS.items():
        right, up = (to_chroma @ rgb).tolist()
        canvas.add_circle((x + right, y - up), 3, theme.CUT)
        u, v = x + 0.75 * right, y - 0.75 * up
        canvas.add_rect((u - 5, v - 5), (u + 5, v + 5), theme.CUT)
        # The label stands beside its box, off the line along which its colour fades to grey.
        aside = 17 / math.hypot(right, up)
        u, v = u + up * aside, v + right * aside
        kit.text(name, Rectangle(u - 14, v - 8, u + 14, v + 8), theme.DIM, align=0.5)


def _pq(nits: float) -> float:
    return float(eotfs.nits_to_pq(np.array(nits, np.float64)))
