"""Frames on the GPU, in their stored pixel format: the inputs of light.glsl."""

import threading
import weakref
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from typing import cast

import moderngl
import numpy as np

from ...base.arrays import Array, Size
from ...model.frame import Float, Frame, Half, Pixels, Planar, Rgbe
from ..held import HeldPlanar, Planes
from .glsl import Defines
from .gpu import Gpu, Inputs, texel_of

RESIDENT = 2  # frames: one can be sampled or uploaded while another is drawn
MOST_PIXELS = 2**26  # 1 GiB of floats: a driver may refuse more, and then draws black
HELD_BYTES = 2**29  # of video that waits to be shown: 21 frames at 4K

_PLANES = "luma", "chroma", "red_chroma"
_PACKED = {Rgbe: ("rgbe", "f1"), Half: ("float", "f2"), Float: ("float", "f4")}


@dataclass(frozen=True, eq=False)
class TextureFrame(Frame):
    """Linear Rec.709 that another program has drawn. It has no pixels in memory."""

    pixels: Pixels = field(default_factory=lambda: Half(np.empty((0, 0, 4), np.float16)))
    texture: moderngl.Texture = field(kw_only=True)

    @property
    def size(self) -> Size:
        return self.texture.size


class FrameTextures:
    """Uploads a frame unless it is still resident."""

    def __init__(
        self, gpu: Gpu, current: Callable[[], AbstractContextManager[object]] = nullcontext
    ) -> None:
        self._gpu, self._current, self._thread = gpu, current, threading.get_ident()
        self._may_hold = self._is_open = True
        self._slot_count, self._freed = RESIDENT, list[int]()  # The slots beyond are for holding.
        self._tried: set[tuple[int, Size]] = set()  # slots, with a size that each has had room for
        # Weak, so that a frame's buffer can go back to its decoder.
        self._resident = weakref.WeakKeyDictionary[Pixels, tuple[int, Inputs]]()
        self._slots = list(range(RESIDENT))  # least recently used first

    def fits(self, frame: Frame) -> bool:
        if (pixels := frame.pixels) in self._resident:
            return True
        stored = pixels.planes[0] if isinstance(pixels, Planar) else pixels.data
        rows, columns = stored.shape[:2]
        return bool(max(rows, columns) <= self._gpu.largest and rows * columns <= MOST_PIXELS)

    def inputs(self, frame: Frame) -> Inputs:
        if isinstance(frame, TextureFrame):
            return texture_inputs(frame.texture)
        pixels = frame.pixels
        if pixels not in self._resident:
            slot = self._slots[0]
            for other in [each for each, (taken, _) in self._resident.items() if taken == slot]:
                del self._resident[other]
            self._resident[pixels] = slot, self._upload(pixels, slot)
        slot, textures = self._resident[pixels]
        self._slots.sort(key=lambda each: each == slot)
        matrix = Inputs({"MATRIX": frame.needs_matrix}, {"to_rec709": frame.matrix})
        return textures | matrix

    def hold(self, frame: Frame, read_again: Callable[[], Frame]) -> Frame | None:
        """Only video of over 8 bits, which its textures hold exactly.

        It stops for good once planes have had to be fetched, which would stall at every frame.
        """
        pixels = frame.pixels
        if not (self._may_hold and type(pixels) is Planar and pixels.planes[0].itemsize == 2):
            return None
        if not self.fits(frame) or (slot := self._free_slot(pixels.nbytes)) is None:
            return None
        inputs = self._upload_planes(pixels, slot)
        if (slot, pixels.size) not in self._tried:  # Asking makes a driver wait, so only then.
            self._tried.add((slot, pixels.size))
            if self._gpu.ctx.error != "GL_NO_ERROR":  # It may be out of memory.
                self._may_hold = False
                return None
        held = HeldPlanar.in_place_of(pixels, partial(self._fetch, inputs, read_again))
        self._resident[held] = slot, inputs
        weakref.finalize(held, self._freed.append, slot).atexit = False
        return replace(frame, pixels=held)

    def close(self) -> None:
        self._is_open = False

    def _free_slot(self, nbytes: int) -> int | None:
        most = RESIDENT + HELD_BYTES // nbytes
        if self._freed and (slot := min(self._freed)) < most:
            self._freed.remove(slot)
            return slot
        if self._slot_count >= most:
            return None
        self._slot_count += 1
        return self._slot_count - 1

    def _fetch(self, inputs: Inputs, read_again: Callable[[], Frame]) -> Planes:
        self._may_hold = False
        if not (self._is_open and threading.get_ident() == self._thread):
            return cast(Planar, read_again().pixels).planes
        with self._current():
            luma, blue, red = (_codes(inputs.uniforms[name]) for name in _PLANES)
        if inputs.defines["PAIRED_CHROMA"]:
            red = blue
        return luma[..., 0], blue[..., 0], red[..., -1]

    def _upload(self, pixels: Pixels, slot: int) -> Inputs:
        if isinstance(pixels, Planar):
            return self._upload_planes(pixels, slot)
        form, dtype = _PACKED[type(pixels)]
        texture = self._gpu.upload(("pixels", slot), pixels.data, dtype)
        return Inputs({"PIXELS": f"pixels/{form}.glsl"}) | Inputs.of_textures(pixels=texture)

    def _upload_planes(self, pixels: Planar, slot: int) -> Inputs:
        """Straight from the decoder's buffers. Only the padding stays behind."""
        (width, height), (across, down), plane = pixels.size, pixels.chroma_size, pixels.planes[0]
        kind = "f1" if plane.itemsize == 1 else "nu2"
        luma = self._gpu.upload(("pixels", slot), plane[:height, :width], kind)
        pairs = pixels.chroma_pairs
        # Chroma always gets 16 bits, since a texture unit may round what it filters to its depth.
        chroma = [
            self._gpu.upload(("chroma", slot, part), each[:down, :across], "nu2", smooth=True)
            for part, each in enumerate(pixels.planes[1:] if pairs is None else [pairs])
        ]
        top_code = 256**plane.itemsize - 1  # A texture gives code / top_code.
        texel, (left, top) = texel_of(chroma[0]), pixels.siting
        x, y = texel[0] / pixels.subsampling[0], texel[1] / pixels.subsampling[1]
        uniforms = {
            "to_signal": pixels.to_signal * (top_code, top_code, top_code, 1),
            "chroma_start": (texel[0] / 2 - left * x, texel[1] / 2 - top * y),
            "chroma_step": (x, y),
        }
        defines: Defines = {
            "PIXELS": "pixels/planar.glsl",
            "EOTF": f"eotfs/{pixels.eotf}.glsl",
            "PAIRED_CHROMA": pairs is not None,
            "SHARP_CHROMA": False,
        }
        textures = dict(zip(_PLANES, (luma, chroma[0], chroma[-1]), strict=True))
        return Inputs(defines, uniforms) | Inputs.of_textures(**textures)


def _codes(texture: moderngl.Texture) -> Array:
    return np.frombuffer(texture.read(), np.uint16).reshape(texture.height, texture.width, -1)


def texture_inputs(texture: moderngl.Texture) -> Inputs:
    defines: Defines = {"PIXELS": "pixels/bottom_up.glsl", "MATRIX": False}
    uniforms = {"pixels": texture, "last_row": texture.height - 1, "to_rec709": np.identity(3)}
    return Inputs(defines, uniforms)
