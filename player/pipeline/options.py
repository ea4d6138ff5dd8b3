"""The settings that every way of showing a clip shares."""

from dataclasses import dataclass, replace
from typing import Self

from ..base.notation import SizeChoice, parse_bytes, parse_size
from ..base.parameters import Choice, Notation
from ..base.setting import Saved, group, setting
from ..model.input_options import InputOptions
from ..model.selection import Selection
from ..renderers.choose import BACKENDS
from ..tonemapping.look import Look
from .compose.review import Review
from .compose.subtitle_choice import SubtitleChoice
from .prefetch.cache import DEFAULT_CACHE_BYTES

_BACKEND = Choice(
    "backend", "auto", "What draws. auto takes a hardware GPU, or else the CPU.", words=BACKENDS
)
_CACHE = Notation(
    "cache", "Memory for frames. Default: 2G.", parse=parse_bytes, default=DEFAULT_CACHE_BYTES
)
_SIZE = Notation("size", "Fit into WxH, or scale to rows, as 720p.", parse=parse_size)


@dataclass(frozen=True, kw_only=True)
class PipelineOptions:
    selection: Selection = group(Selection)
    input_options: InputOptions = group(InputOptions)
    review: Review = group(Review)
    subtitles: SubtitleChoice = group(SubtitleChoice)
    backend: str = setting(_BACKEND, saved=Saved.USER_FILE)
    cache_bytes: int = setting(_CACHE, "SIZE", saved=Saved.USER_FILE)

    def under(self, look: Look) -> Self:
        """A look has a say in how its source is read. Raises if the back end cannot draw it."""
        look.check_backend(self.backend)
        return replace(self, input_options=look.input_options(self.input_options))


@dataclass(frozen=True, kw_only=True)
class RenderOptions(PipelineOptions):
    size: SizeChoice | None = setting(_SIZE, "SIZE")  # None is each clip's own, in square pixels.
