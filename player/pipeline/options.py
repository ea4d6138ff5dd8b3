"""The settings that every way of showing a clip shares."""

from dataclasses import dataclass, field
from pathlib import Path

from ..model.input_options import InputOptions
from ..model.selection import Selection
from .compose.review import Review
from .compose.subtitles import SubtitleChoice
from .prefetch.prefetcher import DEFAULT_CACHE_BYTES


@dataclass(frozen=True, kw_only=True)
class PipelineOptions:
    input_options: InputOptions = field(default_factory=InputOptions)
    frames: Selection | None = None
    review: Review = field(default_factory=Review)
    subtitles: SubtitleChoice = field(default_factory=SubtitleChoice)
    audio: Path | None = None
    backend: str = "auto"
    cache_bytes: int = DEFAULT_CACHE_BYTES
