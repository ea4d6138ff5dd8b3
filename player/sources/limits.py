"""How large a source may be. A reader checks its header against these before it allocates."""

from ..base.arrays import MAX_PIXELS, MAX_SIDE, Size

MAX_HEADER = 2**20  # bytes
MAX_FRAMES = 1_000_000


class Unreadable(Exception):
    """Why a picture cannot be read, as a clause. Whoever knows the file's name adds it."""


def check_size(size: Size) -> None:
    width, height = size
    if width < 1 or height < 1:
        raise Unreadable(f"its size is {width}×{height}, so it has no pixels")
    if max(size) > MAX_SIDE or width * height > MAX_PIXELS:
        raise Unreadable(
            f"{width}×{height} is past the limit of {MAX_SIDE:,} pixels a side "
            f"and {MAX_PIXELS:,} in all"
        )


def check_room(size: Size, needed: int, held: int) -> None:
    """Refuse pixels that take `needed` bytes at the very least, where the file has `held`."""
    if held < needed:
        raise Unreadable(
            f"the file is cut short: {held:,} bytes cannot hold {size[0]}×{size[1]} pixels"
        )


def cut_short(row: int, rows: int) -> Unreadable:
    return Unreadable(f"the file ends at row {row} of {rows}")


def header_too_long() -> Unreadable:
    return Unreadable(f"its header is past the limit of {MAX_HEADER >> 20} MiB")
