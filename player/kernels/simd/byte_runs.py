"""Operations on runs of bytes, which are narrower than a vector's lanes. Nothing checks bounds."""

from typing import Any

from llvmlite import ir
from numba import types

from .compiling import intrinsic
from .vectors import INT, shuffle

RUN = 32  # bytes, which fill one AVX register

_BYTE = ir.IntType(8)
_RUN = ir.VectorType(_BYTE, RUN)
_HALF = RUN // 2


@intrinsic
def running_sums(_typing: Any, memory: Any, index: Any, bias: Any, before: Any) -> Any:
    """Replace a run with its running sums, modulo 256, and return the last.

    `bias` is added to each byte first, and the sums start from `before`.
    """

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        def repeated(byte: Any) -> Any:
            return shuffle(builder, builder.insert_element(zeros, byte, INT(0)), zeros, [0] * RUN)

        start = context.make_array(memory)(context, builder, values[0]).data
        address = builder.bitcast(builder.gep(start, [values[1]]), _RUN.as_pointer())
        zeros = ir.Constant(_RUN, None)
        sums = builder.add(builder.load(address, align=1, typ=_RUN), repeated(values[2]))
        # Each half by itself first, since bytes are slow to cross the middle of a register.
        for step in 1, 2, 4, 8:
            earlier = [lane - step if lane % _HALF >= step else RUN for lane in range(RUN)]
            sums = builder.add(sums, shuffle(builder, sums, zeros, earlier))
        of_first_half = [RUN] * _HALF + [_HALF - 1] * _HALF
        sums = builder.add(sums, shuffle(builder, sums, zeros, of_first_half))
        builder.store(builder.add(sums, repeated(values[3])), address, align=1)
        return builder.add(values[3], builder.extract_element(sums, INT(RUN - 1)))

    return types.uint8(memory, types.intp, types.uint8, types.uint8), generate
