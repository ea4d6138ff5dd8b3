"""A `mini` box, which holds a whole HEIF picture behind a header of a few bytes."""

import contextlib
import itertools
import struct

from ...limits import HEADER_CUT_SHORT, DecodeError
from .._boxes import Fields
from .items import HeifItem

_BRANDS = {b"avif": b"av01av1C", b"heic": b"hvc1hvcC", b"heix": b"hvc1hvcC"}
# For each Exif orientation: quarter turns anticlockwise, and then the axis to mirror, if any.
_TURNS = ((0, None), (0, 1), (2, None), (0, 0), (1, 0), (3, None), (3, 0), (1, None))
_GREY, _420, _422 = 0, 1, 2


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
    has_second_profile = has_gain_map and _skip_gain_map(bits, side_bits, is_late_draft)
    for _ in range(is_hdr + has_gain_map):
        _skip_light_levels(bits)

    metadata_bits = 20 if (has_profile or has_exif or has_xmp or has_gain_map) and bits() else 10
    setup_bits, data_bits = 12 if bits() else 3, 28 if bits() else 15
    profile = has_profile and bits(metadata_bits) + 1
    second_profile = has_second_profile and bits(metadata_bits) + 1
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
    fields.take(gain_setup)
    icc = bytes(fields.take(profile))
    fields.take(second_profile + gain_metadata)
    coded_alpha, _, coded = fields.take(alpha_data), fields.take(gain_data), fields.take(data)
    if version or len(fields.rest) != texts:
        raise DecodeError(HEADER_CUT_SHORT)

    def item(content: memoryview, configuration: bytes) -> HeifItem:
        properties = [(b"ispe", struct.pack(">4x2I", width, height)), (codec[4:], configuration)]
        return HeifItem(codec[:4], [(content, 0, len(content))], properties)

    picture = item(coded, main_setup)
    picture.properties += [
        (b"colr", struct.pack(">4s3HB", b"nclx", *codes, full_range << 7)),
        *([(b"colr", b"prof" + icc)] if icc else []),
        (b"irot", bytes([turns])),
        *([] if axis is None else [(b"imir", bytes([axis]))]),
    ]
    alpha = item(coded_alpha, own_setup or main_setup) if alpha_data else None
    if alpha and is_premultiplied:
        picture.references[b"prem"] = [alpha]
    return picture, alpha


def _skip_siting(bits: _Bits, subsampling: int) -> None:
    bits({_420: 2, _422: 1}.get(subsampling, 0))


def _skip_depth(bits: _Bits, is_float: int) -> None:
    bits(2 if is_float else 3 * bits())


def _skip_gain_map(bits: _Bits, side_bits: int, is_late_draft: bool) -> int:
    """Whether the picture that it gives has a profile."""
    is_same_size = is_late_draft and bits()
    bits(9 if is_same_size else 2 * side_bits + 9)  # and its matrix and range
    _skip_siting(bits, bits(2))
    _skip_depth(bits, bits())
    has_profile = bits()
    bits(25 * bits())  # its code points
    return has_profile


def _skip_light_levels(bits: _Bits) -> None:
    """The contents of the boxes clli, mdcv, cclv, amve, reve and ndwt, where there are any."""
    content, mastering, volume, ambient, reference, white = (bits() for _ in range(6))
    bits(32 * content + 192 * mastering)
    if volume:
        present = bits(8)
        bits(192 * (present >> 5 & 1) + 32 * (present & 0b11100).bit_count())
    bits(64 * ambient + 128 * reference + 32 * white)
