"""The vector type and its arithmetic. All of it works only inside compiled code.

A vector holds float32, int32 or boolean lanes. Operators work lane by lane, and a scalar operand
takes the vector's type. Shifts to the right keep the sign.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

from .compiling import intrinsic

# Two AVX registers or four NEON ones: independent work, to hide each instruction's latency.
LANES = 16

Vector: TypeAlias = Any

FLOAT, INT = ir.FloatType(), ir.IntType(32)


class VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any, lanes: int) -> None:
        self.element, self.lanes = element, lanes
        super().__init__(f"{element}x{lanes}")

    def of(self, element: Any) -> "VectorType":
        return VectorType(element, self.lanes)


@extending.register_model(VectorType)
class _VectorModel(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: VectorType) -> None:
        element = manager.lookup(vector.element).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.lanes))


def has_feature(context: Any, name: str) -> bool:
    """Whether the CPU that the code is for has this LLVM feature, such as "avx2"."""
    return f"+{name}" in context.codegen().magic_tuple()[2].split(",")


def call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def shuffle(builder: Any, first: Any, second: Any, lanes: Any) -> Any:
    """The given lanes of two concatenated vectors."""
    order = [ir.Constant(INT, lane) for lane in lanes]
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(INT, len(order)), order))


def _broadcast(context: Any, builder: Any, value: Any, given: Any, vector: VectorType) -> Any:
    if isinstance(given, VectorType):
        return value
    empty = ir.Constant(context.get_value_type(vector), None)
    scalar = context.cast(builder, value, given, vector.element)
    first = builder.insert_element(empty, scalar, INT(0))
    return shuffle(builder, first, empty, [0] * vector.lanes)


def _common_type(*operands: Any) -> VectorType | None:
    vectors = {operand for operand in operands if isinstance(operand, VectorType)}
    return vectors.pop() if len(vectors) == 1 else None


def _define(functions: tuple[Any, ...], emit: Callable[..., Any], result: Any = None) -> None:
    """Overload binary operators for vectors: `emit(builder, is_float, left, right)`."""

    def result_type(left: Any, right: Any) -> VectorType | None:
        vector = _common_type(left, right)
        return vector and vector.of(result or vector.element)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = _common_type(*signature.args)
        assert vector
        pairs = zip(values, signature.args, strict=True)
        operands = (_broadcast(context, builder, value, given, vector) for value, given in pairs)
        return emit(builder, vector.element == types.float32, *operands)

    for function in functions:
        extending.type_callable(function)(lambda _context: result_type)
        for other in (VectorType, types.Number):
            extending.lower_builtin(function, VectorType, other)(generate)
        extending.lower_builtin(function, types.Number, VectorType)(generate)


def _arithmetic(for_floats: str, for_ints: str) -> Callable[..., Any]:
    def emit(builder: Any, is_float: bool, left: Any, right: Any) -> Any:
        if is_float:  # A multiply and an add may fuse. No other fast-math applies.
            return getattr(builder, for_floats)(left, right, flags=["contract"])
        return getattr(builder, for_ints)(left, right)

    return emit


def _comparison(symbol: str) -> Callable[..., Any]:
    def emit(builder: Any, is_float: bool, left: Any, right: Any) -> Any:
        return (builder.fcmp_ordered if is_float else builder.icmp_signed)(symbol, left, right)

    return emit


def _choice(symbol: str) -> Callable[..., Any]:
    def emit(builder: Any, is_float: bool, left: Any, right: Any) -> Any:
        return builder.select(_comparison(symbol)(builder, is_float, left, right), left, right)

    return emit


def at_least(value: Vector, floor: Vector) -> Vector:
    """The greater of the two. A NaN `value` gives `floor`."""
    raise NotImplementedError("only for compiled code")


def at_most(value: Vector, ceiling: Vector) -> Vector:
    """The lesser of the two. A NaN `value` gives `ceiling`."""
    raise NotImplementedError("only for compiled code")


_define((operator.add, operator.iadd), _arithmetic("fadd", "add"))
_define((operator.sub,), _arithmetic("fsub", "sub"))
_define((operator.mul, operator.imul), _arithmetic("fmul", "mul"))
_define((operator.truediv,), _arithmetic("fdiv", "sdiv"))
_define((operator.and_,), _arithmetic("", "and_"))
_define((operator.or_,), _arithmetic("", "or_"))
_define((operator.lshift,), _arithmetic("", "shl"))
_define((operator.rshift,), _arithmetic("", "ashr"))
_define((operator.lt,), _comparison("<"), types.boolean)
_define((operator.gt,), _comparison(">"), types.boolean)
_define((operator.ge,), _comparison(">="), types.boolean)
_define((at_least,), _choice(">"))
_define((at_most,), _choice("<"))


@intrinsic
def where(_typing: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """`chosen` in the lanes where `mask` is true, else `other`. Two scalars give floats."""
    vector = _common_type(chosen, other) or mask.of(types.float32)

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        yes = _broadcast(context, builder, values[1], chosen, vector)
        no = _broadcast(context, builder, values[2], other, vector)
        return builder.select(values[0], yes, no)

    return vector(mask, chosen, other), generate


@intrinsic
def every(_typing: Any, mask: Any) -> Any:
    """Whether all lanes are true."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        bits = ir.IntType(mask.lanes)
        return builder.icmp_signed("==", builder.bitcast(values[0], bits), bits(-1))

    return types.boolean(mask), generate


@intrinsic
def filled(_typing: Any, value: Any, lanes: Any) -> Any:
    """`value` as a float, in each of this many lanes."""
    vector = VectorType(types.float32, lanes.literal_value)

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return _broadcast(context, builder, values[0], value, vector)

    return vector(value, lanes), generate


@intrinsic
def lane_numbers(_typing: Any) -> Any:
    """0, 1, 2 and so on, as ints."""

    def generate(*_: Any) -> Any:
        return ir.Constant(ir.VectorType(INT, LANES), list(range(LANES)))

    return VectorType(types.int32, LANES)(), generate


@intrinsic
def sqrt(_typing: Any, vector: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return call(builder, f"llvm.sqrt.v{vector.lanes}f32", values[0].type, values[0])

    return vector(vector), generate


def _conversion(instruction: str, element: Any) -> Callable[..., Any]:
    def convert(_typing: Any, vector: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            result = context.get_value_type(signature.return_type)
            return getattr(builder, instruction)(values[0], result)

        return vector.of(element)(vector), generate

    return intrinsic(convert)


to_float = _conversion("sitofp", types.float32)
truncate = _conversion("fptosi", types.int32)  # The floats must be within int32's range.
bits_of = _conversion("bitcast", types.int32)
from_bits = _conversion("bitcast", types.float32)
