"""Draws ASS events with the system's libass."""

import ctypes
import functools
import weakref
from collections.abc import Iterator, Sequence
from ctypes import POINTER, c_char_p, c_int, c_longlong, c_uint32, c_void_p
from typing import NamedTuple

import numpy as np
from PIL import Image

from ...base.arrays import Bytes, Size
from ...model.subtitles import Font
from ..overlays import Overlay

# A library's folder may be off the search path, as Homebrew's is.
_NAMES = (
    "libass.so.9", "libass.9.dylib", "/opt/homebrew/lib/libass.9.dylib",
    "/usr/local/lib/libass.9.dylib", "libass-9.dll",
)  # fmt: skip
_ANY_FONT_PROVIDER = 1


class Event(NamedTuple):
    start: int  # milliseconds
    end: int
    packet: str  # in Matroska's form


class _Image(ctypes.Structure):
    """A mask to be filled with one colour, whose last byte is its transparency."""


_Image._fields_ = (
    ("width", c_int), ("height", c_int), ("stride", c_int), ("mask", c_void_p),
    ("colour", c_uint32), ("left", c_int), ("top", c_int), ("next", POINTER(_Image)),
)  # fmt: skip
_Logger = ctypes.CFUNCTYPE(None, c_int, c_void_p, c_void_p, c_void_p)
_SILENT = _Logger(lambda *_: None)
_FUNCTIONS = {  # the result, then the arguments
    "library_init": (c_void_p,),
    "library_done": (None, c_void_p),
    "set_message_cb": (None, c_void_p, _Logger, c_void_p),
    "set_extract_fonts": (None, c_void_p, c_int),
    "add_font": (None, c_void_p, c_char_p, c_char_p, c_int),
    "renderer_init": (c_void_p, c_void_p),
    "renderer_done": (None, c_void_p),
    "set_fonts": (None, c_void_p, c_char_p, c_char_p, c_int, c_char_p, c_int),
    "set_frame_size": (None, c_void_p, c_int, c_int),
    "set_storage_size": (None, c_void_p, c_int, c_int),
    "new_track": (c_void_p, c_void_p),
    "free_track": (None, c_void_p),
    "process_codec_private": (None, c_void_p, c_char_p, c_int),
    "process_chunk": (None, c_void_p, c_char_p, c_int, c_longlong, c_longlong),
    "render_frame": (POINTER(_Image), c_void_p, c_void_p, c_longlong, c_void_p),
}


@functools.cache
def system_library() -> ctypes.CDLL | None:
    for name in _NAMES:
        try:
            library = ctypes.CDLL(name)
            for function, (result, *arguments) in _FUNCTIONS.items():
                declared = getattr(library, f"ass_{function}")
                declared.restype, declared.argtypes = result, arguments
        except (OSError, AttributeError):
            continue
        return library
    return None


class SystemLibass:
    """For one thread at a time. It keeps the fonts and the glyphs that it has drawn."""

    def __init__(self, ass: ctypes.CDLL, fonts: Sequence[Font]) -> None:
        self._ass, self._library = ass, ass.ass_library_init()
        ass.ass_set_message_cb(self._library, _SILENT, None)
        for name, _, data in fonts:
            ass.ass_add_font(self._library, name.encode(errors="replace"), data, len(data))
        self._renderer = ass.ass_renderer_init(self._library)
        ass.ass_set_fonts(self._renderer, None, b"sans-serif", _ANY_FONT_PROVIDER, None, 1)
        weakref.finalize(self, _release, ass, self._library, self._renderer).atexit = False

    def draw(
        self, header: str, events: Sequence[Event], times: Sequence[int], size: Size, stored: Size
    ) -> list[Overlay]:
        """At the last of the times. Events keep the places that they took at the others.

        `stored` is that area's size in the video, which blurs and rotations are measured in.
        """
        ass, track = self._ass, self._ass.ass_new_track(self._library)
        try:
            ass.ass_process_codec_private(track, data := header.encode(errors="replace"), len(data))
            for start, end, packet in events:
                data = packet.encode(errors="replace")
                ass.ass_process_chunk(track, data, len(data), start, end - start)
            ass.ass_set_frame_size(self._renderer, *size)
            ass.ass_set_storage_size(self._renderer, *stored)
            *_, first = (ass.ass_render_frame(self._renderer, track, at, None) for at in times)
            return [_blended(band) for band in _bands(list(_chain(first)))]
        finally:
            ass.ass_free_track(track)


def _release(ass: ctypes.CDLL, library: int, renderer: int) -> None:
    ass.ass_renderer_done(renderer)
    ass.ass_library_done(library)


def _chain(link: "ctypes._Pointer[_Image]") -> Iterator[_Image]:
    while link:
        image, link = link.contents, link.contents.next
        if image.width and image.height and image.colour & 255 != 255:
            yield image


def _bands(images: list[_Image]) -> Iterator[list[_Image]]:
    """Groups that share no rows, so that the empty picture between them is not uploaded."""
    groups: list[list[int]] = []
    bottom = -1
    for at in sorted(range(len(images)), key=lambda at: images[at].top):
        if images[at].top > bottom:
            groups.append([])
        groups[-1].append(at)
        bottom = max(bottom, images[at].top + images[at].height)
    return ([images[at] for at in sorted(group)] for group in groups)


def _blended(images: list[_Image]) -> Overlay:
    left, top = min(each.left for each in images), min(each.top for each in images)
    right = max(each.left + each.width for each in images)
    bottom = max(each.top + each.height for each in images)
    # In this mode Pillow blends all four channels alike, which premultiplies them.
    canvas = Image.new("CMYK", (right - left, bottom - top))
    for each in images:
        red, green, blue, clear = each.colour.to_bytes(4)
        stored = ctypes.string_at(each.mask, each.stride * (each.height - 1) + each.width)
        mask = Image.frombytes("L", (each.width, each.height), stored, "raw", "L", each.stride)
        mask = mask.point(_dimming(255 - clear)) if clear else mask
        canvas.paste((red, green, blue, 255), (each.left - left, each.top - top), mask)
    pixels: Bytes = np.asarray(canvas)
    return Overlay(pixels, left, top)


@functools.cache
def _dimming(opacity: int) -> list[int]:
    return [(cover * opacity + 127) // 255 for cover in range(256)]
