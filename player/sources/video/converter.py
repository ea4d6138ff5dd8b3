"""Converts FFmpeg's decoded pictures to frames, by the file's tags and the input options."""

from pathlib import Path

from av.video.frame import VideoFrame
from av.video.stream import VideoStream

from ...base.arrays import Size
from ...base.errors import Error, log
from ...colour import eotfs, gamuts, h273
from ...colour.eotfs import Eotf
from ...model.frame import Frame, Planar
from ...model.input_options import InputOptions
from .container import open_container, video_stream
from .geometry import Orientation, cropped, upright
from .header import read_header
from .planes import layout_for, planes_of
from .tags import FULL_RANGE, LIMITED_RANGE, Tags

_LEFT = (0.0, 0.5)  # the siting of nearly all video that does not state one


class FrameConverter:
    """Uses each picture's own size, pixel format and tags, since they may change mid-stream."""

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
        self._warn_about_transfer(first)

    def frame(self, picture: VideoFrame) -> Frame:
        layout = layout_for(picture.format.name)
        size = picture.width, picture.height
        tags, eotf, primaries = self.colour(picture)
        is_ycbcr = not (layout.is_rgb or layout.is_grey)
        matrix = self._matrix(tags, eotf, size) if is_ycbcr else h273.MATRIX_RGB
        full_range = (tags.range or (LIMITED_RANGE if is_ycbcr else FULL_RANGE)) == FULL_RANGE
        (across, down), (x, y) = layout.subsampling, self._header.siting or _LEFT
        pixels = Planar(
            planes_of(picture, copy=True),
            size,
            h273.to_signal(matrix, layout.bits, full_range=full_range),
            eotf,
            layout.subsampling,
            siting=(x * (across - 1), y * (down - 1)),
        )
        return Frame(
            upright(cropped(pixels, self._header.crop), self._orientation),
            self._matrices[primaries],
            self._options.nits or eotfs.REFERENCE_WHITE,
            self._pixel_aspect,
        )

    def colour(self, picture: VideoFrame) -> tuple[Tags, Eotf, str]:
        """The picture's tags, and its EOTF and primaries after the input options."""
        tags = Tags.of(picture).filled_from(self._container_tags)
        eotf = self._options.input_transfer or tags.eotf()
        return tags, eotf, self._options.input_primaries or tags.primaries_name(eotf)

    def _matrix(self, tags: Tags, eotf: Eotf, size: Size) -> int:
        matrix = tags.luma_matrix(eotf, size)
        if matrix not in h273.MATRICES:
            name = h273.UNSUPPORTED_MATRICES.get(matrix, f"matrix {matrix}")
            raise Error(
                f"{self._path}: its colour is coded as {name}, which hdrplay cannot show; "
                "convert it to HDR10 or HLG"
            )
        return matrix

    def _warn_about_transfer(self, first: VideoFrame) -> None:
        if self._options.input_transfer:
            return
        transfer, bits = self.colour(first)[0].transfer, layout_for(first.format.name).bits
        if transfer is None and bits >= 10:
            log.warning(
                f"{self._path}: {bits}-bit video with no transfer tag is shown as SDR; "
                "if it looks flat, use --input-transfer pq or hlg"
            )
        elif transfer in h273.UNSUPPORTED_TRANSFERS:
            log.warning(
                f"{self._path}: its {h273.UNSUPPORTED_TRANSFERS[transfer]} transfer is shown as "
                "plain SDR; convert it to PQ or HLG to see the right light"
            )


def _container_tags(path: Path) -> Tags:
    """Read without a decoder: some decoders clear them even when the bitstream has none."""
    with open_container(path, probe_codecs=False) as container:
        stream = video_stream(container)
        return Tags.of(stream.codec_context) if stream and stream.codec_context else Tags()
