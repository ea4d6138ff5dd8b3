"""Picks a back end. It imports only the one that it picks, because each takes time to load."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from ..base.errors import Error, UsageError, hint, log
from .interface import Renderer

if TYPE_CHECKING:
    from .gl.renderer import GlRenderer

BACKENDS = ("auto", "gl", "cpu")
_GPU_DEVICES = ("dri/renderD*", "nvidia[0-9]*", "dxg")  # under /dev: Mesa's, NVIDIA's, WSL's


def open_renderer(backend: str = "auto", *, needs_shader: bool = False) -> Renderer:
    """A renderer for off-screen work."""
    renderer = _open(backend, needs_shader)
    log.debug("back end %s (asked for %s) on %s", renderer.backend, backend, renderer.device)
    return renderer


def _open(backend: str, needs_shader: bool) -> Renderer:
    if uses_gl(backend, needs_shader=needs_shader, hardware=False):
        return _open_gl()
    if backend == "auto" and _may_have_gpu():
        try:
            renderer = _open_gl()
            if not renderer.gpu.software:
                return renderer
            renderer.close()
        except Error:
            log.debug("OpenGL is not usable", exc_info=True)
    from .cpu import CpuRenderer

    return CpuRenderer()


def uses_gl(backend: str, *, needs_shader: bool, hardware: bool) -> bool:
    """The CPU back end beats software OpenGL, so "auto" takes that only to run a shader."""
    if backend not in BACKENDS:
        raise UsageError(f"there is no back end {backend!r}; {hint(backend, BACKENDS)}")
    return backend == "gl" or (backend == "auto" and (hardware or needs_shader))


def _open_gl() -> "GlRenderer":
    from .gl.context import OffScreen
    from .gl.renderer import GlRenderer

    return GlRenderer(OffScreen())


def _may_have_gpu() -> bool:
    """False where Linux has no GPU device, which avoids loading a driver only to learn that."""
    return sys.platform != "linux" or any(any(Path("/dev").glob(each)) for each in _GPU_DEVICES)
