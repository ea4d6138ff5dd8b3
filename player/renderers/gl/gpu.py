"""Owns every GL object: created on first use, reused by name, and released together."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self, cast

import moderngl
import numpy as np

from ...base.arrays import Array, Size
from ...base.errors import Error, cause
from . import glsl
from .raw import TEXTURE_2D, RawGl

Viewport = tuple[int, int, int, int]  # x, y, width, height, in a framebuffer's own coordinates

_UNPACK_ROW_LENGTH, _UNPACK_ALIGNMENT = 0x0CF2, 0x0CF5
_FORMATS = {1: 0x1903, 2: 0x8227, 3: 0x1907, 4: 0x1908}  # by components: red, RG, RGB and RGBA
_RGBA_INTEGER = 0x8D99
_TYPES = {"B": 0x1401, "H": 0x1403, "i": 0x1404, "l": 0x1404, "f": 0x1406, "e": 0x140B}  # by dtype
_SOFTWARE = ("llvmpipe", "softpipe", "swrast", "swiftshader", "software", "basic render")
_TEXTURES = moderngl.Texture, moderngl.Texture3D
_FLOAT32_MAX = float(np.finfo(np.float32).max)


@dataclass(slots=True)
class Inputs:
    """What one part of a shader needs: the defines that choose its variant, and its uniforms.

    Nothing changes them, nor an array among them, once they are made.
    """

    defines: glsl.Defines = field(default_factory=dict)
    uniforms: Mapping[str, Any] = field(default_factory=dict)  # textures among them

    @classmethod
    def of_textures(cls, **textures: moderngl.Texture) -> Self:
        """Each texture, and beside it `<name>_texel`: the size of a texel in its coordinates."""
        texels = {f"{name}_texel": texel_of(each) for name, each in textures.items()}
        return cls(uniforms=textures | texels)

    def __or__(self, other: "Inputs") -> "Inputs":
        return Inputs({**self.defines, **other.defines}, {**self.uniforms, **other.uniforms})


class _Pass:
    """A program, and the triangle that covers its viewport."""

    def __init__(self, program: moderngl.Program, triangle: moderngl.VertexArray) -> None:
        self.program, self.triangle = program, triangle
        # The program says what it needs: drivers differ in which uniforms they optimise away.
        self._uniforms = {
            name.removeprefix(glsl.RELAY_PREFIX): member
            for name in program
            if isinstance(member := program[name], moderngl.Uniform)
        }
        self._values: dict[str, Any] = dict.fromkeys(self._uniforms)  # as last written

    def set(self, uniforms: Mapping[str, Any]) -> None:
        """From one frame to the next, few of them change."""
        unit = 0
        for name, last in self._values.items():
            value = uniforms[name]
            if isinstance(value, _TEXTURES):
                value.use(unit)
                value, unit = unit, unit + 1
            if value is last:
                continue
            uniform = self._uniforms[name]
            if isinstance(value, np.ndarray):
                # A driver may drop the end of an array that the program never reads.
                kept = 4 * uniform.dimension * uniform.array_length
                uniform.write(value.astype(np.float32).tobytes(order="F")[:kept])
            elif type(value) is not type(last) or value != last:
                uniform.value = min(value, _FLOAT32_MAX) if isinstance(value, float) else value
            self._values[name] = value

    def release(self) -> None:
        self.program.release()
        self.triangle.release()


class Gpu:
    """Its context must be current during every call."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self.ctx = ctx
        self.device = str(ctx.info["GL_RENDERER"])
        self.software = is_software(self.device)
        self.relays_uniforms = "llvmpipe" in self.device  # See `glsl.program_text`.
        self.largest: int = min(ctx.info["GL_MAX_TEXTURE_SIZE"], *ctx.info["GL_MAX_VIEWPORT_DIMS"])
        self._passes: dict[Hashable, _Pass] = {}
        self._textures: dict[Hashable, moderngl.Texture] = {}
        self._volumes: dict[Hashable, moderngl.Texture3D] = {}
        self._targets: dict[Hashable, moderngl.Framebuffer] = {}
        self._buffers: dict[Hashable, moderngl.Buffer] = {}
        self.raw = RawGl(ctx)

    def draw(
        self, shader: str, inputs: Inputs, target: moderngl.Framebuffer, viewport: Viewport
    ) -> None:
        """Run a fragment shader over a viewport of the target."""
        found = self._pass(shader, inputs.defines)
        found.set(inputs.uniforms)
        target.viewport = viewport
        target.use()
        found.triangle.render(vertices=3)

    def upload(
        self, name: Hashable, array: Array, dtype: str, *, smooth: bool = False, rows: int = 0
    ) -> moderngl.Texture:
        """The texture of this name, now holding an (H, W) or (H, W, C) array.

        Rows may be padded, and codes narrower than the texture's. moderngl takes neither, and
        holds the GIL while the driver copies. A texture with more `rows` is filled from its first.
        """
        height, width, components = (*array.shape, 1)[:3]
        if not (row := array[0]).flags.c_contiguous or array.strides[0] < row.nbytes:
            array = np.ascontiguousarray(array)
        size = width, max(height, min(rows, self.largest))
        texture, gl = self._texture(name, size, components, dtype, smooth), self.raw
        texture.use(self.ctx.default_texture_unit)
        gl.PixelStorei(_UNPACK_ALIGNMENT, 1)
        gl.PixelStorei(_UNPACK_ROW_LENGTH, array.strides[0] // (components * array.itemsize))
        kind = _RGBA_INTEGER if dtype == "i4" else _FORMATS[components], _TYPES[array.dtype.char]
        gl.TexSubImage2D(TEXTURE_2D, 0, 0, 0, width, height, *kind, array.ctypes.data)
        gl.PixelStorei(_UNPACK_ROW_LENGTH, 0)
        return texture

    def upload_volume(self, name: Hashable, array: Array, *, smooth: bool) -> moderngl.Texture3D:
        """A new texture of this name, from a float32 (D, H, W, C) array."""
        if name in self._volumes:
            self._volumes[name].release()
        depth, height, width, components = array.shape
        texture = self.ctx.texture3d((width, height, depth), components, array, dtype="f4")
        texture.filter = (moderngl.LINEAR if smooth else moderngl.NEAREST,) * 2
        texture.repeat_x = texture.repeat_y = texture.repeat_z = False
        self._volumes[name] = texture
        return texture

    def target(
        self,
        name: str,
        size: Size,
        components: int,
        dtype: str,
        *,
        smooth: bool = False,
        attachments: int = 1,
    ) -> moderngl.Framebuffer:
        """The framebuffer of this name. Its first attachment is the texture of the same name."""
        names = [name, *((name, index) for index in range(1, attachments))]
        textures = [self._texture(each, size, components, dtype, smooth) for each in names]
        old = self._targets.get(name)
        if old and texture_of(old) is textures[0]:
            return old
        target = self._targets[name] = self.ctx.framebuffer(textures)
        if old:
            target.use()  # moderngl would go on binding the old one, if that was the last in use.
            old.release()
        return target

    def buffer(self, name: Hashable, nbytes: int) -> moderngl.Buffer:
        """The pixel buffer of this name, with room for at least so many bytes."""
        if name not in self._buffers:
            self._buffers[name] = self.ctx.buffer(reserve=nbytes, dynamic=True)
        elif self._buffers[name].size < nbytes:
            self._buffers[name].orphan(nbytes)
        return self._buffers[name]

    def release(self) -> None:
        for owned in (self._passes, self._targets, self._textures, self._volumes, self._buffers):
            while owned:
                owned.popitem()[1].release()

    def _pass(self, shader: str, defines: glsl.Defines) -> _Pass:
        key = shader, frozenset(defines.items())
        if key not in self._passes:
            texts = glsl.program_text(shader, defines, relay=self.relays_uniforms)
            try:
                program = self.ctx.program(*texts)
            except moderngl.Error as error:
                raise Error(
                    f"{shader}: {self.device} refuses it: {cause(error)}; use --backend cpu"
                ) from error
            self._passes[key] = _Pass(program, self.ctx.vertex_array(program, []))
        return self._passes[key]

    def _texture(
        self, name: Hashable, size: Size, components: int, dtype: str, smooth: bool
    ) -> moderngl.Texture:
        old = self._textures.get(name)
        if old and (old.size, old.components, old.dtype) == (size, components, dtype):
            return old
        texture = self._textures[name] = self.ctx.texture(size, components, dtype=dtype)
        texture.filter = (moderngl.LINEAR if smooth else moderngl.NEAREST,) * 2
        texture.repeat_x = texture.repeat_y = False
        if old:
            old.release()
        return texture


def texel_of(texture: moderngl.Texture) -> tuple[float, float]:
    width, height = texture.size
    return 1 / width, 1 / height


def texture_of(target: moderngl.Framebuffer) -> moderngl.Texture:
    return cast(moderngl.Texture, target.color_attachments[0])


def is_software(device: str) -> bool:
    """Whether an OpenGL renderer of this name runs on the CPU."""
    return any(word in device.lower() for word in _SOFTWARE)
