"""Frames on the GPU, in their stored pixel format: the inputs of light.glsl."""

from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import moderngl
import numpy as np

from ...base.arrays import Size
from ...model.frame import Float, Frame, Half, Pixels, Planar, Rgbe
from .glsl import Defines
from .gpu import Gpu, Inputs, texel_of

RESIDENT = 2  # frames: one can be sampled or uploaded while another is drawn
MOST_PIXELS = 2**26  # 1 GiB of floats: a driver may refuse more, and then draws black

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

    def __init__(self, gpu: Gpu) -> None:
        self._gpu = gpu
        # Weak, so that a frame's buffer can go back to its decoder.
        self._resident: WeakKeyDictionary[Pixels, tuple[int, Inputs]] = WeakKeyDictionary()
        self._slots = list(range(RESIDENT))  # least recently used first

    def fits(self, frame: Frame) -> bool:
        pixels = frame.pixels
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
        textures = {"luma": luma, "chroma": chroma[0], "red_chroma": chroma[-1]}
        return Inputs(defines, uniforms) | Inputs.of_textures(**textures)


def texture_inputs(texture: moderngl.Texture) -> Inputs:
    defines: Defines = {"PIXELS": "pixels/bottom_up.glsl", "MATRIX": False}
    uniforms = {"pixels": texture, "last_row": texture.height - 1, "to_rec709": np.identity(3)}
    return Inputs(defines, uniforms)
