"""Draws Dear ImGui's triangles with moderngl."""

import ctypes
from collections.abc import Sequence
from importlib import resources
from typing import Any, NamedTuple

import moderngl
import numpy as np
from slimgui import imgui
from slimgui.slimgui_ext.imgui import DrawList

from ...arrays import Size
from . import theme

Edges = tuple[float, float, float, float]  # left, top, right and bottom, in points


class _Batch(NamedTuple):
    texture: int
    clip: Edges
    first: int
    length: int


class _Layer(NamedTuple):
    """One draw list, copied, since ImGui reuses its memory."""

    vertices: bytes
    indices: bytes
    batches: list[_Batch]


class Painter:
    def __init__(self, context: moderngl.Context) -> None:
        self._context = context
        shaders = resources.files("hdrplay.shaders")
        vertex, fragment = ((shaders / name).read_text("ascii") for name in ("ui.vert", "ui.frag"))
        self._program = context.program(vertex, fragment)
        self._vertices = context.buffer(reserve=imgui.VERTEX_SIZE, dynamic=True)
        self._indices = context.buffer(reserve=imgui.INDEX_SIZE, dynamic=True)
        self._triangles = context.vertex_array(
            self._program,
            [(self._vertices, "2f 2f 4f1", "position", "atlas_position", "colour")],
            self._indices,
            imgui.INDEX_SIZE,
        )
        self._textures: dict[int, moderngl.Texture] = {}
        self._layers: list[_Layer] = []
        self._backdrops: Sequence[Edges] = ()

    def take(self, data: imgui.DrawData, backdrops: Sequence[Edges]) -> bool:
        """Keep a layout for `paint`, and tell whether it differs from the one before."""
        for atlas in data.textures or ():
            self._update(atlas)
        before = self._layers, self._backdrops
        self._layers, self._backdrops = [_copied(each) for each in data.commands_lists], backdrops
        return (self._layers, self._backdrops) != before

    def paint(self, size: Size, scale: float) -> None:
        """Blend the layout over the window, whose size is in pixels."""
        context, window = self._context, self._context.screen
        for edges in self._backdrops:
            if area := _area(edges, size, scale):
                window.clear(*imgui.color_convert_u32_to_float4(theme.PANEL), viewport=area)
        window.viewport = (0, 0, *size)
        window.use()
        context.enable_only(moderngl.BLEND)
        context.blend_func = moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA
        self._program["window_size"] = size[0] / scale, size[1] / scale
        for layer in self._layers:
            for buffer, data in ((self._vertices, layer.vertices), (self._indices, layer.indices)):
                buffer.orphan(max(len(data), buffer.size))  # so as not to wait for the last draw
                buffer.write(data)
            for batch in layer.batches:
                if area := _area(batch.clip, size, scale):
                    window.scissor = area
                    self._textures[batch.texture].use(0)
                    self._triangles.render(vertices=batch.length, first=batch.first)
        window.scissor = None  # type: ignore[assignment]
        context.enable_only(moderngl.NOTHING)

    def close(self) -> None:
        owned: list[Any] = [self._triangles, self._vertices, self._indices, self._program]
        for each in (*owned, *self._textures.values()):
            each.release()

    def _update(self, atlas: imgui.TextureData) -> None:
        status = atlas.status
        if status == imgui.TextureStatus.WANT_CREATE:
            texture = self._context.texture((atlas.width, atlas.height), 1)
            self._textures[texture.glo] = texture
            atlas.set_tex_id(texture.glo)
        if status in (imgui.TextureStatus.WANT_CREATE, imgui.TextureStatus.WANT_UPDATES):
            coverage = atlas.get_pixels().reshape(-1, atlas.bytes_per_pixel)[:, -1]
            self._textures[atlas.get_tex_id()].write(np.ascontiguousarray(coverage))
            atlas.set_status(imgui.TextureStatus.OK)
        elif status == imgui.TextureStatus.WANT_DESTROY and atlas.unused_frames > 0:
            self._textures.pop(atlas.get_tex_id()).release()
            atlas.set_tex_id(0)
            atlas.set_status(imgui.TextureStatus.DESTROYED)


def _area(edges: Edges, size: Size, scale: float) -> tuple[int, int, int, int] | None:
    """As OpenGL has it, in pixels from the bottom left. None if it is empty."""
    left, top, right, bottom = (round(edge * scale) for edge in edges)
    is_empty = left >= right or top >= bottom
    return None if is_empty else (left, size[1] - bottom, right - left, bottom - top)


def _copied(source: DrawList) -> _Layer:
    return _Layer(
        ctypes.string_at(source.vtx_buffer_data, source.vtx_buffer_size * imgui.VERTEX_SIZE),
        ctypes.string_at(source.idx_buffer_data, source.idx_buffer_size * imgui.INDEX_SIZE),
        [
            _Batch(each.tex_ref.get_tex_id(), each.clip_rect, each.idx_offset, each.elem_count)
            for each in source.commands
            if each.elem_count
        ],
    )
