"""Encodes a JPEG with a gain map, described both by ISO 21496-1 and by Ultra HDR's XMP."""

import io
import struct
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Floats, bands
from ..base.errors import UsageError
from ..base.setting import option
from ..colour import eotfs, gamuts
from ..pipeline.pictures import Rendition
from ..pipeline.track import Track
from ..sources.images.jpeg.segments import ISO_GAIN_MAP, XMP
from ..tonemapping.source_light import source_light
from . import images
from .colour_description import SRGB, ColourDescription
from .icc_profile import matrix_profile
from .job import ImageExport
from .request import ExportRequest

_OFFSET = 1 / 64  # of white, added to both pictures so that black has a finite gain
_LEAST_STOPS = 1 / 16  # Readers refuse a range or a headroom of nothing.
_DENOMINATOR = 2**16
_APP1, _APP2 = 0xE1, 0xE2
_BASE_PRIMARIES = 0x40  # ISO's flag: the gain is applied in them
_VERSIONS = bytes(4)  # ISO's least, and the writer's
_RDF = (
    '<x:xmpmeta xmlns:x="adobe:ns:meta/">'
    '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
    '<rdf:Description xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/" hdrgm:Version="1.0" {}'
    "</rdf:RDF></x:xmpmeta>"
)
_DIRECTORY = (
    'xmlns:Container="http://ns.google.com/photos/1.0/container/" '
    'xmlns:Item="http://ns.google.com/photos/1.0/container/item/">'
    '<Container:Directory><rdf:Seq><rdf:li rdf:parseType="Resource">'
    '<Container:Item Item:Semantic="Primary" Item:Mime="image/jpeg"/>'
    '</rdf:li><rdf:li rdf:parseType="Resource">'
    '<Container:Item Item:Semantic="GainMap" Item:Mime="image/jpeg" Item:Length="{}"/>'
    "</rdf:li></rdf:Seq></Container:Directory></rdf:Description>"
)


class _Range(NamedTuple):
    """In stops."""

    low: float  # the gain at code 0
    high: float  # and at 255
    headroom: float  # what a screen needs to show all of it


class GainMapExport(ImageExport):
    extras = (Rendition(32, look_for=source_light),)

    @classmethod
    def check_request(cls, request: ExportRequest) -> None:
        path, target, review = request.out.path, request.look.target, request.review
        own = option("gain-map", True)
        if path.suffix.lower() not in (".jpg", ".jpeg"):
            raise UsageError(f"{own} is for JPEG; name a .jpg, or leave it out", source=path)
        needs = {
            option("target", target.name): target.is_hdr and "an SDR base",
            option("icc"): target.profile and "a base in sRGB or Display P3",
            option("compare"): review.source is not None and "one source's light",
            option("channel"): review.channel and "the whole picture's light",
        }
        for other, need in needs.items():
            if need:
                raise UsageError(f"{own} needs {need}; leave out {other}", source=path)
        super().check_request(request)

    @classmethod
    def check_source(cls, track: Track) -> None:
        own, info = option("gain-map", True), track.clip.info
        if track.look.data_limits:
            problem = (
                f"this layer is data, with no light for {own}; choose another, or leave it out"
            )
        elif track.look.kind == "sdr":
            remedy = (
                f"open it with {option('layer', 'hdr')}" if "hdr" in info.layers else "leave it out"
            )
            problem = f"it is SDR, so {own} has no light to give back; {remedy}"
        else:
            return
        raise UsageError(problem, source=track.clip.name)

    def _encoded(self, pictures: Sequence[Array], colour: ColourDescription) -> bytes:
        sdr, pq = pictures
        return _encode(sdr, pq, colour)


def _encode(sdr: Array, pq: Floats, colour: ColourDescription) -> bytes:
    """From the base's 8-bit codes, and the same picture's HDR10 signal, both (H, W, 3)."""
    from PIL.JpegImagePlugin import JpegImageFile

    base = images.encode(sdr, ".jpg", replace(colour, profile=matrix_profile(colour.gamut)))
    # Against the base as a reader will have it, so that the map makes up for its losses.
    with JpegImageFile(io.BytesIO(base)) as decoded:
        levels, span = _levels(np.asarray(decoded), pq, colour.gamut)
    gain_map = _with_segments(images.encode(levels, ".jpg", SRGB), _metadata(span))

    promise = _xmp(_DIRECTORY.format(len(gain_map))) + _segment(_APP2, ISO_GAIN_MAP + _VERSIONS)
    added = len(promise) + len(_index(0, 0, 0))
    index = _index(_header_length(base) + len(promise), len(base) + added, len(gain_map))
    return _with_segments(base, promise + index) + gain_map


def _levels(sdr: Array, pq: Floats, gamut: str) -> tuple[Array, _Range]:
    """A gain for each channel of each pixel, so that highlights get their colour back too."""
    to_light = eotfs.to_linear(np.linspace(0, 1, 256), "srgb").astype(np.float32)
    own, wide = gamuts.PRIMARIES[gamut], gamuts.PRIMARIES["rec2020"]
    matrix = gamuts.conversion(wide, own).astype(np.float32)
    stops, peak = np.empty(sdr.shape, np.float32), 1.0
    for rows in bands((sdr.shape[1], len(sdr))):
        light = _within_gamut(eotfs.to_linear(pq[rows], "pq"), matrix)
        stops[rows] = np.log2((light + _OFFSET) / (to_light[sdr[rows]] + _OFFSET))
        peak = max(peak, float(light.max()))
    low = float(stops.min())
    high = max(float(stops.max()), low + _LEAST_STOPS)
    stops -= low
    stops *= 255 / (high - low)
    span = _Range(low, high, max(float(np.log2(peak)), _LEAST_STOPS))
    return np.rint(stops, out=stops).astype(np.uint8), span


def _within_gamut(rec2020: Floats, matrix: Floats) -> Floats:
    """A colour that the base's primaries cannot hold moves toward its grey until they can."""
    light, grey = rec2020 @ matrix.T, (rec2020 @ eotfs.REC2020_WEIGHTS)[..., None]
    least = np.minimum(np.minimum(light[..., :1], light[..., 1:2]), light[..., 2:])
    kept = grey / np.maximum(grey - np.minimum(least, 0), 1e-12)
    within: Floats = np.maximum(grey + (light - grey) * kept, 0)
    return within


def _metadata(span: _Range) -> bytes:
    values = {
        "HDRCapacityMin": 0, "HDRCapacityMax": span.headroom, "GainMapMin": span.low,
        "GainMapMax": span.high, "Gamma": 1, "OffsetSDR": _OFFSET, "OffsetHDR": _OFFSET,
    }  # fmt: skip
    attributes = "".join(f'hdrgm:{name}="{value:.6f}" ' for name, value in values.items())
    # ISO 21496-1 has the same values, in that order.
    fractions = (struct.pack(">iI", round(n * _DENOMINATOR), _DENOMINATOR) for n in values.values())
    iso = ISO_GAIN_MAP + _VERSIONS + bytes([_BASE_PRIMARIES]) + b"".join(fractions)
    return _xmp(f'{attributes}hdrgm:BaseRenditionIsHDR="False"/>') + _segment(_APP2, iso)


def _index(start: int, base_length: int, map_length: int) -> bytes:
    """The multi-picture segment (CIPA DC-007), for byte `start` of the file."""
    origin = start + 8  # Offsets count from its TIFF header.
    tags = struct.pack(">2HI4s", 0xB000, 7, 4, b"0100")  # the version
    tags += struct.pack(">2H2I", 0xB001, 4, 1, 2)  # how many images
    tags += struct.pack(">2H2I", 0xB002, 7, 32, 50)  # their entries, which follow
    entries = struct.pack(">3I4x", 0x030000, base_length, 0)  # a baseline primary image
    entries += struct.pack(">3I4x", 0, map_length, max(base_length - origin, 0))
    return _segment(_APP2, b"MPF\0MM\0*" + struct.pack(">IH", 8, 3) + tags + bytes(4) + entries)


def _xmp(description: str) -> bytes:
    return _segment(_APP1, XMP + _RDF.format(description).encode())


def _segment(marker: int, body: bytes) -> bytes:
    return bytes([0xFF, marker]) + (len(body) + 2).to_bytes(2) + body


def _header_length(jpeg: bytes) -> int:
    """Of the start marker and the JFIF segment, which must come first."""
    return 4 + int.from_bytes(jpeg[4:6])


def _with_segments(jpeg: bytes, segments: bytes) -> bytes:
    at = _header_length(jpeg)
    return jpeg[:at] + segments + jpeg[at:]
