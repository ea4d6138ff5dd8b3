"""The measures by name, and those that one picture and its source give."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..colour.gamuts import LUMINANCE_WEIGHTS
from ..model.bars import Bars
from .graded import graded
from .tmqi import tmqi

Figures = dict[str, float | None]  # by the measure's name


class Measure(NamedTuple):
    name: str  # its field in a row
    title: str  # in a table for people
    form: str  # its format there


MEASURES = (
    Measure("tmqi", "TMQI", ".3f"),
    Measure("fidelity", "fidelity", ".3f"),
    Measure("naturalness", "natural", ".3f"),
    Measure("clipped", "clipped", ".1%"),
    Measure("flat_highlights", "flat", ".0%"),
    Measure("hue_turn", "hue", ".1f"),
    Measure("midtone_shift", "mids", ".1f"),
    Measure("colour_kept", "colour", ".0%"),
    Measure("contrast_kept", "contrast", ".0%"),
    Measure("flicker", "flicker", ".2f"),
    Measure("sampling_error", "error", ".2f"),
    Measure("speed_up", "speed-up", ".1f"),
    Measure("fps", "fps", ".1f"),
)


def of_picture(light: Floats, picture: Floats, nits: float | None = None) -> Figures:
    """`light` is finite linear Rec.709, and `picture` is rounded to 8 bits from 0 to 1.

    Only a graded source has `nits`, the cd/m² of its value 1.0.
    """
    codes = np.rint(255 * picture)
    index = tmqi(np.maximum(light @ LUMINANCE_WEIGHTS, 0), codes @ LUMINANCE_WEIGHTS)
    figures: Figures = {
        "tmqi": index.quality,
        "fidelity": index.fidelity,
        "naturalness": index.naturalness,
        "clipped": float((codes == 255).any(axis=-1).mean()),
    }
    return figures if nits is None else figures | graded(light * nits, codes / 255)._asdict()


def between_bars(pixels: Floats, bars: Bars) -> Floats:
    """Black bars are no part of the picture, and would change every measure."""
    height, width = pixels.shape[:2]
    return pixels[bars.between((width, height))]


def means(every: list[Figures]) -> Figures:
    """Of each measure, over the figures that have it."""
    found: Figures = {}
    for name, *_ in MEASURES:
        values = [value for each in every if (value := each.get(name)) is not None]
        found[name] = sum(values) / len(values) if values else None
    return found
