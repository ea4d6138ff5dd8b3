"""Lets a kernel call the libdeflate that imagecodecs brings.

From Python each chunk would have to win back the GIL, and the readers would idle meanwhile.
"""

import contextlib
import ctypes
import functools
from collections.abc import Iterator
from ctypes import c_int, c_size_t, c_ubyte, c_void_p
from typing import Any

import imagecodecs
from llvmlite import ir
from numba import types

from ....kernels.simd.compiling import intrinsic

Inflater = tuple[int, int]  # the addresses of a `libdeflate_zlib_decompress` and of its state

_DECOMPRESS = ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p, c_size_t, c_void_p, c_size_t, c_void_p)


@contextlib.contextmanager
def inflater() -> Iterator[Inflater]:
    """For one thread."""
    with _direct(library) if (library := _library()) else _through_python() as addresses:
        yield addresses


@contextlib.contextmanager
def _direct(library: ctypes.CDLL) -> Iterator[Inflater]:
    if not (state := library.libdeflate_alloc_decompressor()):
        raise MemoryError
    try:
        yield _address(library.libdeflate_zlib_decompress), state
    finally:
        library.libdeflate_free_decompressor(c_void_p(state))


@contextlib.contextmanager
def _through_python() -> Iterator[Inflater]:
    raised: list[BaseException] = []  # None can pass through a kernel, not even Ctrl-C.

    def decompress(_state: int, packed: int, length: int, target: int, size: int, _: int) -> int:
        try:
            return (
                len(imagecodecs.deflate_decode(_at(packed, length), out=_at(target, size))) != size
            )
        except imagecodecs.DeflateError:
            return 1
        except BaseException as error:
            raised.append(error)
            return 1

    callback = _DECOMPRESS(decompress)
    try:
        yield _address(callback), 0
    finally:
        if raised:
            raise raised[0]


@intrinsic
def inflates(_typing: Any, by: Any, packed: Any, length: Any, target: Any, size: Any) -> Any:
    """Whether so many bytes inflated without error, to just that size. Both are pointers."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        function, state = (builder.extract_value(values[0], at) for at in range(2))
        arguments = [state, *values[1:], context.get_constant(types.intp, 0)]
        prototype = ir.FunctionType(ir.IntType(32), [each.type for each in arguments])
        fault = builder.call(builder.inttoptr(function, prototype.as_pointer()), arguments)
        return builder.icmp_signed("==", fault, fault.type(0))

    return types.boolean(by, packed, types.intp, target, types.intp), generate


@functools.cache
def _library() -> ctypes.CDLL | None:
    """None where it is linked in and hidden, as on Windows."""
    with contextlib.suppress(ImportError, OSError, AttributeError):
        from imagecodecs import _deflate

        library = ctypes.CDLL(_deflate.__file__)
        library.libdeflate_alloc_decompressor.restype = c_void_p
        return library
    return None


def _at(address: int, size: int) -> Any:
    return memoryview((c_ubyte * size).from_address(address)).cast("B")


def _address(function: Any) -> int:
    return ctypes.cast(function, c_void_p).value or 0
