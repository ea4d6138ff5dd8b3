"""A real-time HDR video player. `__all__` is the public interface; the modules are not."""

from typing import TYPE_CHECKING

# This loads the subpackage `render` first, so the function of that name is what stays bound.
from .api import open, play, render, tonemap  # noqa: A004
from .clip import Clip
from .errors import Error
from .frame import Frame
from .version import VERSION

if TYPE_CHECKING:
    from .mapper import ToneMapper

__all__ = ["Clip", "Error", "Frame", "ToneMapper", "open", "play", "render", "tonemap"]
__version__ = VERSION


def __getattr__(name: str) -> "type[ToneMapper]":
    if name != "ToneMapper":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .mapper import ToneMapper  # Only its users need OpenGL.

    return ToneMapper
