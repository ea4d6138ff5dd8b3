"""The flicker benchmark's clips: events applied to a still, and a score for each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from PIL import Image

from hdrplay.base.arrays import Floats, Size

LENGTH = 96
EVENT = LENGTH // 2  # the frame on which something happens
BRIGHT = 200  # a lamp or a logo, against an average of 1
DULL = 16

Region = tuple[slice, slice]
# Tone maps frames, and returns the mean 8-bit value of a region in each.
Player = Callable[[Sequence[Floats], Region], Floats]


@dataclass(frozen=True)
class Stills:
    """Small images made from two stills, each scaled to a log-average of 1."""

    image: Floats
    dull: Floats  # the same with no highlight above DULL, so that a bright thing sets the peak
    other: Floats
    wide: Floats  # the first image at twice the width, to pan across

    @classmethod
    def of(cls, still: Floats, other: Floats, size: Size) -> "Stills":
        width, height = size
        image = _fitted(still, size)
        dull = image * (DULL / np.maximum(_luminance(image), DULL))[..., None]
        return cls(image, dull, _fitted(other, size), _fitted(still, (2 * width, height)))


def blinking_lamp(stills: Stills, play: Player) -> float:
    lit = _with_square(stills.dull, 0.06)
    frames = [lit if index // 6 % 2 else stills.dull for index in range(LENGTH)]
    return _largest_step(play(frames, _patch(stills.image)))


def flash(stills: Stills, play: Player) -> float:
    flashed = stills.image.copy()
    flashed[:, : round(0.6 * flashed.shape[1])] *= 12
    frames = [flashed if index - EVENT in (0, 1) else stills.image for index in range(LENGTH)]
    return _largest_step(play(frames, _patch(stills.image)))


def logo(stills: Stills, play: Player) -> float:
    return _largest_step(_under_logo(stills, play))


def logo_in_all(stills: Stills, play: Player) -> float:
    return float(np.ptp(_under_logo(stills, play)))


def hard_cut(stills: Stills, play: Player) -> float:
    return _unsettled_frames(stills.image / 16, stills.other, play)


def level_cut(stills: Stills, play: Player) -> float:
    return _unsettled_frames(stills.image, stills.other, play)


def fade(stills: Stills, play: Player) -> float:
    """The percentage of the patch's value that is left when the light is down to a sixteenth."""
    gains = np.interp(np.arange(LENGTH), (36, 84), (1, 0)).astype(np.float32)
    values = play([stills.image * gain for gain in gains], _patch(stills.image))
    return float(100 * values[81] / values[0])


def pan_into_sun(stills: Stills, play: Player) -> float:
    """The brightest thing in the still comes into view. The patch is a grey card that stays."""
    height, width, _ = stills.image.shape
    sun = int(_luminance(stills.wide).max(axis=0).argmax())
    card = (slice(height - height // 8, height), slice(0, width // 8))
    frames = []
    for left in np.linspace(sun - 1.4 * width, sun - 0.6 * width, LENGTH).round().astype(int):
        frames.append(stills.wide.take(range(left, left + width), axis=1, mode="wrap"))
        frames[-1][card] = 1
    return _largest_step(play(frames, card))


# Less is better in each. The titles are the rows of the benchmark's table.
TRIALS: dict[str, Callable[[Stills, Player], float]] = {
    "Blinking lamp, largest step": blinking_lamp,
    "Flash, largest step": flash,
    "Logo, largest step": logo,
    "Logo, change in all": logo_in_all,
    "Pan into the sun, largest step": pan_into_sun,
    "Hard cut, unsettled frames": hard_cut,
    "Cut at equal average, unsettled frames": level_cut,
    "Fade, % left at 1/16 of the light": fade,
}


def _under_logo(stills: Stills, play: Player) -> Floats:
    frames = [stills.dull] * EVENT + [_with_square(stills.dull, 0.005)] * (LENGTH - EVENT)
    return play(frames, _patch(stills.image))


def _unsettled_frames(first: Floats, second: Floats, play: Player) -> float:
    """Frames on either side of a cut that are over one code from their shot played alone."""
    patch = _patch(second)
    shots = [first] * EVENT, [second] * (LENGTH - EVENT)
    alone = np.concatenate([play(shot, patch) for shot in shots])
    return float(np.sum(np.abs(play([*shots[0], *shots[1]], patch) - alone) > 1))


def _largest_step(values: Floats) -> float:
    return float(np.abs(np.diff(values)).max())


def _with_square(image: Floats, area: float) -> Floats:
    """A bright square near the top left, covering that fraction of the image."""
    height, width, _ = image.shape
    side, margin = round((area * width * height) ** 0.5), height // 10
    changed = image.copy()
    changed[margin : margin + side, margin : margin + side] = BRIGHT
    return changed


def _patch(image: Floats) -> Region:
    """The block nearest to a midtone in the right third, where nothing happens."""
    height, width, _ = image.shape
    rows, columns = height // 6, width // 9
    blocks = [
        (slice(row * rows, (row + 1) * rows), slice(column * columns, (column + 1) * columns))
        for row in range(6)
        for column in range(6, 9)
    ]
    stops = np.abs(np.log2(np.maximum(_luminance(image), 1e-6)))
    return min(blocks, key=lambda block: float(stops[block].mean()))


def _fitted(still: Floats, size: Size) -> Floats:
    planes = (Image.fromarray(plane) for plane in np.maximum(still, 0).transpose(2, 0, 1))
    image = np.dstack([np.asarray(plane.resize(size, Image.Resampling.BOX)) for plane in planes])
    luminance = _luminance(image)
    scaled: Floats = image / np.exp(np.log(luminance[luminance > 0]).mean())
    return scaled


def _luminance(image: Floats) -> Floats:
    luminance: Floats = image @ np.array([0.2126, 0.7152, 0.0722], np.float32)
    return luminance
