"""RGBA images that are laid on after tone mapping, such as burn-ins."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Array, Bytes
from ..base.rectangle import Rectangle
from ..colour import eotfs, gamuts
from ..colour.display import DisplayTarget
from ..colour.inverse_eotfs import SRGB

_BLACK = np.array([0, 0, 0, 255], np.uint8)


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

    @property
    def is_black(self) -> bool:
        """Whether `black` made it. It then needs no blending, and no texture."""
        return self.pixels.base is _BLACK


def black(area: Rectangle[int]) -> Overlay:
    """Opaque, and the same for every target."""
    return Overlay(_black_pixels(area.height, area.width), area.left, area.top)


@functools.lru_cache(maxsize=16)
def _black_pixels(height: int, width: int) -> Bytes:
    return np.broadcast_to(_BLACK, (height, width, 4))


def for_target(overlay: Overlay, target: DisplayTarget) -> Overlay:
    """In the target's own codes. On an HDR display its white is reference white, not the peak."""
    if target.primaries == "rec709":
        return overlay
    rgba = overlay.pixels / np.float32(255)
    cover = np.maximum(rgba[..., 3:], 1 / 255)
    light = eotfs.to_linear(rgba[..., :3] / cover, "srgb") @ gamuts.from_rec709(target.primaries).T
    codes = (target.transfer or SRGB)(np.maximum(light, 0) / target.ceiling) * cover
    pixels = np.dstack([np.rint(codes * 255).astype(np.uint8), overlay.pixels[..., 3]])
    return replace(overlay, pixels=pixels)


def lay_on(image: Array, overlays: Iterable[Overlay]) -> None:
    """Blend them, in order, into (H, W, 3) display values of any depth."""
    is_float = image.dtype.kind == "f"
    white = 1 if is_float else np.iinfo(image.dtype).max
    for overlay in overlays:
        source = overlay.pixels[max(-overlay.top, 0) :, max(-overlay.left, 0) :]
        under = image[max(overlay.top, 0) :, max(overlay.left, 0) :]
        height, width = map(min, source.shape[:2], under.shape[:2])
        if overlay.is_black:
            under[:height, :width] = 0
            continue
        rgba, under = source[:height, :width] / np.float32(255), under[:height, :width]
        mixed = np.minimum(rgba[..., :3] * white + under * (1 - rgba[..., 3:]), white)
        under[...] = mixed if is_float else np.rint(mixed)
