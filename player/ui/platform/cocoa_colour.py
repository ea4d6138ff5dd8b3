"""Tells macOS which colour space a window holds. GLFW names none, so a P3 panel oversaturates."""

import ctypes
from ctypes import c_bool, c_char_p, c_void_p
from typing import Any

from ...base.errors import log
from ...colour.display import DisplayTarget

_RUNTIME = "/usr/lib/libobjc.A.dylib"
_SPACES = {"rec709": b"sRGBColorSpace", "p3": b"displayP3ColorSpace"}  # NSColorSpace's methods


def declare(window: int | None, target: DisplayTarget, library: str = _RUNTIME) -> None:
    """On the main thread, for an NSWindow. A failure leaves it as it was."""
    try:
        runtime = _Runtime(library)
        space = None  # A profile gives the screen's own values, which nothing must convert.
        if not target.profile:
            space = runtime.send(runtime.find_class(b"NSColorSpace"), _SPACES[target.primaries])
        runtime.send(window, b"setColorSpace:", space)
    except (OSError, AttributeError, LookupError):
        log.debug("cannot declare the window's colour space", exc_info=True)


class _Runtime:
    """Objective-C's."""

    def __init__(self, library: str) -> None:
        self._library = ctypes.CDLL(library)
        self.find_class = self._function("objc_getClass", c_void_p, c_char_p)
        self._selector = self._function("sel_registerName", c_void_p, c_char_p)

    def send(self, receiver: int | None, name: bytes, *objects: int | None) -> int | None:
        """It asks first, since a message that is not understood ends the process."""
        selector, question = self._selector(name), self._selector(b"respondsToSelector:")
        responds = self._function("objc_msgSend", c_bool, *[c_void_p] * 3)
        if not (receiver and responds(receiver, question, selector)):
            raise LookupError(f"nothing answers {name.decode()}")
        method = self._function("objc_msgSend", c_void_p, *[c_void_p] * (2 + len(objects)))
        answer: int | None = method(receiver, selector, *objects)
        return answer

    def _function(self, name: str, result: Any, *arguments: Any) -> Any:
        """On Apple silicon, objc_msgSend must be called with the method's own prototype."""
        return ctypes.CFUNCTYPE(result, *arguments)((name, self._library))
