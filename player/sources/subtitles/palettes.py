"""Bitmap subtitles' colours, as sRGB. PyAV decodes their pixels, but hands over no palette."""

from collections.abc import Iterable, Iterator

import numpy as np

from ...base.arrays import Bytes
from ...colour import eotfs, gamuts, h273
from ...colour.inverse_eotfs import SRGB

_FROM_REC2020 = gamuts.to_rec709(gamuts.PRIMARIES["rec2020"])
_MOST_PQ = 0.9  # 4,000 cd/m². A brighter palette was made for SDR, whatever it lies beside.


def from_ycbcr(entries: Bytes, *, is_hd: bool, is_beside_pq: bool = False) -> Bytes:
    """RGBA from rows of Y', Cr, Cb and alpha. A UHD disc's are BT.2020 and PQ."""

    def signal_by(matrix: int) -> np.ndarray:
        to_signal = h273.to_signal(matrix, 8, full_range=False)
        return np.clip(entries[:, [0, 2, 1]] @ to_signal[:, :3].T + to_signal[:, 3], 0, 1)

    signal, alpha = signal_by(h273.MATRIX_BT2020), entries[:, 3]
    if is_beside_pq and signal[alpha > 0].max(initial=0) < _MOST_PQ:
        light = np.maximum(eotfs.to_linear(signal, "pq") @ _FROM_REC2020.T, 0)
        signal = SRGB(light / np.maximum(light.max(axis=1, keepdims=True), 1))  # It keeps its hue.
    else:
        signal = signal_by(h273.MATRIX_BT709 if is_hd else h273.MATRIX_BT601)
    return np.column_stack([np.rint(signal * 255), alpha]).astype(np.uint8)


def indexed(
    codec: str, header: bytes, packets: Iterable[bytes]
) -> Iterator[tuple[int, int, Bytes]]:
    """The left, top and palette indices of each bitmap in the last packet. Raises ValueError."""
    import av
    from av.subtitles.codeccontext import SubtitleCodecContext
    from av.subtitles.subtitle import BitmapSubtitle

    decoder, shown = av.CodecContext.create(codec, "r"), None
    assert isinstance(decoder, SubtitleCodecContext)
    decoder.extradata = header or None
    try:
        for packet in packets:
            shown = decoder.decode2(av.Packet(packet))
    except av.FFmpegError as error:
        raise ValueError("its pixels cannot be decoded") from error
    for each in shown or ():
        if isinstance(each, BitmapSubtitle) and each.planes and each.width and each.height:
            codes = np.array(each.planes[0], np.uint8)
            yield each.x, each.y, codes.reshape(each.height, each.width)
