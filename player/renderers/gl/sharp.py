"""The inputs of the sharp and nearest scalers' passes, each of which works along one axis."""

import moderngl

from ...model.frame import Planar
from ..composition import Scaler
from .glsl import Defines
from .gpu import Gpu, Inputs, texture_of


def resampling(
    source: moderngl.Texture, placed: int, first: int, scaler: Scaler, *, across: bool
) -> Inputs:
    """For scaling/resample.frag: to a length of `placed` pixels, in view from the `first` on."""
    length = source.width if across else source.height
    anchor = first, *divmod((2 * first + 1) * length - placed, 2 * placed)
    defines: Defines = {"ACROSS": across, "NEAREST": scaler == "nearest", "SHRINK": placed < length}
    uniforms = {"source": source, "lengths": (length, placed), "anchor": anchor, "first_row": 0}
    return Inputs(defines, uniforms)


def with_sharp_chroma(gpu: Gpu, pixels: Planar, planes: Inputs, name: str) -> Inputs:
    """Enlarge chroma downwards into the target of this name. Tone mapping enlarges it across."""
    sharp = planes | Inputs({"SHARP_CHROMA": True})
    if (pixels.subsampling[1], pixels.siting[1]) == (1, 0):
        return sharp
    # Floats, because 10-bit codes in 16 bits would be rounded to whole codes.
    size = pixels.chroma_size[0], pixels.size[1]
    target = gpu.target(name, size, 2, "f4")
    pairing = {"PAIRED_CHROMA": planes.defines["PAIRED_CHROMA"]}
    gpu.draw("scaling/chroma.frag", Inputs(pairing, planes.uniforms), target, (0, 0, *size))
    return sharp | Inputs({"PAIRED_CHROMA": True}, {"chroma": texture_of(target)})
