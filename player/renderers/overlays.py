"""RGBA images that are laid on after tone mapping, such as burn-ins."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array, Bytes


@dataclass(frozen=True, eq=False)
class Overlay:
    """It is blended in the target's code values, pixel for pixel, and may overhang."""

    pixels: Bytes  # (H, W, 4) sRGB codes with premultiplied alpha, top row first; never modified
    left: int
    top: int

    def __eq__(self, other: object) -> bool:
        """By the identity of the pixels, which is quick, and enough to skip a redraw."""
        if not isinstance(other, Overlay):
            return NotImplemented
        return self.pixels is other.pixels and (self.left, self.top) == (other.left, other.top)


def lay_on(image: Array, overlays: Iterable[Overlay]) -> None:
    """Blend them, in order, into (H, W, 3) display values of any depth."""
    is_float = image.dtype.kind == "f"
    white = 1 if is_float else np.iinfo(image.dtype).max
    for overlay in overlays:
        source = overlay.pixels[max(-overlay.top, 0) :, max(-overlay.left, 0) :]
        under = image[max(overlay.top, 0) :, max(overlay.left, 0) :]
        height, width = map(min, source.shape[:2], under.shape[:2])
        rgba, under = source[:height, :width] / np.float32(255), under[:height, :width]
        mixed = np.minimum(rgba[..., :3] * white + under * (1 - rgba[..., 3:]), white)
        under[...] = mixed if is_float else np.rint(mixed)
