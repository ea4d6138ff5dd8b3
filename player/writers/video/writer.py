"""Writes tone-mapped frames as a video, with their times and their sound."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from types import TracebackType
from typing import Self

import av
from av.container import OutputContainer

from ...base import files
from ...base.arrays import Array, Size
from ...base.errors import Error, UsageError, cause, log
from ...colour import eotfs
from ...sources.video import tags
from ...sources.video.audio_track import AudioTrack, track_labels
from .audio import AudioTranscoder
from .codecs import CONTAINERS, DEFAULT_QUALITY, codec_for
from .encoder import VideoEncoder

SUFFIXES = tuple(CONTAINERS)


class VideoWriter:
    """A context manager. The file appears, whole, only if the block ends well."""

    def __init__(
        self,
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
    ) -> None:
        """`audio_start` is the movie time, in the file `audio`, of the first frame written."""
        self._path, self._size, self._fps, self._bits = path, size, fps, bits
        self._codec = codec_for(path, codec, bits)
        self._quality = DEFAULT_QUALITY if quality is None else quality
        if not 0 <= self._quality <= 100:
            raise UsageError(f"quality {self._quality:g} is out of range; use 0 to 100")
        # The window hands its codes to an sRGB screen, whichever curve made them. Only
        # BT.1886's gamma, which SDR video keeps, says that they are meant for a video display.
        is_bt1886 = transfer_name == "gamma" and gamma == eotfs.BT1886_GAMMA
        self._transfer = tags.BT709 if is_bt1886 else tags.SRGB
        self._audio, self._audio_start = audio, audio_start
        self._copies: list[AudioTranscoder] = []
        self._session = self._writing(overwrite)

    def __enter__(self) -> Self:
        self._session.__enter__()
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self._session.__exit__(kind, error, traceback)

    def write(self, pixels: Array, seconds: float, duration: float) -> None:
        """Add an (H, W, 3) frame of uint8 or uint16 that shows at `seconds`, counting from 0."""
        self._picture.write(pixels, seconds, duration)
        for copy in self._copies:
            copy.write_until(seconds + duration)

    @contextlib.contextmanager
    def _writing(self, overwrite: bool) -> Iterator[None]:
        with (
            files.writing(self._path, overwrite=overwrite) as temporary,
            self._container(temporary) as output,
            contextlib.ExitStack() as sources,
        ):
            self._picture = self._open_picture(output)
            if self._audio:
                codec = "libopus" if output.format.name == "webm" else self._codec.audio
                for track in range(len(track_labels(self._audio))):
                    source = AudioTrack(self._audio, track)
                    sources.callback(source.close)
                    self._copies.append(AudioTranscoder(source, self._audio_start, output, codec))
            output.start_encoding()
            yield
            self._picture.finish()
            for copy in self._copies:
                copy.finish()

    @contextlib.contextmanager
    def _container(self, temporary: Path) -> Iterator[OutputContainer]:
        name = CONTAINERS[self._path.suffix.lower()]
        # With its index at the front, a file can play while it downloads.
        options = {"movflags": "+faststart+write_colr"} if name in ("mp4", "mov") else {}
        output = av.open(f"file:{temporary.absolute()}", "w", name, container_options=options)
        try:
            yield output
            output.close()
        except av.FFmpegError as error:
            if isinstance(error, OSError):
                raise
            raise Error(
                f"{self._path}: cannot encode it: {cause(error)}; try another --codec"
            ) from error
        finally:
            with contextlib.suppress(av.FFmpegError):
                output.close()

    def _open_picture(self, output: OutputContainer) -> VideoEncoder:
        width, height = self._size
        try:
            picture = VideoEncoder(
                output,
                self._codec,
                self._size,
                self._fps,
                self._bits,
                self._quality,
                self._transfer,
            )
        except (av.FFmpegError, ValueError) as error:
            raise Error(
                f"{self._path}: {self._codec.encoder} cannot encode {width}x{height} at "
                f"{self._fps:g} fps; try another --size or --codec"
            ) from error
        if picture.size != self._size:
            log.warning(
                f"{self._path}: the codec needs even sides, so the picture's edge is repeated "
                f"to make {width}x{height} into {picture.size[0]}x{picture.size[1]}"
            )
        return picture
