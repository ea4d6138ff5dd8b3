"""What a clip is: its size, format, colour, rate and layers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from ..base.arrays import Size
from ..colour.eotfs import Eotf
from .frame import Frame, square_pixel_size

DEFAULT_FPS = 24.0

DataKind = Literal["depth", "vector", "mask", "id", "value"]  # of a layer that is not light


@dataclass(frozen=True)
class ClipInfo:
    """A clip's properties, taken from its first readable frame."""

    size: Size
    format: str  # an image format's name, such as "exr", or "video", "hdrm" or "array"
    encoding: str  # for display: "half, ZIP" or "hevc, yuv420p10le"
    eotf: Eotf = "linear"
    primaries: str = "rec709"
    tagged: bool = True  # whether the file itself names its colour space
    nits: float = 100.0
    pixel_aspect: float = 1.0
    fps: float = DEFAULT_FPS
    layers: tuple[str, ...] = ()
    layer: str | None = None  # the one being read
    audio_tracks: tuple[str, ...] = ()  # a label for each
    # The file's names for the stored pixels' channels: one for grey, and "" for one that it lacks.
    # There are none if the stored values are no longer the file's own.
    channels: tuple[str, ...] = ()
    alpha: str | None = None  # the name of its alpha channel
    data: DataKind | None = None
    data_range: tuple[float, float] | None = None  # its black and white, over the whole clip
    metadata: Mapping[str, str] = field(default_factory=dict, repr=False, compare=False)
    code_range: str | None = None  # a video's: "limited" or "full"
    interlaced: bool = False  # as its first frame is flagged
    start_time: float = field(default=0.0, repr=False)  # seconds: a timeline's first timecode

    @classmethod
    def of(cls, frame: Frame, kind: str, encoding: str, **others: Any) -> Self:
        own: Any = {"nits": frame.nits, "pixel_aspect": frame.pixel_aspect}
        return cls(frame.size, kind, encoding, frame.eotf, **own | others)

    @property
    def is_video(self) -> bool:
        """Whether it is one coded stream in a container: a film, and not frames in files."""
        return self.format == "video"

    @property
    def has_timestamps(self) -> bool:
        """Whether a frame is known by its time, since its number may vary or be an estimate."""
        return self.is_video

    @property
    def is_gap(self) -> bool:
        """Whether it is the black that stands where a cut has nothing to show."""
        return self.format == "gap"

    @property
    def display_size(self) -> Size:
        return square_pixel_size(self.size, self.pixel_aspect)
