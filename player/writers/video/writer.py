"""Writes tone-mapped frames as a video, with their timestamps, audio, subtitles and chapters."""

import contextlib
import math
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

import av
from av.container import OutputContainer

from ...base import files, notices
from ...base.arrays import Array, Size
from ...base.errors import Error, cause
from ...base.setting import option
from ...model.clip import Chapter, Clip
from ...model.sound import CutSound, SoundChoice
from ..colour_description import SRGB, ColourDescription
from ..hdr_metadata import LightMeter
from .audio import Overhang, sound_writer
from .codecs import CONTAINERS, DEFAULT_QUALITY, codec_for
from .encoder import VideoEncoder
from .fields import Fields
from .spool import PacketSpool
from .subtitles import SubtitleWriter

if TYPE_CHECKING:
    from av.container.core import Chapter as TimedChapter

_MP4_FAMILY = ("mp4", "mov")
_TICK = Fraction(1, 1000)  # seconds, of a chapter's times


@contextlib.contextmanager
def video_writer(
    path: Path,
    size: Size,
    *,
    fps: float,
    colour: ColourDescription = SRGB,
    bits: int = 8,
    codec: str | None = None,
    quality: float | None = None,
    audio: Path | CutSound | None = None,
    audio_choice: SoundChoice | None = None,
    audio_start: float = 0.0,
    overhang: Overhang | None = None,
    fields: Fields | None = None,
    tags: Mapping[str, str] | None = None,
    chapters: Sequence["TimedChapter"] = (),
    subtitles: SubtitleWriter | None = None,
    overwrite: bool = False,
) -> Iterator[Callable[[Array, float, float], None]]:
    """Yield a function that adds a frame. The file appears only if the block succeeds.

    `audio_start` is the movie time, in the file `audio`, of the first frame written.
    HDR needs 16 `bits`. Pictures that are interlaced have `fields`.
    """
    chosen = codec_for(path, codec, bits, is_hdr=colour.is_hdr)
    quality = DEFAULT_QUALITY if quality is None else quality
    fields = fields and fields.kept_by(chosen, size)

    with _container(path, overwrite, tags or {}) as output, contextlib.ExitStack() as stack:
        spool, meter = None, LightMeter(colour)
        if colour.is_hdr:
            # Beside the output, since the system's temporary folder may be small.
            spool = PacketSpool(
                stack.enter_context(tempfile.TemporaryFile(dir=path.parent)), chosen
            )
            stack.callback(spool.close)
        owner, mux = (spool.template, spool.add) if spool else (output, output.mux)
        is_mp4 = output.format.name in _MP4_FAMILY
        try:
            video = VideoEncoder(
                owner, chosen, size, fps, bits, quality, colour, mux, fields, sums_gaps=is_mp4
            )
        except (av.FFmpegError, ValueError) as error:
            raise Error(
                f"{path}: {chosen.encoder} cannot encode {size[0]}x{size[1]} at "
                f"{fps:g} fps; try another {option('size')} or {option('codec')}"
            ) from error
        if video.size != size:
            notices.warn(
                "the codec needs even sides, so the picture's edge is repeated "
                f"to make {size[0]}x{size[1]} into {video.size[0]}x{video.size[1]}",
                path,
            )
        sound = sound_writer(audio, audio_start, overhang, stack, audio_choice) if audio else None
        audio_codec = "libopus" if output.format.name == "webm" else chosen.audio
        lead = sound.lead if sound else 0.0

        def start() -> None:
            if sound:
                sound.add_streams(output, audio_codec)
            if subtitles:
                subtitles.add_streams(output, lead)
            output.set_chapters(_delayed(chapters, lead))
            output.start_encoding()

        def catch_up(seconds: float) -> None:
            if sound:
                sound.write_until(seconds)
            if subtitles:
                subtitles.write_until(seconds)

        def add_frame(pixels: Array, seconds: float, duration: float) -> None:
            """Add (H, W, 3) uint8 or uint16 pixels that show at `seconds`, counting from 0."""
            if spool:
                meter.add(pixels)
            video.write(pixels, lead + seconds, duration)
            if not spool:
                catch_up(lead + seconds + duration)

        if not spool:
            start()
        yield add_frame
        video.finish()
        if spool:
            spool.add_stream(output, meter.metadata())
            start()
            for seconds in spool.mux_into(output, meter.metadata()):
                catch_up(seconds)
        if subtitles:
            subtitles.write_until(math.inf)
        if sound:
            sound.finish()


def _delayed(chapters: Sequence["TimedChapter"], seconds: float) -> list["TimedChapter"]:
    """The first still starts the file."""
    ticks = round(seconds / _TICK)
    return [
        {**each, "start": each["start"] and each["start"] + ticks, "end": each["end"] + ticks}
        for each in chapters
    ]


@contextlib.contextmanager
def _container(path: Path, overwrite: bool, tags: Mapping[str, str]) -> Iterator[OutputContainer]:
    name = CONTAINERS[path.suffix.lower()]
    # With its index at the front, a file can play while it downloads.
    options = {"movflags": "+faststart+write_colr"} if name in _MP4_FAMILY else {}
    with files.writing(path, overwrite=overwrite) as temporary:
        output = av.open(f"file:{temporary.absolute()}", "w", name, container_options=options)
        try:
            output.metadata.update(tags)
            yield output
            output.close()
        except av.FFmpegError as error:
            if isinstance(error, OSError):
                raise
            remedy = f"try another {option('codec')}"
            raise Error(f"{path}: cannot encode it: {cause(error)}; {remedy}") from error
        finally:
            with contextlib.suppress(av.FFmpegError):
                output.close()


def chapters_within(clip: Clip, indices: range) -> list["TimedChapter"]:
    """As PyAV takes them, timed from the first frame written."""
    part = clip[indices.start : indices.stop]
    chapters = list(part.chapters())
    if chapters and chapters[0].first:  # MP4 and MOV would move the first one to the start.
        chapters.insert(0, Chapter(0, "Start"))
    edges = [*(part.time(each.first) for each in chapters), part.time(len(part))]
    return [
        {
            "id": at + 1,
            "start": round(edges[at] / _TICK),
            "end": round(edges[at + 1] / _TICK),
            "time_base": _TICK,
            "metadata": {"title": each.title},
        }
        for at, each in enumerate(chapters)
    ]
