"""A real-time HDR video player. `__all__` is the public interface; the modules are not."""

import importlib
from typing import TYPE_CHECKING

from .base.errors import Error
from .base.version import VERSION

__all__ = [
    "Clip", "Error", "Frame", "Range", "ToneMapper", "check", "demo", "open", "operators", "play",
    "render", "save", "score", "tonemap",
]  # fmt: skip
__version__ = VERSION

_HOMES = {
    "Clip": ".model.clip",
    "Frame": ".model.frame",
    "Range": ".tonemapping.plugins.arguments",
    "ToneMapper": ".api.tone_mapper",
    "check": ".api.checking",
    "save": ".api.saving",
    "score": ".api.scoring",
}

if TYPE_CHECKING:
    from .api.checking import check
    from .api.functions import demo, open, operators, play, render, tonemap  # noqa: A004
    from .api.saving import save
    from .api.scoring import score
    from .api.tone_mapper import ToneMapper
    from .model.clip import Clip
    from .model.frame import Frame
    from .tonemapping.plugins.arguments import Range
else:

    def __getattr__(name: str) -> object:
        """Load each name on first use, so that the command line starts quickly."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(_HOMES.get(name, ".api.functions"), __name__), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
