"""What an export is asked for, whichever sources it is given."""

from dataclasses import dataclass
from pathlib import Path

from ..base.errors import UsageError
from ..base.notation import SizeChoice
from ..base.option_names import option
from ..pipeline.options import PipelineOptions
from ..renderers.interface import Depth
from ..tonemapping.look import Look
from . import images
from .colour_description import ColourDescription
from .naming import OutputName
from .video.codecs import checked_quality, codec_for


@dataclass(frozen=True, kw_only=True)
class ExportRequest(PipelineOptions):
    out: OutputName
    look: Look
    size: SizeChoice | None = None  # None is each clip's own, with square pixels.
    bits: Depth = 8
    codec: str | None = None
    quality: float | None = None
    overwrite: bool = False
    skip_existing: bool = False
    hold_errors: bool = False

    @property
    def files(self) -> list[Path]:
        """All that it reads besides the sources."""
        looks = (self.look, *self.look.starts.values())
        named = (self.audio, self.subtitles.track, *(file for each in looks for file in each.files))
        return [each for each in named if isinstance(each, Path)]

    def check_for(self, sources: int) -> None:
        """Raise now for what would fail with every one of that many sources."""
        path, colour = self.out.path, ColourDescription.of_target(self.look.target)
        if self.overwrite and self.skip_existing:
            raise UsageError(
                f"{option('overwrite', True)} replaces the files that "
                f"{option('skip-existing', True)} keeps; give one of them"
            )
        if self.out.is_video:
            codec_for(path, self.codec, 16 if colour.is_hdr else self.bits, is_hdr=colour.is_hdr)
        elif self.codec is not None or self.quality is not None:
            both = f"{option('codec')} and {option('quality')}"
            raise UsageError(f"{both} are for video; leave them out", source=path)
        else:
            images.depth_for(path, self.bits, colour)
        checked_quality(self.quality)
        self.subtitles.check_for(sources)
        if self.audio and sources > 1:
            raise UsageError(
                f"{self.audio}: one sound file cannot go with {sources} sources; "
                "export them one at a time"
            )
