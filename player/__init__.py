"""A real-time HDR video player. `__all__` is the public interface; the modules are not."""

import importlib
from typing import TYPE_CHECKING

from .errors import Error
from .version import VERSION

__all__ = ["Clip", "Error", "Frame", "ToneMapper", "open", "play", "render", "tonemap"]
__version__ = VERSION

if TYPE_CHECKING:
    from .api import open, play, render, tonemap  # noqa: A004
    from .clip import Clip
    from .frame import Frame
    from .mapper import ToneMapper
else:
    # Python binds a subpackage's name once, as it loads. That must not hide the function.
    importlib.import_module(".render", __name__)
    del globals()["render"]

    def __getattr__(name: str) -> object:
        """Load each name on first use, so that the command line starts quickly."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = {"Clip": ".clip", "Frame": ".frame", "ToneMapper": ".mapper"}.get(name, ".api")
        return getattr(importlib.import_module(home, __name__), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
