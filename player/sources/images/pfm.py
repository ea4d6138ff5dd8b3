"""Portable float maps: a short text header, then float32 rows from the bottom up."""

import math
import os
import re
from typing import BinaryIO

import numpy as np

from ...model.input_options import InputOptions
from .. import limits
from ..limits import DecodeError
from .image import Format, StoredImage, from_floats

_GAP = rb"(?:\s|#[^\n]*\n)++"  # white space and comments
_HEADER = re.compile(rb"P([Ff])%b(\d{1,18})%b(\d{1,18})%b([-+.\deE]{1,40})\s" % (_GAP, _GAP, _GAP))
_MAX_HEADER = 4096  # bytes


def _recognises(head: bytes) -> bool:
    return head[:2] in (b"PF", b"Pf") and head[2:3].isspace()


def _read(file: BinaryIO, _: InputOptions) -> StoredImage:
    head = file.read(_MAX_HEADER)
    header = _HEADER.match(head)
    if not header:
        raise DecodeError(limits.HEADER_CUT_SHORT)
    channels = 3 if header[1] == b"F" else 1
    width, height = int(header[2]), int(header[3])
    limits.check_size((width, height))
    row_bytes = 4 * channels * width

    # One byte of white space ends the header. More belongs to it if the pixels do not need it.
    start, end = header.end(), file.seek(0, os.SEEK_END)
    spare = end - start - row_bytes * height
    if spare < 0:
        raise limits.cut_short((end - start) // row_bytes, height)
    padding = re.match(rb"[ \t\r]*\n" if head[start - 1] != ord("\n") else b"", head[start:])
    if padding and padding.end() <= spare:
        start += padding.end()

    file.seek(start)
    data = file.read()
    limits.check_room((width, height), row_bytes * height, len(data))  # It may have shrunk since.
    values = np.frombuffer(data, _sample_type(header[4]), channels * width * height)
    pixels = from_floats(values.reshape(height, width, channels)[::-1])
    return StoredImage(pixels, "float" if channels == 3 else "float, grey")


def _sample_type(scale: bytes) -> str:
    """The sign gives the byte order. Writers disagree on the magnitude, so it is ignored."""
    try:
        return "<f4" if math.copysign(1, float(scale)) < 0 else ">f4"
    except ValueError:
        raise DecodeError("its header is damaged: the scale is not a number") from None


FORMAT = Format("pfm", (".pfm",), _recognises, _read)
