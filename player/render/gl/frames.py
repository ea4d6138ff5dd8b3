"""Frames on the GPU, in the form that their files store them: the inputs of light.glsl."""

from collections import OrderedDict

import moderngl
import numpy as np

from ...frame import Coded, Float, Frame, Half, Pixels, Rgbe
from .gpu import Gpu, Inputs

RESIDENT = 2  # frames: one can be sampled or uploaded while another is drawn

_PACKED = {Rgbe: ("rgbe", "u1"), Half: ("float", "f2"), Float: ("float", "f4")}


class Frames:
    """Uploads a frame unless it is still there."""

    def __init__(self, gpu: Gpu) -> None:
        self._gpu = gpu
        self._resident: OrderedDict[Pixels, tuple[int, Inputs]] = OrderedDict()

    def fits(self, frame: Frame) -> bool:
        pixels = frame.pixels
        arrays = pixels.planes if isinstance(pixels, Coded) else (pixels.data,)
        return all(max(array.shape[:2]) <= self._gpu.largest for array in arrays)

    def inputs(self, frame: Frame) -> Inputs:
        pixels = frame.pixels
        if pixels not in self._resident:
            slot = len(self._resident)
            if slot == RESIDENT:
                _, (slot, _) = self._resident.popitem(last=False)
            self._resident[pixels] = slot, self._upload(pixels, slot)
        self._resident.move_to_end(pixels)
        matrix = Inputs({"MATRIX": frame.needs_matrix}, {"to_rec709": frame.matrix})
        return self._resident[pixels][1] | matrix

    def _upload(self, pixels: Pixels, slot: int) -> Inputs:
        if isinstance(pixels, Coded):
            return self._upload_planes(pixels, slot)
        form, dtype = _PACKED[type(pixels)]
        texture = self._gpu.upload(("pixels", slot), pixels.data, dtype)
        return Inputs({"PIXELS": f"pixels/{form}.glsl"}, {"pixels": texture})

    def _upload_planes(self, pixels: Coded, slot: int) -> Inputs:
        code_type = pixels.planes[0].dtype
        dtype = "f1" if code_type == np.uint8 else "nu2"
        # A plane goes up with its padding, which spares a copy.
        planes = {
            name: self._gpu.upload((name, slot), plane, dtype, smooth=True)
            for name, plane in zip(
                ("luma", "blue_chroma", "red_chroma"), pixels.planes, strict=True
            )
        }
        top_code = np.iinfo(code_type).max  # A texture gives code / top_code.
        texel = 1 / np.array(planes["blue_chroma"].size)
        defines: dict[str, bool | str] = {
            "PIXELS": "pixels/coded.glsl",
            "SIGNAL": f"signals/{pixels.signal}.glsl",
            "SUBSAMPLED": pixels.subsampling != (1, 1) or any(pixels.siting),
        }
        uniforms = {
            "to_signal": pixels.to_signal * [top_code, top_code, top_code, 1],
            "chroma_start": (0.5 - np.divide(pixels.siting, pixels.subsampling)) * texel,
            "chroma_step": texel / pixels.subsampling,
            "chroma_end": np.subtract(pixels.chroma_size, 0.5) * texel,
        }
        return Inputs(defines, planes | uniforms)


def texture_inputs(texture: moderngl.Texture) -> Inputs:
    """For linear Rec.709 that is on the GPU already."""
    return Inputs({"PIXELS": "pixels/float.glsl", "MATRIX": False}, {"pixels": texture})
