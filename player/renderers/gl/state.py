"""Saves and restores OpenGL state, for drawing inside another program's context."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from ctypes import c_int

import moderngl

from .raw import DRAW_FRAMEBUFFER, READ_FRAMEBUFFER, TEXTURE_2D, RawGl

_TEXTURE_UNITS = 8  # the most that one pass binds: a frame, its curve or a view's tables, a LUT
_TEXTURE_3D, _TEXTURE_BINDING_3D = 0x806F, 0x806A
_DRAW_BUFFERS = 2  # the most that one pass writes

_SWITCHED_OFF = {
    "blend": 0x0BE2,
    "cull face": 0x0B44,
    "depth test": 0x0B71,
    "stencil test": 0x0B90,
    "scissor test": 0x0C11,
    "logic op": 0x0BF2,
    "rasterizer discard": 0x8C89,
    "sRGB encoding": 0x8DB9,
    "sample coverage": 0x80A0,
    **{f"clip distance {index}": 0x3000 + index for index in range(8)},
}
_PIXEL_STORE = {  # Each with its default.
    "unpack row length": (0x0CF2, 0),
    "unpack skip rows": (0x0CF3, 0),
    "unpack skip pixels": (0x0CF4, 0),
    "unpack alignment": (0x0CF5, 4),
    "pack row length": (0x0D02, 0),
    "pack skip rows": (0x0D03, 0),
    "pack skip pixels": (0x0D04, 0),
    "pack alignment": (0x0D05, 4),
}
_BUFFERS = {  # Each as a target, and as a query.
    "array": (0x8892, 0x8894),
    "pixel pack": (0x88EB, 0x88ED),
    "pixel unpack": (0x88EC, 0x88EF),
}
_CURRENT_PROGRAM, _DELETE_STATUS, _VERTEX_ARRAY_BINDING = 0x8B8D, 0x8B80, 0x85B5
_DRAW_FRAMEBUFFER_BINDING, _READ_FRAMEBUFFER_BINDING = 0x8CA6, 0x8CAA
_VIEWPORT, _SCISSOR_BOX = 0x0BA2, 0x0C10
_COLOUR_WRITEMASK, _DEPTH_WRITEMASK, _CLAMP_READ_COLOUR = 0x0C23, 0x0B72, 0x891C
_POLYGON_MODE, _FRONT_AND_BACK, _FILL = 0x0B40, 0x0408, 0x1B02
_ACTIVE_TEXTURE, _TEXTURE0, _TEXTURE_BINDING_2D, _SAMPLER_BINDING = 0x84E0, 0x84C0, 0x8069, 0x8919


@contextmanager
def plain_state(ctx: moderngl.Context, gl: RawGl) -> Iterator[None]:
    """OpenGL's defaults inside, and the caller's own state afterwards.

    The state is read from OpenGL itself: moderngl tracks little of it, and none that was set
    through another binding.
    """
    with ExitStack() as undo:
        _keep_target(ctx, gl, undo)
        _reset_switches(gl, undo)
        _reset_transfers(gl, undo)
        _reset_textures(gl, undo, {*range(_TEXTURE_UNITS), ctx.default_texture_unit})
        undo.callback(gl.UseProgram, _lasting_program(gl))
        undo.callback(gl.BindVertexArray, *gl.integers(_VERTEX_ARRAY_BINDING))
        yield


def _lasting_program(gl: RawGl) -> int:
    """The one in use, unless it has been deleted: then it ends as soon as another is used."""
    (program,), is_deleted = gl.integers(_CURRENT_PROGRAM), (c_int * 1)()
    if program:
        gl.GetProgramiv(program, _DELETE_STATUS, is_deleted)
    return 0 if is_deleted[0] else program


def _keep_target(ctx: moderngl.Context, gl: RawGl, undo: ExitStack) -> None:
    for record in (ctx, vars(ctx)["mglo"]):  # moderngl notes the bound framebuffer twice.
        undo.callback(setattr, record, "fbo", record.fbo)
    undo.callback(gl.BindFramebuffer, DRAW_FRAMEBUFFER, *gl.integers(_DRAW_FRAMEBUFFER_BINDING))
    undo.callback(gl.BindFramebuffer, READ_FRAMEBUFFER, *gl.integers(_READ_FRAMEBUFFER_BINDING))
    undo.callback(gl.Viewport, *gl.integers(_VIEWPORT, 4))
    undo.callback(gl.Scissor, *gl.integers(_SCISSOR_BOX, 4))
    undo.callback(gl.DepthMask, *gl.integers(_DEPTH_WRITEMASK))
    for index in range(_DRAW_BUFFERS):
        undo.callback(gl.ColorMaski, index, *gl.booleans(_COLOUR_WRITEMASK, index))


def _reset_switches(gl: RawGl, undo: ExitStack) -> None:
    for switch in _SWITCHED_OFF.values():
        (on,) = gl.integers(switch)
        undo.callback(gl.Enable if on else gl.Disable, switch)
        gl.Disable(switch)
    undo.callback(gl.PolygonMode, _FRONT_AND_BACK, *gl.integers(_POLYGON_MODE))
    gl.PolygonMode(_FRONT_AND_BACK, _FILL)


def _reset_transfers(gl: RawGl, undo: ExitStack) -> None:
    undo.callback(gl.ClampColor, _CLAMP_READ_COLOUR, *gl.integers(_CLAMP_READ_COLOUR))
    for setting, default in _PIXEL_STORE.values():
        undo.callback(gl.PixelStorei, setting, *gl.integers(setting))
        gl.PixelStorei(setting, default)
    for target, binding in _BUFFERS.values():
        undo.callback(gl.BindBuffer, target, *gl.integers(binding))
        gl.BindBuffer(target, 0)


def _reset_textures(gl: RawGl, undo: ExitStack, units: set[int]) -> None:
    undo.callback(gl.ActiveTexture, *gl.integers(_ACTIVE_TEXTURE))
    for unit in units:
        gl.ActiveTexture(_TEXTURE0 + unit)
        undo.callback(gl.BindTexture, TEXTURE_2D, *gl.integers(_TEXTURE_BINDING_2D))
        undo.callback(gl.BindTexture, _TEXTURE_3D, *gl.integers(_TEXTURE_BINDING_3D))
        undo.callback(gl.ActiveTexture, _TEXTURE0 + unit)  # Undoing runs last to first.
        undo.callback(gl.BindSampler, unit, *gl.integers(_SAMPLER_BINDING))
        gl.BindSampler(unit, 0)
