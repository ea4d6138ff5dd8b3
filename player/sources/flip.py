"""Turns a frame upside down, for sources that store their rows the wrong way round."""

from dataclasses import replace

from ..model.frame import Frame, Planar


def flipped(frame: Frame) -> Frame:
    pixels = frame.pixels
    if not isinstance(pixels, Planar):
        return replace(frame, pixels=replace(pixels, data=pixels.data[::-1].copy()))
    height, chroma_height = pixels.size[1], pixels.chroma_size[1]
    luma = pixels.planes[0][:height][::-1].copy()
    blue, red = (plane[:chroma_height][::-1].copy() for plane in pixels.planes[1:])
    # The last row of chroma samples becomes the first.
    last = pixels.siting[1] + (chroma_height - 1) * pixels.subsampling[1]
    siting = pixels.siting[0], height - 1 - last
    return replace(frame, pixels=replace(pixels, planes=(luma, blue, red), siting=siting))
