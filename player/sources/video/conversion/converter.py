"""Converts FFmpeg's decoded pictures to frames, by the file's tags and the input options."""

from pathlib import Path

from av.video.frame import VideoFrame
from av.video.stream import VideoStream

from ....base import notices
from ....base.arrays import Floats, Size
from ....base.errors import Error
from ....colour import eotfs, gamuts, h273
from ....colour.eotfs import Eotf
from ....model.frame import Frame, Planar
from ....model.input_options import InputOptions, Range
from ...geometry import Orientation, cropped, upright
from ..container.header import read_header
from ..container.streams import open_container
from . import cinema, dolby_vision
from .alpha import over_black
from .aspect import AspectReader
from .planes import PoolLoans, alpha_of, layout_for, readable
from .tags import FULL_RANGE, LIMITED_RANGE, Tags

_LEFT = (0.0, 0.5)  # the siting of nearly all video that does not state one
# Editors tag these in the container, and often leave the frame header at the encoder's default.
_TAGGED_BY_CONTAINER = ("prores", "dnxhd")
_BT2020_TRANSFERS = (14, 15)
_RESHAPED = Tags(16, 9, h273.MATRIX_BT2020, FULL_RANGE)  # Dolby Vision comes out as PQ in Rec.2020.


class FrameConverter:
    """Uses each picture's own size, pixel format, aspect and tags: they may change mid-stream."""

    def __init__(
        self, path: Path, stream: VideoStream, first: VideoFrame, options: InputOptions
    ) -> None:
        self._path = path
        self._options = options
        self._header = read_header(stream)
        orientation = Orientation.of(first)
        self._orientation = orientation.flipped() if options.flip else orientation
        self._container_tags, container_aspect = _stated_by_container(path, stream.index)
        self._container_wins = (
            stream.codec_context.name in _TAGGED_BY_CONTAINER
            and self._container_tags.is_hdr_or_wide()
        )
        self._aspects, self._loans = AspectReader(), PoolLoans()
        self._first_coded_aspect = self._aspects.read(first)
        self._first_aspect = (
            container_aspect or self._first_coded_aspect or float(stream.sample_aspect_ratio or 1)
        )
        self._may_pad_with_alpha = stream.container.format.name == "avi"
        self._matrices = {name: gamuts.to_rec709(each) for name, each in gamuts.PRIMARIES.items()}

        self._starts_as_ipt, self._first_tags = dolby_vision.is_ipt(first), Tags.of(first)
        if not self.dolby_vision_profile(first):
            self._warn_about_conflicts(first)
        self._warn_about_transfer(first)

    def renew(self) -> None:
        """After a fork, which may have come while another thread was converting."""
        self._aspects = AspectReader()

    def frame(self, picture: VideoFrame) -> Frame:
        tags, eotf, primaries = self.colour(picture)
        matrix = self._matrices[primaries]
        if tags is _RESHAPED:
            pixels, to_rgb = self._reshaped(picture, tags, eotf)
            matrix = matrix @ to_rgb
        else:
            pixels = self._pixels(picture, tags, eotf)
        is_st428 = tags.transfer == h273.TRANSFER_ST428
        if primaries == "xyz" and (is_st428 or layout_for(picture.format.name).is_xyz):
            matrix = cinema.XYZ_TO_REC709
        if is_st428 and not self._options.input_transfer:
            pixels, matrix = cinema.as_bt1886(pixels), matrix * eotfs.CINEMA_PEAK
        return Frame(
            upright(cropped(pixels, self._header.crop), self._orientation),
            matrix,
            self._options.nits or eotfs.REFERENCE_WHITE,
            self._pixel_aspect(picture),
            primaries=primaries,
        )

    def colour(self, picture: VideoFrame) -> tuple[Tags, Eotf, str]:
        """The picture's tags, and its EOTF and primaries after the input options."""
        tags = self._stream_tags(picture).filled_from(self._container_tags)
        if layout_for(picture.format.name).is_xyz:
            transfer = tags.transfer if tags.eotf() in ("pq", "linear") else h273.TRANSFER_ST428
            tags = Tags(transfer, h273.PRIMARIES_XYZ, h273.MATRIX_RGB, FULL_RANGE)
        elif self.dolby_vision_profile(picture):
            tags = _RESHAPED
        eotf = self._options.input_transfer or tags.eotf()
        return tags, eotf, self._options.input_primaries or tags.primaries_name(eotf)

    def range(self, picture: VideoFrame, tags: Tags) -> Range:
        scale = tags.range or (LIMITED_RANGE if layout_for(picture.format.name).is_ycbcr else None)
        return self._options.input_range or ("limited" if scale == LIMITED_RANGE else "full")

    def dolby_vision_profile(self, picture: VideoFrame) -> int | None:
        """None unless the picture needs reshaping. One that has lost its metadata still does."""
        is_ipt = dolby_vision.is_ipt(picture) or (
            self._starts_as_ipt and Tags.of(picture)[:3] == self._first_tags[:3]
        )
        return self._header.dolby_vision_only or (5 if is_ipt else None)

    def _stream_tags(self, picture: VideoFrame) -> Tags:
        tags = Tags.of(picture)
        return tags.without_defaults() if self._container_wins else tags

    def _pixels(self, picture: VideoFrame, tags: Tags, eotf: Eotf) -> Planar:
        picture, layout = readable(picture), layout_for(picture.format.name)
        size = picture.width, picture.height
        matrix = self._matrix(tags, eotf, size) if layout.is_ycbcr else h273.MATRIX_RGB
        to_signal = h273.to_signal(
            matrix, layout.bits, full_range=self.range(picture, tags) == "full"
        )
        if layout.shift:
            to_signal = to_signal / [*[2**layout.shift] * 3, 1]
        (across, down), (x, y) = layout.subsampling, self._header.siting or _LEFT
        siting = x * (across - 1), y * (down - 1)
        planes = self._loans.planes_of(picture)
        pixels = Planar(planes, size, to_signal, eotf, layout.subsampling, siting)
        if not layout.has_alpha:
            return pixels
        alpha = alpha_of(picture)
        # In AVI, the fourth byte of 32-bit RGB is often only padding, and left at 0.
        if self._may_pad_with_alpha and not alpha[:, : picture.width].any():
            return pixels
        return over_black(pixels, alpha, 2**layout.bits - 1)

    def _pixel_aspect(self, picture: VideoFrame) -> float:
        """The container's overrides the stream's, for as long as that stays as it began."""
        coded = self._aspects.read(picture)
        aspect = coded if coded and coded != self._first_coded_aspect else self._first_aspect
        return 1 / aspect if self._orientation.transpose else aspect

    def _reshaped(self, picture: VideoFrame, tags: Tags, eotf: Eotf) -> tuple[Planar, Floats]:
        from .reshaping import reshaped  # Other video need not wait for its kernels to load.

        layout = layout_for(picture.format.name)
        try:
            reshaping = dolby_vision.reshaping_of(picture)
            if reshaping.bits != layout.bits or not layout.is_ycbcr:
                raise dolby_vision.UntrustedMetadata("does not fit its pixels")
        except dolby_vision.UntrustedMetadata as why:
            raise Error(
                f"it is Dolby Vision profile {self.dolby_vision_profile(picture)}, and the "
                f"metadata that it needs {why}; use an HDR10 or profile 8 version of it",
                source=self._path,
            ) from why
        return reshaped(self._pixels(picture, tags, eotf), reshaping, layout.shift)

    def _warn_about_conflicts(self, first: VideoFrame) -> None:
        ours, theirs = self._stream_tags(first).meanings(), self._container_tags.meanings()
        # HLG as an alternative transfer is meant to sit beside BT.2020's own.
        is_alternative = (
            ours.get("transfer") == "hlg" and self._container_tags.transfer in _BT2020_TRANSFERS
        )
        settled = {
            "transfer": self._options.input_transfer or is_alternative,
            "primaries": self._options.input_primaries,
            "matrix": not layout_for(first.format.name).is_ycbcr,
        }
        names = [n for n in ours if n in theirs and theirs[n] != ours[n] and not settled[n]]
        if not names:
            return
        flags = " ".join(f"--input-{name} {theirs[name]}" for name in names if name != "matrix")
        notices.warn(
            f"the stream's colour tags ({', '.join(ours[name] for name in names)}) are used, "
            f"but the container's differ ({', '.join(theirs[name] for name in names)}); if it "
            f"looks wrong, {f'use {flags}' if flags else 'correct the tags'}",
            self._path,
        )

    def _matrix(self, tags: Tags, eotf: Eotf, size: Size) -> int:
        matrix = tags.luma_matrix(eotf, size)
        if matrix not in h273.MATRICES:
            name = h273.UNSUPPORTED_MATRICES.get(matrix, f"matrix {matrix}")
            raise Error(
                f"its colour is coded as {name}, which hdrplay cannot show; convert it to HDR10 "
                "or HLG",
                source=self._path,
            )
        return matrix

    def _warn_about_transfer(self, first: VideoFrame) -> None:
        if self._options.input_transfer:
            return
        transfer, bits = self.colour(first)[0].transfer, layout_for(first.format.name).bits
        if transfer is None and bits >= 10:
            notices.warn(
                f"{bits}-bit video with no transfer tag is shown as SDR; if it looks flat, use "
                "--input-transfer pq or hlg",
                self._path,
            )
        elif transfer in h273.UNSUPPORTED_TRANSFERS:
            notices.warn(
                f"its {h273.UNSUPPORTED_TRANSFERS[transfer]} transfer is shown as plain SDR; "
                "convert it to PQ or HLG to see the right light",
                self._path,
            )


def _stated_by_container(path: Path, index: int) -> tuple[Tags, float | None]:
    """Its tags and pixel aspect. Read without a decoder, which would overwrite or clear them."""
    with open_container(path, probe_codecs=False) as container:
        stream = next((each for each in container.streams.video if each.index == index), None)
        if stream is None or not stream.codec_context:
            return Tags(), None
        return Tags.of(stream.codec_context), float(stream.sample_aspect_ratio or 0) or None
