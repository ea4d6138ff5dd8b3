"""The flicker benchmark's clips: things that happen to a still, and a figure for each."""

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
# Tone maps frames, and gives the mean 8-bit value of a region in each.
Player = Callable[[Sequence[Floats], Region], Floats]


@dataclass(frozen=True)
class Stage:
    """Small pictures made from two stills, each scaled to a log-average of 1."""

    picture: Floats
    dull: Floats  # the same with no highlight above DULL, so that a bright thing sets the peak
    other: Floats
    wide: Floats  # the first picture at twice the width, to pan across

    @classmethod
    def of(cls, still: Floats, other: Floats, size: Size) -> "Stage":
        width, height = size
        picture = _fitted(still, size)
        dull = picture * (DULL / np.maximum(_luminance(picture), DULL))[..., None]
        return cls(picture, dull, _fitted(other, size), _fitted(still, (2 * width, height)))


def blinking_lamp(stage: Stage, play: Player) -> float:
    lit = _with_square(stage.dull, 0.06)
    frames = [lit if index // 6 % 2 else stage.dull for index in range(LENGTH)]
    return _largest_step(play(frames, _patch(stage.picture)))


def flash(stage: Stage, play: Player) -> float:
    flashed = stage.picture.copy()
    flashed[:, : round(0.6 * flashed.shape[1])] *= 12
    frames = [flashed if index - EVENT in (0, 1) else stage.picture for index in range(LENGTH)]
    return _largest_step(play(frames, _patch(stage.picture)))


def logo(stage: Stage, play: Player) -> float:
    return _largest_step(_under_logo(stage, play))


def logo_in_all(stage: Stage, play: Player) -> float:
    return float(np.ptp(_under_logo(stage, play)))


def hard_cut(stage: Stage, play: Player) -> float:
    return _unsettled_frames(stage.picture / 16, stage.other, play)


def level_cut(stage: Stage, play: Player) -> float:
    return _unsettled_frames(stage.picture, stage.other, play)


def fade(stage: Stage, play: Player) -> float:
    """The percentage of the patch's value that is left when the light is down to a sixteenth."""
    gains = np.interp(np.arange(LENGTH), (36, 84), (1, 0)).astype(np.float32)
    values = play([stage.picture * gain for gain in gains], _patch(stage.prepared))
    return float(100 * values[81] / values[0])


def pan_into_sun(stage: Stage, play: Player) -> float:
    """The brightest thing in the still comes into view. The patch is a grey card that stays."""
    height, width, _ = stage.picture.shape
    sun = int(_luminance(stage.wide).max(axis=0).argmax())
    card = (slice(height - height // 8, height), slice(0, width // 8))
    frames = []
    for left in np.linspace(sun - 1.4 * width, sun - 0.6 * width, LENGTH).round().astype(int):
        frames.append(stage.wide.take(range(left, left + width), axis=1, mode="wrap"))
        frames[-1][card] = 1
    return _largest_step(play(frames, card))


# Less is better in each. The titles are the rows of the benchmark's table.
TRIALS: dict[str, Callable[[Stage, Player], float]] = {
    "Blinking lamp, largest step": blinking_lamp,
    "Flash, largest step": flash,
    "Logo, largest step": logo,
    "Logo, change in all": logo_in_all,
    "Pan into the sun, largest step": pan_into_sun,
    "Hard cut, unsettled frames": hard_cut,
    "Cut at equal average, unsettled frames": level_cut,
    "Fade, % left at 1/16 of the light": fade,
}


def _under_logo(stage: Stage, play: Player) -> Floats:
    frames = [stage.dull] * EVENT + [_with_square(stage.dull, 0.005)] * (LENGTH - EVENT)
    return play(frames, _patch(stage.picture))


def _unsettled_frames(first: Floats, second: Floats, play: Player) -> float:
    """Frames on either side of a cut that are over one code from their shot played alone."""
    patch = _patch(second)
    shots = [first] * EVENT, [second] * (LENGTH - EVENT)
    alone = np.concatenate([play(shot, patch) for shot in shots])
    return float(np.sum(np.abs(play([*shots[0], *shots[1]], patch) - alone) > 1))


def _largest_step(values: Floats) -> float:
    return float(np.abs(np.diff(values)).max())


def _with_square(picture: Floats, area: float) -> Floats:
    """A bright square near the top left, covering that fraction of the picture."""
    height, width, _ = picture.shape
    side, margin = round((area * width * height) ** 0.5), height // 10
    changed = picture.copy()
    changed[margin : margin + side, margin : margin + side] = BRIGHT
    return changed


def _patch(picture: Floats) -> Region:
    """The block nearest to a midtone in the right third, where nothing happens."""
    height, width, _ = picture.shape
    rows, columns = height // 6, width // 9
    blocks = [
        (slice(row * rows, (row + 1) * rows), slice(column * columns, (column + 1) * columns))
        for row in range(6)
        for column in range(6, 9)
    ]
    stops = np.abs(np.log2(np.maximum(_luminance(picture), 1e-6)))
    return min(blocks, key=lambda block: float(stops[block].mean()))


def _fitted(still: Floats, size: Size) -> Floats:
    planes = (Image.fromarray(plane) for plane in np.maximum(still, 0).transpose(2, 0, 1))
    picture = np.dstack([np.asarray(plane.resize(size, Image.Resampling.BOX)) for plane in planes])
    luminance = _luminance(picture)
    scaled: Floats = picture / np.exp(np.log(luminance[luminance > 0]).mean())
    return scaled


def _luminance(picture: Floats) -> Floats:
    luminance: Floats = picture @ np.array([0.2126, 0.7152, 0.0722], np.float32)
    return luminance
