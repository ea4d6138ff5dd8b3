"""Moves vectors to and from memory: a C-contiguous array, taken as flat, or a pointer.

Nothing checks bounds. A buffer needs room for whole vectors: see `padded`.
"""

from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils

from .compiling import intrinsic, shared
from .vectors import FLOAT, INT, LANES, VectorType, call, has_feature, shuffle

Memory: TypeAlias = Any

WINDOW = 8  # `pick` chooses among this many floats, which fill one AVX register


@shared
def padded(count: int) -> int:
    """`count`, rounded up to whole vectors."""
    return -(-count // LANES) * LANES


def _address(context: Any, builder: Any, memory: Any, value: Any, index: Any = None) -> Any:
    if isinstance(memory, types.Array):
        value = context.make_array(memory)(context, builder, value).data
    return value if index is None else builder.gep(value, [index])


def _read(builder: Any, address: Any, element: Any, count: int) -> Any:
    vector = ir.VectorType(element, count)
    return builder.load(builder.bitcast(address, vector.as_pointer()), align=1, typ=vector)


def _write(builder: Any, address: Any, vector: Any) -> None:
    builder.store(vector, builder.bitcast(address, vector.type.as_pointer()), align=1)


def _widen(builder: Any, vector: Any) -> Any:
    if vector.type.element in (FLOAT, INT):
        return vector
    return builder.zext(vector, ir.VectorType(INT, vector.type.count))


def _join(builder: Any, parts: list[Any]) -> Any:
    """Concatenate vectors. Their count is a power of two."""
    while len(parts) > 1:
        lanes = range(2 * parts[0].type.count)
        pairs = zip(parts[::2], parts[1::2], strict=True)
        parts = [shuffle(builder, first, second, lanes) for first, second in pairs]
    return parts[0]


@intrinsic
def pointer(_typing: Any, memory: Any, index: Any, kind: Any) -> Any:
    """The address of an item, cast to another item type, such as `np.uint16`."""
    result = types.CPointer(kind.instance_type)

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        address = _address(context, builder, memory, values[0], values[1])
        return builder.bitcast(address, context.get_value_type(result))

    return result(memory, types.intp, kind), generate


@intrinsic
def load(_typing: Any, memory: Any, index: Any, lanes: Any) -> Any:
    """This many items from `index` on. Unsigned bytes and words become ints."""
    count = lanes.literal_value
    element = types.float32 if memory.dtype == types.float32 else types.int32

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        address = _address(context, builder, memory, values[0], values[1])
        return _widen(builder, _read(builder, address, context.get_data_type(memory.dtype), count))

    return VectorType(element, count)(memory, types.intp, lanes), generate


@intrinsic
def store(_typing: Any, memory: Any, index: Any, vector: Any) -> Any:
    """Write a vector's 32-bit lanes from `index` on."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        _write(builder, _address(context, builder, memory, values[0], values[1]), values[2])

    return types.void(memory, types.intp, vector), generate


@intrinsic
def load_rgb(_typing: Any, memory: Any, pixel: Any) -> Any:
    """Red, green and blue vectors from pixels of three floats, or of four halves as uint16."""
    halves = memory.dtype == types.uint16
    channels = 4 if halves else 3
    result = types.UniTuple(VectorType(types.float32, LANES), 3)

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        index = builder.mul(values[1], values[1].type(channels))
        address = _address(context, builder, memory, values[0], index)
        items = _read(builder, address, context.get_data_type(memory.dtype), channels * LANES)
        if halves:
            rgb = [_from_halves(context, builder, words) for words in _split_halves(builder, items)]
        else:
            rgb = [shuffle(builder, items, items, range(c, 3 * LANES, 3)) for c in range(3)]
        return context.make_tuple(builder, result, rgb)

    return result(memory, types.intp), generate


def _split_halves(builder: Any, items: Any) -> list[Any]:
    # Whole words first: LLVM makes a poor job of taking every fourth half.
    words = builder.bitcast(items, ir.VectorType(INT, 2 * LANES))
    red_green, blue = (shuffle(builder, words, words, range(n, 2 * LANES, 2)) for n in (0, 1))
    green = builder.lshr(red_green, red_green.type(16))
    narrow = ir.VectorType(ir.IntType(16), LANES)
    return [builder.trunc(channel, narrow) for channel in (red_green, green, blue)]


def _from_halves(context: Any, builder: Any, words: Any) -> Any:
    floats, ints = ir.VectorType(FLOAT, LANES), ir.VectorType(INT, LANES)
    if has_feature(context, "f16c") or builder.module.triple.startswith(("aarch64", "arm64")):
        return builder.fpext(builder.bitcast(words, ir.VectorType(ir.HalfType(), LANES)), floats)
    # With no instruction for it, LLVM would call a helper function that may not be there.
    bits = builder.zext(words, ints)
    sign = builder.shl(builder.and_(bits, ints(0x8000)), ints(16))
    shifted = builder.shl(builder.and_(bits, ints(0x7FFF)), ints(13))
    finite = builder.fmul(builder.bitcast(shifted, floats), floats(2.0**112))
    special = builder.icmp_signed(">=", shifted, ints(0x7C00 << 13))
    size = builder.select(
        special, builder.or_(shifted, ints(0xFF << 23)), builder.bitcast(finite, ints)
    )
    return builder.bitcast(builder.or_(size, sign), floats)


@intrinsic
def store_rgb(_typing: Any, memory: Any, pixel: Any, red: Any, green: Any, blue: Any) -> Any:
    """Write pixels of three items each. Ints are cut to the items' width."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        channel = ir.VectorType(context.get_data_type(memory.dtype), LANES)
        r, g, b = (builder.trunc(value, channel) for value in values[2:])
        order = [lane + LANES * c for lane in range(LANES) for c in range(3)]
        items = shuffle(builder, _join(builder, [r, g]), _join(builder, [b, b]), order)
        index = builder.mul(values[1], values[1].type(3))
        _write(builder, _address(context, builder, memory, values[0], index), items)

    return types.void(memory, types.intp, red, green, blue), generate


@intrinsic
def interleave(_typing: Any, even: Any, odd: Any) -> Any:
    """A vector twice as long, with lanes from each in turn."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        order = [lane + side for lane in range(even.lanes) for side in (0, even.lanes)]
        return shuffle(builder, values[0], values[1], order)

    return VectorType(even.element, 2 * even.lanes)(even, odd), generate


@intrinsic
def doubled(_typing: Any, vector: Any, skipped: Any) -> Any:
    """Each lane twice over, less so many at the start, as far as one vector goes."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        order = [(lane + skipped.literal_value) // 2 for lane in range(vector.lanes)]
        return shuffle(builder, values[0], values[0], order)

    return vector(vector, skipped), generate


@intrinsic
def look_up(_typing: Any, lut: Any, indices: Any) -> Any:
    """`lut[index]` in each lane. Indices are not negative."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        start = _address(context, builder, lut, values[0])
        return _join(builder, _gather(builder, start, values[1], 1))

    return indices.of(types.float32)(lut, indices), generate


@intrinsic
def look_up_pairs(_typing: Any, lut: Any, indices: Any) -> Any:
    """`lut[index]` and `lut[index + 1]`, for little more than the price of one."""
    result = types.UniTuple(indices.of(types.float32), 2)

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        start = _address(context, builder, lut, values[0])
        pairs = _join(builder, _gather(builder, start, values[1], 2))
        sides = [shuffle(builder, pairs, pairs, range(s, 2 * indices.lanes, 2)) for s in (0, 1)]
        return context.make_tuple(builder, result, sides)

    return result(lut, indices), generate


@intrinsic
def look_up_rgb(_typing: Any, lut: Any, indices: Any) -> Any:
    """`lut[index]` and the two after it. One more float must follow them."""
    result = types.UniTuple(indices.of(types.float32), 3)

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        start = _address(context, builder, lut, values[0])
        quads = _gather(builder, start, values[1], 4)
        channels: list[list[Any]] = [[], [], []]
        for group in range(0, len(quads), 8):
            # A 4×4 transpose in each half of an AVX register.
            a, b, c, d = (_join(builder, quads[group + n : group + n + 5 : 4]) for n in range(4))
            low, high = (0, 8, 1, 9, 4, 12, 5, 13), (2, 10, 3, 11, 6, 14, 7, 15)
            first, second = (0, 1, 8, 9, 4, 5, 12, 13), (2, 3, 10, 11, 6, 7, 14, 15)
            for parts, half, side in zip(
                channels, (low, low, high), (first, second, first), strict=True
            ):
                pairs = shuffle(builder, a, b, half), shuffle(builder, c, d, half)
                parts.append(shuffle(builder, *pairs, side))
        return context.make_tuple(builder, result, [_join(builder, parts) for parts in channels])

    return result(lut, indices), generate


@intrinsic
def load_lines(_typing: Any, lut: Any, indices: Any, first: Any) -> Any:
    """The intercept and slope at pair n in `lut`, for each int n of a vector in memory.

    Indices come faster from memory than out of a vector register.
    """
    result = types.UniTuple(VectorType(types.float32, LANES), 2)

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        pair = ir.DoubleType()
        start = builder.bitcast(_address(context, builder, lut, values[0]), pair.as_pointer())
        address = _address(context, builder, indices, values[1], values[2])
        address = builder.bitcast(address, INT.as_pointer())
        pairs = []
        for lane in range(LANES):
            index = builder.zext(builder.load(builder.gep(address, [INT(lane)])), ir.IntType(64))
            pairs.append(builder.load(builder.gep(start, [index]), align=4))
        return context.make_tuple(builder, result, _unzip(builder, pairs))

    return result(lut, indices, types.intp), generate


def _unzip(builder: Any, pairs: list[Any]) -> list[Any]:
    """Vectors of the first floats and of the second, from pairs that are each held in a double."""
    sides: list[list[Any]] = [[], []]
    for group in range(0, len(pairs), 8):
        halves = []
        # In this order, no float has to cross the middle of an AVX register.
        for lanes in ((0, 1, 4, 5), (2, 3, 6, 7)):
            half = ir.Constant(ir.VectorType(ir.DoubleType(), 4), None)
            for place, lane in enumerate(lanes):
                half = builder.insert_element(half, pairs[group + lane], INT(place))
            halves.append(builder.bitcast(half, ir.VectorType(FLOAT, 8)))
        for side, parts in enumerate(sides):
            order = [n + side for n in (0, 2, 8, 10, 4, 6, 12, 14)]
            parts.append(shuffle(builder, halves[0], halves[1], order))
    return [_join(builder, parts) for parts in sides]


def _gather(builder: Any, start: Any, indices: Any, run: int) -> list[Any]:
    # Plain loads: gather instructions are microcoded, and slower, on many CPUs.
    lanes = (builder.extract_element(indices, INT(lane)) for lane in range(indices.type.count))
    offsets = (builder.zext(lane, ir.IntType(64)) for lane in lanes)
    return [_read(builder, builder.gep(start, [offset]), FLOAT, run) for offset in offsets]


@intrinsic
def pick(_typing: Any, memory: Any, first: Any, choices: Any) -> Any:
    """`memory[first + choice % WINDOW]` in each lane: a look-up in a LUT that fits a register."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        start, chosen = _address(context, builder, memory, values[0], values[1]), values[2]
        if not has_feature(context, "avx2"):
            wrapped = builder.and_(chosen, chosen.type(WINDOW - 1))
            return _join(builder, _gather(builder, start, wrapped, 1))
        window = _read(builder, start, FLOAT, WINDOW)
        groups = (range(lane, lane + WINDOW) for lane in range(0, choices.lanes, WINDOW))
        parts = (shuffle(builder, chosen, chosen, group) for group in groups)
        name = "llvm.x86.avx2.permps"
        return _join(builder, [call(builder, name, window.type, window, part) for part in parts])

    return choices.of(types.float32)(memory, types.intp, choices), generate


@intrinsic
def prefetch(_typing: Any, memory: Any, index: Any) -> Any:
    """Start bringing an item into the CPU's cache. It may be out of bounds."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        address = _address(context, builder, memory, values[0], values[1])
        to_read, to_keep, is_data = INT(0), INT(3), INT(1)
        call(builder, "llvm.prefetch.p0", ir.VoidType(), address, to_read, to_keep, is_data)

    return types.void(memory, types.intp), generate


@intrinsic
def copy_bytes(_typing: Any, target: Any, source: Any, count: Any) -> Any:
    """memcpy, between two pointers to bytes."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> None:
        cgutils.raw_memcpy(builder, *values, 1)

    return types.void(target, source, types.int64), generate


@intrinsic
def fetch_increment(_typing: Any, counter: Any) -> Any:
    """Add 1 to `counter[0]` atomically, and return its previous value."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        address = _address(context, builder, counter, values[0])
        one = context.get_constant(counter.dtype, 1)
        return builder.atomic_rmw("add", address, one, "monotonic")

    return counter.dtype(counter), generate
