"""Writes tone-mapped frames as a video, with their timestamps and audio."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path

import av
from av.container import OutputContainer

from ...base import files
from ...base.arrays import Array, Size
from ...base.errors import Error, UsageError, cause, log
from ...colour import eotfs, h273
from ...sources.video.audio_track import AudioTrack, track_labels
from .audio import AudioTranscoder
from .codecs import CONTAINERS, DEFAULT_QUALITY, codec_for
from .encoder import VideoEncoder


@contextlib.contextmanager
def video_writer(
    path: Path,
    size: Size,
    *,
    fps: float,
    transfer_name: str = "srgb",
    gamma: float = 2.2,
    bits: int = 8,
    codec: str | None = None,
    quality: float | None = None,
    audio: Path | None = None,
    audio_start: float = 0.0,
    overwrite: bool = False,
) -> Iterator[Callable[[Array, float, float], None]]:
    """Yield a function that adds a frame. The file appears only if the block succeeds.

    `audio_start` is the movie time, in the file `audio`, of the first frame written.
    """
    chosen = codec_for(path, codec, bits)
    quality = DEFAULT_QUALITY if quality is None else quality
    if not 0 <= quality <= 100:
        raise UsageError(f"quality {quality:g} is out of range; use 0 to 100")
    # The window sends its code values to an sRGB screen, whichever inverse EOTF made them. Only
    # BT.1886's gamma, which SDR video keeps, says that they are meant for a video display.
    is_bt1886 = transfer_name == "gamma" and gamma == eotfs.BT1886_GAMMA
    transfer = h273.TRANSFER_BT709 if is_bt1886 else h273.TRANSFER_SRGB

    with _container(path, overwrite) as output, contextlib.ExitStack() as sources:
        try:
            video = VideoEncoder(output, chosen, size, fps, bits, quality, transfer)
        except (av.FFmpegError, ValueError) as error:
            raise Error(
                f"{path}: {chosen.encoder} cannot encode {size[0]}x{size[1]} at "
                f"{fps:g} fps; try another --size or --codec"
            ) from error
        if video.size != size:
            log.warning(
                f"{path}: the codec needs even sides, so the picture's edge is repeated "
                f"to make {size[0]}x{size[1]} into {video.size[0]}x{video.size[1]}"
            )
        tracks: list[AudioTranscoder] = []
        if audio:
            audio_codec = "libopus" if output.format.name == "webm" else chosen.audio
            for number, label in enumerate(track_labels(audio)):
                log.debug("%s: encoding audio track (%s) with %s", audio, label, audio_codec)
                source = sources.enter_context(contextlib.closing(AudioTrack(audio, number)))
                tracks.append(AudioTranscoder(source, audio_start, output, audio_codec))

        def add_frame(pixels: Array, seconds: float, duration: float) -> None:
            """Add (H, W, 3) uint8 or uint16 pixels that show at `seconds`, counting from 0."""
            video.write(pixels, seconds, duration)
            for track in tracks:
                track.write_until(seconds + duration)

        output.start_encoding()
        yield add_frame
        video.finish()
        for track in tracks:
            track.finish()


@contextlib.contextmanager
def _container(path: Path, overwrite: bool) -> Iterator[OutputContainer]:
    name = CONTAINERS[path.suffix.lower()]
    # With its index at the front, a file can play while it downloads.
    options = {"movflags": "+faststart+write_colr"} if name in ("mp4", "mov") else {}
    with files.writing(path, overwrite=overwrite) as temporary:
        output = av.open(f"file:{temporary.absolute()}", "w", name, container_options=options)
        try:
            yield output
            output.close()
        except av.FFmpegError as error:
            if isinstance(error, OSError):
                raise
            raise Error(f"{path}: cannot encode it: {cause(error)}; try another --codec") from error
        finally:
            with contextlib.suppress(av.FFmpegError):
                output.close()
