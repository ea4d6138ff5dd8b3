"""The few OpenGL calls that moderngl does not offer."""

import ctypes
from collections.abc import Callable
from ctypes import c_int, c_ubyte, c_void_p
from typing import Any

import moderngl

TEXTURE_2D = 0x0DE1
READ_FRAMEBUFFER, DRAW_FRAMEBUFFER = 0x8CA8, 0x8CA9

# Enums, names and sizes all pass as ints.
_ARGUMENTS: dict[str, tuple[Any, ...]] = {
    "ActiveTexture": (c_int,),
    "BeginQuery": (c_int,) * 2,
    "BindBuffer": (c_int,) * 2,
    "BindFramebuffer": (c_int,) * 2,
    "BindSampler": (c_int,) * 2,
    "BindTexture": (c_int,) * 2,
    "BindVertexArray": (c_int,),
    "BlitFramebuffer": (c_int,) * 10,
    "ClampColor": (c_int,) * 2,
    "ColorMaski": (c_int, *(c_ubyte,) * 4),
    "DeleteQueries": (c_int, c_void_p),
    "DepthMask": (c_ubyte,),
    "Disable": (c_int,),
    "Enable": (c_int,),
    "EndQuery": (c_int,),
    "GenQueries": (c_int, c_void_p),
    "GetBooleani_v": (c_int, c_int, c_void_p),
    "GetIntegerv": (c_int, c_void_p),
    "GetProgramiv": (c_int, c_int, c_void_p),
    "GetQueryObjectui64v": (c_int, c_int, c_void_p),
    "PixelStorei": (c_int,) * 2,
    "PolygonMode": (c_int,) * 2,
    "QueryCounter": (c_int,) * 2,
    "Scissor": (c_int,) * 4,
    "TexImage2D": (*(c_int,) * 8, c_void_p),
    "TexSubImage2D": (*(c_int,) * 8, c_void_p),
    "UseProgram": (c_int,),
    "Viewport": (c_int,) * 4,
}
# Only these release the GIL. To win it back from a busy thread costs more than a quick call.
_SLOW = "BlitFramebuffer", "GetQueryObjectui64v", "TexImage2D", "TexSubImage2D"


class RawGl:
    """`gl.Enable` is glEnable, loaded through the context's own loader."""

    def __init__(self, ctx: moderngl.Context) -> None:
        loader = vars(ctx)["mglo"]._context
        for name, arguments in _ARGUMENTS.items():
            address = loader.load_opengl_function(f"gl{name}")
            prototype = ctypes.CFUNCTYPE if name in _SLOW else ctypes.PYFUNCTYPE
            setattr(self, name, prototype(None, *arguments)(address))

    def __getattr__(self, name: str) -> Callable[..., None]:
        raise AttributeError(f"gl{name} needs its arguments declared")

    def integers(self, name: int, count: int = 1) -> tuple[int, ...]:
        values = (c_int * 4)()
        self.GetIntegerv(name, values)
        return tuple(values[:count])

    def booleans(self, name: int, index: int) -> tuple[int, ...]:
        values = (c_ubyte * 4)()
        self.GetBooleani_v(name, index, values)
        return tuple(values)
