"""GLFW's monitors: which one is meant, and how a window fits on it."""

import sys
from collections.abc import Collection
from typing import Any

import glfw

from ...base.arrays import Size
from ...base.errors import UsageError
from .glfw_setup import decoded, is_wayland

_COMFORTABLE_SIZE = (1280, 720)  # A small picture is enlarged toward this, by a whole factor.
_SMALLEST_DEFAULT_SIZE = (480, 270)
_SHARE_OF_MONITOR = 0.9


def numbered(number: int) -> Any:
    """From 1, which is the primary one."""
    monitors = glfw.get_monitors()
    if number > len(monitors):
        known = ", ".join(f"{at} ({_described(each)})" for at, each in enumerate(monitors, 1))
        remedy = f"choose from {known}" if known else "leave it out"
        raise UsageError(f"--screen {number}: there is no such screen; {remedy}")
    return monitors[number - 1]


def at_point(x: int, y: int) -> Any:
    for monitor in glfw.get_monitors():
        left, top, width, height = glfw.get_monitor_workarea(monitor)
        if left <= x < left + width and top <= y < top + height:
            return monitor
    return glfw.get_primary_monitor()


def of_outputs(outputs: Collection[int]) -> Any:
    """They are addresses of wl_output, and one should be GLFW's own."""
    showing = (each for each in glfw.get_monitors() if glfw.get_wayland_monitor(each) in outputs)
    return next(showing, glfw.get_primary_monitor())


def open_centred(monitor: Any, size: Size) -> None:
    """Place the next window that is made."""
    left, top, width, height = glfw.get_monitor_workarea(monitor)
    glfw.window_hint(glfw.POSITION_X, left + max(width - size[0], 0) // 2)
    glfw.window_hint(glfw.POSITION_Y, top + max(height - size[1], 0) // 2)


def window_size_for(picture: Size, room: Size, scale: float = 1) -> Size:
    """In the picture's shape and within `room`. `scale` is the window's units to a point."""

    def factor_to_fit(limits: tuple[float, ...]) -> float:
        return min(limit / side for limit, side in zip(limits, picture, strict=True))

    enlarged = max(int(factor_to_fit(tuple(side * scale for side in _COMFORTABLE_SIZE))), 1)
    factor = min(enlarged, factor_to_fit(tuple(side * _SHARE_OF_MONITOR for side in room)))
    width, height = (
        min(max(round(side * factor), least), most)
        for side, least, most in zip(picture, _SMALLEST_DEFAULT_SIZE, room, strict=True)
    )
    return width, height


def default_size(picture: Size, monitor: Any) -> Size:
    if not monitor:
        return window_size_for(picture, _COMFORTABLE_SIZE)
    _, _, width, height = glfw.get_monitor_workarea(monitor)
    scale = max(glfw.get_monitor_content_scale(monitor)[0], 1)
    if is_wayland():  # Windows are measured in points, but monitors in pixels.
        return window_size_for(picture, (int(width / scale), int(height / scale)))
    return window_size_for(picture, (width, height), 1 if sys.platform == "darwin" else scale)


def _described(monitor: Any) -> str:
    width, height = glfw.get_video_mode(monitor).size
    return f"{decoded(glfw.get_monitor_name(monitor))}, {width}×{height}"
