"""The exact median over 10×10 pixels, by sorting networks whose work neighbours share.

A network is a fixed list of compare-and-swap steps, so it runs on a whole row of pixels at once
in vector instructions. Each column of 10 is sorted once. Sorted columns merge into sorted blocks
2, 4 and 5 wide, and the middle of a window is picked from its two halves without merging them.
"""

import numpy as np

from ...base.arrays import Array, Floats
from ...kernels import jit

SIDE = 10
BEFORE, AFTER = 4, 5  # pixels of the window on either side of its own

_HALF = SIDE * SIDE // 2
_TILE = 128  # pixels at a time, so that the sorted lists stay in the first-level cache
_SPAN = _TILE + 16  # with the columns to their right, up to a whole number of vectors

Steps = list[tuple[int, int, int]]  # see `_program`


def _merge(first: list[int], second: list[int], steps: Steps) -> list[int]:
    """Batcher's odd-even merge. Appends its steps, and returns the slots from least to greatest."""
    if not first or not second:
        return first + second
    if len(first) == len(second) == 1:
        steps.append((first[0], second[0], 0))
        return first + second
    even, odd = _merge(first[::2], second[::2], steps), _merge(first[1::2], second[1::2], steps)
    pairs = list(zip(odd, even[1:], strict=False))
    steps.extend((low, high, 0) for low, high in pairs)
    paired = [slot for pair in pairs for slot in pair]
    return [even[0], *paired, *odd[len(pairs) :], *even[len(pairs) + 1 :]]


def _sort(slots: list[int], steps: Steps) -> list[int]:
    if len(slots) == 1:
        return slots
    middle = len(slots) // 2
    return _merge(_sort(slots[:middle], steps), _sort(slots[middle:], steps), steps)


def _program() -> tuple[Array, Array]:
    """The steps that sort half a window, and the slots that then hold it in order.

    A step (a, b, 0) puts the lesser of two slots in a and the greater in b. A step (a, b, shift)
    copies into b what a holds for the pixel `shift` to the right.
    """
    program: Steps = []

    def shifted(slots: list[int], shift: int, first_slot: int) -> list[int]:
        copies = list(range(first_slot, first_slot + len(slots)))
        program.extend((slot, copy, shift) for slot, copy in zip(slots, copies, strict=True))
        return copies

    column = _sort(list(range(SIDE)), program)
    fifth = shifted(column, 4, first_slot=4 * SIDE)
    two = _merge(column, shifted(column, 1, first_slot=SIDE), program)
    four = _merge(two, shifted(two, 2, first_slot=2 * SIDE), program)
    five = _merge(four, fifth, program)
    return np.array(program, np.uint32), np.array(five, np.uint32)


_PROGRAM, _ORDER = _program()


def median(luminance: Floats) -> Floats:
    """float32 (H, W): the mean of each window's two middle values. Edges are mirrored."""
    height, width = luminance.shape
    padded = np.pad(luminance.astype(np.float32, copy=False), (BEFORE, AFTER), "symmetric")
    # Floats that are not negative sort like their bits, and integers have no NaN to slow min().
    bits = np.ascontiguousarray(padded).view(np.int32)
    medians = np.empty((height, width), np.float32)
    _filter(bits, _PROGRAM, _ORDER, medians)
    return medians


@jit.kernel
def _filter(padded: Array, program: Array, order: Array, medians: Floats) -> None:
    height, width = medians.shape
    slots = np.zeros((_HALF, _SPAN + 8), np.int32)
    middles = np.empty((2, _TILE), np.int32)
    lower, upper = middles.view(np.float32)
    for y in range(height):
        for left in range(0, width, _TILE):
            count = min(_TILE, width - left)
            for row in range(SIDE):
                source = padded[y + row, left:]
                for x in range(count + SIDE - 1):
                    slots[row, x] = source[x]
            _run(program, slots)
            _pick_middles(slots, order, middles)
            target = medians[y, left:]
            for x in range(count):
                target[x] = np.float64(lower[x]) / 2 + np.float64(upper[x]) / 2


@jit.kernel
def _run(program: Array, slots: Array) -> None:
    for step in range(len(program)):
        a, b, shift = program[step, 0], program[step, 1], program[step, 2]
        if shift:
            for x in range(_SPAN):
                slots[b, x] = slots[a, np.uint32(x + shift)]
        else:
            for x in range(_SPAN):
                first, second = slots[a, x], slots[b, x]
                slots[a, x], slots[b, x] = min(first, second), max(first, second)


@jit.kernel
def _pick_middles(slots: Array, order: Array, middles: Array) -> None:
    """Pair one half's least with the other's greatest, and so on.

    The lesser of each pair are then the window's lower 50, and the greater its upper 50.
    """
    middles[0], middles[1] = np.iinfo(np.int32).min, np.iinfo(np.int32).max
    for rank in range(_HALF):
        a, b = order[rank], order[_HALF - 1 - rank]
        for x in range(_TILE):
            first, second = slots[a, x], slots[b, x + SIDE // 2]
            middles[0, x] = max(middles[0, x], min(first, second))
            middles[1, x] = min(middles[1, x], max(first, second))
