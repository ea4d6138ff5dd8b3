"""Frames, tone maps and raw OpenGL for the tests of the OpenGL back end."""

import ctypes
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from reference import WEIGHTS, display_values

from hdrplay.colour import gamuts
from hdrplay.model.frame import Float, Frame, Half, Planar, Rgbe
from hdrplay.renderers.gl.context import OffScreen
from hdrplay.tonemapping import curves
from hdrplay.tonemapping.curves import FramePixels
from hdrplay.tonemapping.look import Look
from hdrplay.tonemapping.scene import Scene

REC2020 = gamuts.to_rec709(gamuts.PRIMARIES["rec2020"])
FORMS = ("float", "half", "rgbe")


def light(width=61, height=37, seed=0):
    """Colourful noise over about twenty stops."""
    rng = np.random.default_rng(seed)
    return np.exp(rng.normal(0, 2, (height, width, 1)) + rng.normal(0, 0.7, (height, width, 3)))


def packed(rgb, form="float", **frame):
    rgb = np.asarray(rgb, np.float32)
    if form == "float":
        return Frame(Float(np.ascontiguousarray(rgb)), **frame)
    if form == "half":
        unused = np.full_like(rgb[..., :1], np.nan)
        with np.errstate(over="ignore"):
            return Frame(Half(np.dstack([rgb, unused]).astype(np.float16)), **frame)
    exponent = np.frexp(rgb.max(axis=-1, keepdims=True))[1]
    mantissa = np.ldexp(np.maximum(rgb, 0), 8 - exponent)
    return Frame(Rgbe(np.dstack([mantissa, exponent + 128]).astype(np.uint8)), **frame)


def video(eotf, bits=10, subsampling=(2, 2), siting=(0, 0.5), size=(45, 27), matrix=REC2020):
    """Limited-range BT.2020 noise, with rubbish in the padding of its rows."""
    rng = np.random.default_rng(1)
    unit, dtype = 2 ** (bits - 8), np.uint8 if bits == 8 else np.uint16

    def plane(width, height, low, high):
        padded = np.full((height, width + 6), np.iinfo(dtype).max, dtype)
        padded[:, :width] = rng.integers(low * unit, high * unit, (height, width))
        return padded

    chroma = [-(-side // step) for side, step in zip(size, subsampling, strict=True)]
    planes = plane(*size, 8, 245), plane(*chroma, 100, 156), plane(*chroma, 100, 156)
    mixing = np.array([[1, 0, 1.4746], [1, -0.16455, -0.57135], [1, 1.8814, 0]])
    mixing = mixing / [219, 224, 224] / unit
    to_signal = np.column_stack([mixing, -mixing @ [16, 128, 128] * unit])
    return Frame(Planar(planes, size, to_signal, eotf, subsampling, siting), matrix)


def interleaved(pixels):
    """With Cb and Cr in one plane, as a hardware decoder gives them."""
    luma, *chroma = pixels.planes
    pairs = np.dstack(chroma).reshape(len(chroma[0]), -1)
    return replace(pixels, planes=(luma, pairs[:, :-1:2], pairs[:, 1::2]))


def scene_of(frame):
    rgb = frame.rgb().astype(np.float64)
    y = rgb[np.isfinite(rgb).all(axis=-1)] @ WEIGHTS
    y = y[y >= 2.0**-32]
    return Scene(*map(float, (np.exp(np.log(y).mean()), y.mean(), y.min(), y.max())))


def tone_and_truth(frame, scene=None, **settings):
    """The tone map for these settings, and display values by the operator's float64 formula."""
    look, scene = Look().changed(settings), scene or scene_of(frame)
    tone_map = curves.tone_map_for(look, scene, FramePixels(), "gl")
    values = look.values(look.operator.tunable)
    return tone_map, display_values(
        frame.rgb(), tone_map, lambda y: look.operator.apply(y, scene, values)
    )


def codes_off(picture, truth):
    """The greatest difference from the rounded truth, in codes."""
    return np.abs(picture - np.round(truth * np.iinfo(picture.dtype).max)).max()


def tent(values, size):
    """Resize by the filter that `Placement` describes."""
    for axis, count in ((1, size[0]), (0, size[1])):
        stride = values.shape[axis] / count
        radius = max(stride, 1)
        pixels = np.arange(-int(radius) - 1, values.shape[axis] + int(radius) + 1)
        centres = (np.arange(count)[:, None] + 0.5) * stride
        weights = np.maximum(1 - np.abs(pixels + 0.5 - centres) / radius, 0)
        weights /= weights.sum(axis=1, keepdims=True)
        taken = values.take(pixels, axis, mode="clip")
        values = np.moveaxis(np.tensordot(weights, taken, (1, axis)), 0, axis)
    return values


@contextmanager
def current_context():
    owner = OffScreen()
    with owner.current():
        yield owner.ctx
        assert owner.ctx.error == "GL_NO_ERROR"
    owner.close()


def read(framebuffer):
    """(H, W, 3) codes, with the top row first."""
    width, height = framebuffer.size
    return np.frombuffer(framebuffer.read(), np.uint8).reshape(height, width, 3)[::-1]


def gl_function(ctx, name, result=None):
    address = ctx.mglo._context.load_opengl_function(name)
    return ctypes.CFUNCTYPE(result)(address)


def live_objects(ctx):
    """How many objects of each kind OpenGL itself says there are."""
    kinds = ("Texture", "Buffer", "Framebuffer", "Program", "Shader", "VertexArray")
    gl_function(ctx, "glUseProgram")(0)  # The program in use outlives its deletion.
    tests = {kind: gl_function(ctx, f"glIs{kind}", ctypes.c_ubyte) for kind in kinds}
    return {kind: sum(map(exists, range(1, 500))) for kind, exists in tests.items()}
