"""A `mini` box, which holds a whole HEIF picture behind a header of a few bytes."""

import contextlib
import itertools
import struct
from typing import NamedTuple

from ....base.arrays import Size
from ...limits import HEADER_CUT_SHORT, DecodeError
from .._boxes import Fields
from .items import HeifItem

_BRANDS = {b"avif": b"av01av1C", b"heic": b"hvc1hvcC", b"heix": b"hvc1hvcC"}
# For each Exif orientation: quarter turns anticlockwise, and then the axis to mirror, if any.
_TURNS = ((0, None), (0, 1), (2, None), (0, 0), (1, 0), (3, None), (3, 0), (1, None))
_GREY, _420, _422 = 0, 1, 2


class _GainHeader(NamedTuple):
    size: Size
    matrix: int
    full_range: int
    has_profile: int  # This and the primaries are of the picture that the map gives.
    primaries: int


class _Bits:
    def __init__(self, data: memoryview) -> None:
        self._data, self.at = data, 0

    def __call__(self, count: int = 1) -> int:
        start, self.at = self.at, self.at + count
        if self.at > 8 * len(self._data):
            raise DecodeError(HEADER_CUT_SHORT)
        octets = int.from_bytes(self._data[start // 8 : -(-self.at // 8)])
        return octets >> -self.at % 8 & (1 << count) - 1


def from_mini(body: memoryview, brand: bytes) -> tuple[HeifItem, HeifItem | None]:
    """The picture and its alpha. `brand` is the file's minor version, which names its codec."""
    # Writers follow different drafts under one version. Only the right one accounts for every byte.
    for is_late_draft, may_compress in itertools.product((True, False), repeat=2):
        with contextlib.suppress(DecodeError):
            return _parsed(body, brand, is_late_draft, may_compress)
    raise DecodeError("its mini box is damaged, or of an unknown draft; save it without one")


def _parsed(
    body: memoryview, brand: bytes, is_late_draft: bool, may_compress: bool
) -> tuple[HeifItem, HeifItem | None]:
    bits = _Bits(body)
    version = bits(2)
    names_codec, is_float, full_range, has_alpha, has_codes, is_hdr = (bits() for _ in range(6))
    has_profile, has_exif, has_xmp = bits(), bits(), bits()
    subsampling, (turns, axis), side_bits = bits(2), _TURNS[bits(3)], 15 if bits() else 7
    width, height = bits(side_bits) + 1, bits(side_bits) + 1
    _skip_siting(bits, subsampling)
    _skip_depth(bits, is_float)
    is_premultiplied = has_alpha and bits()
    codes = [*((2, 2) if has_profile else (1, 13)), 2 if subsampling == _GREY else 6]
    if has_codes:
        codes = [bits(8), bits(8), bits(8) if is_late_draft or subsampling != _GREY else 2]
    codec = bits(64).to_bytes(8) if names_codec else _BRANDS.get(brand, brand + b"none")
    has_gain_map = is_hdr and bits()
    gain = _gain_header(bits, (width, height), side_bits, is_late_draft) if has_gain_map else None
    for _ in range(is_hdr + has_gain_map):
        _skip_light_levels(bits)

    metadata_bits = 20 if (has_profile or has_exif or has_xmp or has_gain_map) and bits() else 10
    setup_bits, data_bits = 12 if bits() else 3, 28 if bits() else 15
    profile = has_profile and bits(metadata_bits) + 1
    second_profile = bits(metadata_bits) + 1 if gain and gain.has_profile else 0
    gain_metadata = has_gain_map and bits(metadata_bits)
    gain_data = has_gain_map and bits(data_bits)
    gain_setup = gain_data and bits(setup_bits)
    setup, data = bits(setup_bits), bits(data_bits) + 1
    alpha_data = has_alpha and bits(data_bits)
    alpha_setup = alpha_data and bits(setup_bits)
    bits(may_compress and (has_exif or has_xmp))
    texts = sum(bits(metadata_bits) + 1 for _ in range(has_exif + has_xmp))

    fields = Fields(body[-(-bits.at // 8) :])
    main_setup, own_setup = bytes(fields.take(setup)), bytes(fields.take(alpha_setup))
    map_setup, icc = bytes(fields.take(gain_setup)), bytes(fields.take(profile))
    second_icc, metadata = bytes(fields.take(second_profile)), bytes(fields.take(gain_metadata))
    coded_alpha, coded_map, coded = map(fields.take, (alpha_data, gain_data, data))
    if version or len(fields.rest) != texts:
        raise DecodeError(HEADER_CUT_SHORT)

    def item(content: memoryview, configuration: bytes, size: Size = (width, height)) -> HeifItem:
        properties = [(b"ispe", struct.pack(">4x2I", *size)), (codec[4:], configuration)]
        return HeifItem(codec[:4], [(content, 0, len(content))], properties)

    picture = item(coded, main_setup)
    picture.properties += [
        _nclx(codes, full_range),
        *([(b"colr", b"prof" + icc)] if icc else []),
        (b"irot", bytes([turns])),
        *([] if axis is None else [(b"imir", bytes([axis]))]),
    ]
    alpha = item(coded_alpha, own_setup or main_setup) if alpha_data else None
    if alpha and is_premultiplied:
        picture.references[b"prem"] = [alpha]
    if gain and gain_data:
        gain_map = item(coded_map, map_setup or main_setup, gain.size)
        gain_map.properties.append(_nclx([2, 2, gain.matrix], gain.full_range))
        colour = (b"colr", b"prof" + second_icc) if second_icc else _nclx([gain.primaries, 2, 2])
        payload = memoryview(b"\0" + metadata)  # after the version that a `tmap` item has
        inputs = {b"dimg": [picture, gain_map]}
        picture.siblings = [HeifItem(b"tmap", [(payload, 0, len(payload))], [colour], inputs)]
    return picture, alpha


def _nclx(codes: list[int], full_range: int = 1) -> tuple[bytes, bytes]:
    return b"colr", struct.pack(">4s3HB", b"nclx", *codes, full_range << 7)


def _skip_siting(bits: _Bits, subsampling: int) -> None:
    bits({_420: 2, _422: 1}.get(subsampling, 0))


def _skip_depth(bits: _Bits, is_float: int) -> None:
    bits(2 if is_float else 3 * bits())


def _gain_header(bits: _Bits, size: Size, side_bits: int, is_late_draft: bool) -> _GainHeader:
    if not (is_late_draft and bits()):  # or else it has the picture's size
        size = bits(side_bits) + 1, bits(side_bits) + 1
    matrix, full_range = bits(8), bits()
    _skip_siting(bits, bits(2))
    _skip_depth(bits, bits())
    has_profile = bits()
    primaries = bits(25) >> 17 if bits() else 1  # the first of its code points
    return _GainHeader(size, matrix, full_range, has_profile, primaries)


def _skip_light_levels(bits: _Bits) -> None:
    """The contents of the boxes clli, mdcv, cclv, amve, reve and ndwt, where there are any."""
    content, mastering, volume, ambient, reference, white = (bits() for _ in range(6))
    bits(32 * content + 192 * mastering)
    if volume:
        present = bits(8)
        bits(192 * (present >> 5 & 1) + 32 * (present & 0b11100).bit_count())
    bits(64 * ambient + 128 * reference + 32 * white)
