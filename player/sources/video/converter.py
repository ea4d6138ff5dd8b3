"""From FFmpeg's pictures to frames, by the file's tags and the user's word."""

from pathlib import Path

from av.video.frame import VideoFrame
from av.video.stream import VideoStream

from ...base.errors import Error, log
from ...colour import eotfs, gamuts
from ...colour.eotfs import Eotf
from ...model.frame import Frame, Planar
from ...model.input_options import InputOptions
from . import tags
from .container import open_container, picture_stream
from .geometry import Orientation, cropped, upright
from .header import read_header
from .planes import Layout, layout_for, planes_of
from .tags import Tags

_LEFT = (0.0, 0.5)  # the siting of nearly all video that does not state one


class FrameConverter:
    """Each picture is read by its own size, layout and tags, for they may change in a stream."""

    def __init__(
        self, path: Path, stream: VideoStream, first: VideoFrame, options: InputOptions
    ) -> None:
        self._path = path
        self._options = options
        self._header = read_header(stream)
        self._orientation = Orientation.of(first)
        aspect = float(stream.sample_aspect_ratio or 1)
        self._pixel_aspect = 1 / aspect if self._orientation.transpose else aspect
        self._container_tags = _container_tags(path) if None in Tags.of(first) else Tags()
        self._matrices = {name: gamuts.to_rec709(each) for name, each in gamuts.PRIMARIES.items()}

        if profile := self._header.dolby_vision_only:
            raise Error(
                f"{path}: it is Dolby Vision profile {profile}, which has no HDR10 or HLG layer "
                "to show; use an HDR10 or profile 8 version of it"
            )
        self._mention_doubts(first)

    def frame(self, picture: VideoFrame) -> Frame:
        layout = layout_for(picture.format.name)
        size = picture.width, picture.height
        found, eotf = self._tags(picture), self._eotf(picture)
        matrix = self._matrix(picture, layout)
        by_default = tags.FULL_RANGE if layout.is_rgb or layout.is_grey else tags.LIMITED_RANGE
        full_range = (found.range or by_default) == tags.FULL_RANGE
        (across, down), (x, y) = layout.subsampling, self._header.siting or _LEFT
        pixels = Planar(
            planes_of(picture, copy=True),
            size,
            tags.to_signal(matrix, layout.bits, full_range=full_range),
            eotf,
            layout.subsampling,
            siting=(x * (across - 1), y * (down - 1)),
        )
        return Frame(
            upright(cropped(pixels, self._header.crop), self._orientation),
            self._matrices[self.primaries(picture)],
            self._options.nits or eotfs.REFERENCE_WHITE,
            self._pixel_aspect,
        )

    def primaries(self, picture: VideoFrame) -> str:
        chosen = self._options.input_primaries
        return chosen or self._tags(picture).primaries_name(self._eotf(picture))

    def _tags(self, picture: VideoFrame) -> Tags:
        return Tags.of(picture).filled_from(self._container_tags)

    def _eotf(self, picture: VideoFrame) -> Eotf:
        return self._options.input_transfer or self._tags(picture).eotf()

    def _matrix(self, picture: VideoFrame, layout: Layout) -> int:
        if layout.is_rgb or layout.is_grey:
            return tags.RGB
        size = picture.width, picture.height
        matrix = self._tags(picture).luma_matrix(self._eotf(picture), size)
        if matrix not in tags.MATRICES:
            name = tags.UNSUPPORTED_MATRICES.get(matrix, f"matrix {matrix}")
            raise Error(
                f"{self._path}: its colour is coded as {name}, which hdrplay cannot show; "
                "convert it to HDR10 or HLG"
            )
        return matrix

    def _mention_doubts(self, first: VideoFrame) -> None:
        if self._options.input_transfer:
            return
        transfer, bits = self._tags(first).transfer, layout_for(first.format.name).bits
        if transfer is None and bits >= 10:
            log.warning(
                f"{self._path}: {bits}-bit video with no transfer tag is shown as SDR; "
                "if it looks flat, use --input-transfer pq or hlg"
            )
        elif transfer in tags.UNSUPPORTED_TRANSFERS:
            log.warning(
                f"{self._path}: its {tags.UNSUPPORTED_TRANSFERS[transfer]} transfer is shown as "
                "plain SDR; convert it to PQ or HLG to see the right light"
            )


def _container_tags(path: Path) -> Tags:
    """Some decoders wipe these out even when the stream has none of its own."""
    with open_container(path, probe_codecs=False) as container:
        stream = picture_stream(container)
        return Tags.of(stream.codec_context) if stream and stream.codec_context else Tags()
