"""Size limits for sources. A reader checks its header against these before it allocates."""

from ..base.arrays import MAX_PIXELS, MAX_SIDE, Size

MAX_HEADER = 2**20  # bytes
MAX_FRAMES = 1_000_000
CUT_SHORT = "it is damaged: the file is cut short"
HEADER_DAMAGED = "its header is damaged"
HEADER_CUT_SHORT = "its header is cut short or damaged"
HEADER_TOO_LONG = f"its header is past the limit of {MAX_HEADER >> 20} MiB"


class DecodeError(Exception):
    """Why an image cannot be decoded, as a clause, and after a semicolon any way out.

    `as_frame_error` adds the file's name.
    """


def check_size(size: Size) -> None:
    width, height = size
    if width < 1 or height < 1:
        raise DecodeError(f"it is damaged: its size is {width}×{height}, so it has no pixels")
    if max(size) > MAX_SIDE or width * height > MAX_PIXELS:
        limit = f"{MAX_SIDE:,} pixels a side and {MAX_PIXELS:,} in all"
        raise DecodeError(f"{width}×{height} is past the limit of {limit}; save it smaller")


def check_room(size: Size, needed: int, available: int) -> None:
    """Raise if the pixels need at least `needed` bytes and the file has only `available`."""
    if available < needed:
        raise DecodeError(
            f"it is damaged or cut short: {available:,} bytes cannot hold "
            f"{size[0]}×{size[1]} pixels"
        )


def cut_short(row: int, rows: int) -> DecodeError:
    return DecodeError(f"the file ends at row {row} of {rows}, so it is damaged or unfinished")
