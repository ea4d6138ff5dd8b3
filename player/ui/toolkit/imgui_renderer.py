"""Draws Dear ImGui's triangles with moderngl."""

import ctypes
from collections.abc import Sequence
from typing import Any, NamedTuple

import moderngl
import numpy as np
from slimgui import imgui
from slimgui.slimgui_ext.imgui import DrawList

from ...base.arrays import Bytes, Size
from ...renderers.gl import glsl
from ...renderers.gl.canvas import Canvas
from ...renderers.gl.gpu import Gpu, Viewport
from ..platform.window_colour import holds_pq, panel_colour
from . import theme

Edges = tuple[float, float, float, float]  # left, top, right and bottom, in points


class _Batch(NamedTuple):
    texture: int
    clip: Edges
    first: int
    length: int


class _DrawListCopy(NamedTuple):
    """One draw list, copied, since ImGui reuses its memory."""

    vertices: bytes
    indices: bytes
    batches: list[_Batch]


class ImguiRenderer:
    """Backdrops are opaque boxes, so what is drawn on them does not depend on the frame."""

    def __init__(self, context: moderngl.Context) -> None:
        self._context = context
        self._program = context.program(
            glsl.portable_text("ui.vert", context.version_code),
            glsl.portable_text("ui.frag", context.version_code),
        )
        self._vertices = context.buffer(reserve=imgui.VERTEX_SIZE, dynamic=True)
        self._indices = context.buffer(reserve=imgui.INDEX_SIZE, dynamic=True)
        self._triangles = context.vertex_array(
            self._program,
            [(self._vertices, "2f 2f 4f1", "position", "atlas_position", "colour")],
            self._indices,
            imgui.INDEX_SIZE,
        )
        self._textures: dict[int, moderngl.Texture] = {}
        self._picture: tuple[Bytes, int] | None = None  # and its texture
        self._has_new_picture = False
        self._layers: list[_DrawListCopy] = []
        self._backdrops: Sequence[Edges] = ()
        self._gpu = Gpu(context)
        self._cache = Canvas(self._gpu)  # of backdrops, which software blits faster than it draws
        self._cached_at: tuple[Size, float] | None = None  # None until this layout is cached

    def texture_of(self, picture: Bytes) -> int:
        """For `add_image`, of (H, W, 3) codes. It holds one picture at a time."""
        held, name = self._picture or (None, 0)
        if held is not picture:
            if held is None or held.shape != picture.shape:
                if held is not None:
                    self._textures.pop(name).release()
                texture = self._context.texture((picture.shape[1], picture.shape[0]), 3)
                name = texture.glo
                self._textures[name] = texture
            self._textures[name].write(np.ascontiguousarray(picture))
            self._picture, self._has_new_picture = (picture, name), True
        return name

    def take(self, data: imgui.DrawData, backdrops: Sequence[Edges]) -> bool:
        """Store the draw lists for `paint`, and return whether they have changed."""
        for atlas in data.textures or ():
            self._update(atlas)
        self._program["solid"] = imgui.get_font_tex_uv_white_pixel()
        layers = [_copied(each) for each in data.commands_lists]
        is_new, self._has_new_picture = self._has_new_picture, False
        if not is_new and (layers, backdrops) == (self._layers, self._backdrops):
            return False
        self._layers, self._backdrops, self._cached_at = layers, backdrops, None
        return True

    def paint(self, size: Size, scale: float) -> None:
        """Draw the layout over the window, whose size is in pixels."""
        window = self._context.screen
        boxes = [box for edges in self._backdrops if (box := _box(edges, size, scale))]
        is_hdr = self._program["pq"] = holds_pq(self._context)
        if self._cached_at == (size, scale) and not is_hdr:  # The cache has 8 bits.
            self._blend(size, scale, skipping=self._backdrops)
            self._cache.blit(self._cache.sized(size), window, boxes, to_window=True)
            return
        backdrop = panel_colour(self._context, imgui.color_convert_u32_to_float4(theme.PANEL))
        for box in boxes:
            window.clear(*backdrop, viewport=box)
        self._blend(size, scale)
        if self._gpu.software and boxes and not is_hdr:
            self._cache.blit(self._cache.sized(size), window, boxes, to_window=False)
            self._cached_at = size, scale

    def close(self) -> None:
        geometry: list[Any] = [self._triangles, self._vertices, self._indices]
        for each in (self._gpu, *geometry, self._program, *self._textures.values()):
            each.release()

    def _blend(self, size: Size, scale: float, *, skipping: Sequence[Edges] = ()) -> None:
        context, window = self._context, self._context.screen
        window.viewport = (0, 0, *size)
        window.use()
        context.enable_only(moderngl.BLEND)
        context.blend_func = moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA
        self._program["window_size"] = size[0] / scale, size[1] / scale
        self._program["scale"] = scale
        for layer in self._layers:
            batches = [each for each in layer.batches if not _is_within(each.clip, skipping)]
            if not batches:
                continue
            for buffer, data in ((self._vertices, layer.vertices), (self._indices, layer.indices)):
                buffer.orphan(max(len(data), buffer.size))  # so as not to wait for the last draw
                buffer.write(data)
            for batch in batches:
                if box := _box(batch.clip, size, scale):
                    window.scissor = box
                    (texture := self._textures[batch.texture]).use(0)
                    self._program["is_picture"] = texture.components > 1
                    self._triangles.render(vertices=batch.length, first=batch.first)
        window.scissor = None  # type: ignore[assignment]
        context.enable_only(moderngl.NOTHING)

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


def _box(edges: Edges, size: Size, scale: float) -> Viewport | None:
    """The edges in window pixels, or None if they enclose none."""
    left, top, right, bottom = (round(edge * scale) for edge in edges)
    is_empty = left >= right or top >= bottom
    return None if is_empty else (left, size[1] - bottom, right - left, bottom - top)


def _is_within(edges: Edges, boxes: Sequence[Edges]) -> bool:
    return any(
        left <= edges[0] and top <= edges[1] and edges[2] <= right and edges[3] <= bottom
        for left, top, right, bottom in boxes
    )


def _copied(source: DrawList) -> _DrawListCopy:
    return _DrawListCopy(
        ctypes.string_at(source.vtx_buffer_data, source.vtx_buffer_size * imgui.VERTEX_SIZE),
        ctypes.string_at(source.idx_buffer_data, source.idx_buffer_size * imgui.INDEX_SIZE),
        [
            _Batch(each.tex_ref.get_tex_id(), each.clip_rect, each.idx_offset, each.elem_count)
            for each in source.commands
            if each.elem_count
        ],
    )
