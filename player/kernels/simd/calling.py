"""Lets a kernel hand values to a library that only Python can call."""

from typing import Any

from numba import types
from numba.core import cgutils

from .compiling import intrinsic
from .vectors import INT, call

_WRITABLE = 0x200  # PyBUF_WRITE


@intrinsic
def on_stack(_typing: Any, count: Any, kind: Any) -> Any:
    """A pointer to room for this many items, which lasts until the caller returns."""

    def generate(context: Any, builder: Any, _signature: Any, _values: Any) -> Any:
        item = context.get_data_type(kind.instance_type)
        return cgutils.alloca_once(builder, item, size=count.literal_value)

    return types.CPointer(kind.instance_type)(count, kind), generate


@intrinsic
def call_python(_typing: Any, function: Any, start: Any, size: Any) -> Any:
    """Call the object with this `id`, under the GIL, with a memoryview of `size` bytes.

    What it raises comes out of the kernel. A ctypes callback would lose it, and Ctrl-C too.
    """

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        python = context.get_python_api(builder)
        state = python.gil_ensure()
        memory = builder.bitcast(values[1], python.cstring), values[2], INT(_WRITABLE)
        view = call(builder, "PyMemoryView_FromMemory", python.pyobj, *memory)
        result = python.call_function_objargs(builder.inttoptr(values[0], python.pyobj), [view])
        python.decref(view)
        python.decref(result)
        python.gil_release(state)
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, result)):
            context.call_conv.return_exc(builder)

    return types.void(types.intp, start, types.intp), generate
