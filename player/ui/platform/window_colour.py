"""Chooses the window's display target from what the user asks and the screen can show."""

import contextlib
import ctypes
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import glfw
import moderngl
import numpy as np

from ...base import notices
from ...base.errors import Error, log
from ...colour import eotfs, gamuts
from ...colour.display import PEAK, DisplayTarget
from ...renderers.interface import Depth
from ...tonemapping.look import DISPLAY, LUT, VIEW, Look
from . import cocoa_colour
from .glfw_setup import is_wayland, wayland_display

if TYPE_CHECKING:
    from .wayland_colour import ManagedSurface

Rgba = tuple[float, float, float, float]

_HDR_BITS = 10
_LEAST_HDR_PEAK = 1.2 * eotfs.REFERENCE_WHITE  # Less headroom than this is not worth leaving SDR.
_FRAMEBUFFER, _BACK_LEFT, _RED_SIZE = 0x8D40, 0x0402, 0x8212
_SDR = DisplayTarget()


def ask_for_hdr_bits() -> None:
    """Before the window is made, and also on an SDR screen: it may be moved to an HDR one."""
    if not is_wayland():
        return
    from .wayland_colour import ColourManager

    with contextlib.closing(ColourManager(wayland_display())) as manager:
        if manager.takes("hdr10"):
            for channel in (glfw.RED_BITS, glfw.GREEN_BITS, glfw.BLUE_BITS):
                glfw.window_hint(channel, _HDR_BITS)


class WindowColour:
    def __init__(self, handle: Any, context: moderngl.Context) -> None:
        self._context = context
        self._owned = contextlib.ExitStack()
        self._surface: ManagedSurface | None = None
        self._takes_hdr = self._has_hdr_bits = self._has_warned = self._has_told_of_hlg = False
        self._described = _SDR
        self._asked: dict[DisplayTarget, DisplayTarget] = {}  # by the target given in its place
        self._cocoa_window: int | None = None
        if is_wayland():
            self._connect(handle)
        elif glfw.get_platform() == glfw.PLATFORM_COCOA:
            self._cocoa_window = glfw.get_cocoa_window(handle)
            cocoa_colour.declare(self._cocoa_window, _SDR)

    def fitted(self, look: Look) -> Look:
        """The look, for a target that the window can show now. It is cheap if nothing changed."""
        asked = self._asked.get(look.target, look.target)
        target = self._target_for(asked, look)
        if target == look.target:
            return look
        if target != asked:
            self._asked[target] = asked
        if asked.is_hdr and target.name != asked.name:
            look = look.without(DISPLAY)
        try:
            return look.for_target(target)
        except Error as error:  # The view belongs to the other target's display.
            notices.warn(str(error))
            return replace(look.without(VIEW, DISPLAY), target=target)

    def describe(self, target: DisplayTarget, *, as_srgb: bool = False) -> Depth:
        """Say what the next swap holds, and return the depth to draw it at."""
        target = _SDR if as_srgb else target
        if self._cocoa_window and target != self._described:
            self._described = target
            cocoa_colour.declare(self._cocoa_window, target)
        target = _SDR if target.profile else target
        if self._surface and target != self._described:
            self._described = target
            if not self._surface.describe(target) and target.is_hdr:
                self._takes_hdr = False
            self._context.extra = target.is_hdr and self._takes_hdr
        return 16 if holds_pq(self._context) and self._has_hdr_bits else 8

    def close(self) -> None:
        self._owned.close()

    def _connect(self, handle: Any) -> None:
        from .wayland_colour import ColourManager, ManagedSurface

        manager = ColourManager(wayland_display())
        self._owned.callback(manager.close)
        if manager.proxy:
            self._surface = ManagedSurface(manager, glfw.get_wayland_window(handle))
            self._owned.callback(self._surface.close)
            self._takes_hdr = manager.takes("hdr10")
        if self._takes_hdr and self._context.version_code >= 300:
            bits = _window_bits()
            self._has_hdr_bits = bits >= _HDR_BITS
            log.debug("the compositor takes HDR, and the window has %s bits a channel", bits)

    def _target_for(self, asked: DisplayTarget, look: Look) -> DisplayTarget:
        if not (self._surface and self._takes_hdr):
            if asked.is_hdr and not self._has_warned:
                self._has_warned = True
                notices.warn(
                    f"this window cannot show {asked.name}, so it shows SDR; HDR needs a Wayland "
                    "compositor that manages colour, or hdrplay export"
                )
            return DisplayTarget("sdr", asked.chosen_peak) if asked.is_hdr else asked
        peak = self._surface.screen_peak() or 0
        is_hdr_screen = peak >= _LEAST_HDR_PEAK
        # A profile, view or LUT was made for one kind of display, so only the user may change that.
        # A view chosen while in HDR is one of the HDR display's.
        has_sdr_view = look[VIEW] and (look[DISPLAY] or not look.target.is_hdr)
        is_free = not (asked.chosen_name or asked.profile or has_sdr_view or look[LUT])
        if not (asked.is_hdr or (is_free and is_hdr_screen)):
            return asked
        if is_hdr_screen and not asked.chosen_peak:
            asked = replace(asked, chosen_peak=min(peak, PEAK.high))
        if asked.name == "hlg" and not self._has_told_of_hlg:  # More compositors take PQ.
            self._has_told_of_hlg = True
            notices.warn(
                "this window shows hlg as the same light in PQ, so a LUT or a view must be for "
                "PQ; hdrplay export writes HLG itself",
                kind=notices.Kind.ADVICE,
            )
        return DisplayTarget("hdr10", replace(asked, chosen_name=asked.chosen_name or "hdr10").peak)


def holds_pq(context: moderngl.Context) -> bool:
    """Whether this context's window is now described as HDR. `WindowColour` marks it so."""
    return bool(context.extra)


def panel_colour(context: moderngl.Context, srgb: Rgba) -> Rgba:
    """A colour in the window's own encoding: the twin of `as_pq` in ui.vert."""
    if not holds_pq(context):
        return srgb
    light = gamuts.from_rec709("rec2020") @ eotfs.to_linear(np.array(srgb[:3]), "srgb")
    red, green, blue = eotfs.nits_to_pq(light * eotfs.REFERENCE_WHITE)
    return red, green, blue, srgb[3]


def _window_bits() -> int:
    """Of a channel. GLFW gives the nearest that the driver has, and moderngl does not tell."""
    prototype = ctypes.CFUNCTYPE(None, *[ctypes.c_int] * 3, ctypes.c_void_p)
    address: Any = glfw.get_proc_address("glGetFramebufferAttachmentParameteriv")
    bits = ctypes.c_int()
    prototype(address)(_FRAMEBUFFER, _BACK_LEFT, _RED_SIZE, ctypes.byref(bits))
    return bits.value
