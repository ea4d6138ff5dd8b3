"""Just enough of libwayland-client to speak one more protocol on GLFW's connection."""

import ctypes
import functools
from collections.abc import Callable, Mapping
from ctypes import POINTER, c_char_p, c_int, c_int32, c_uint32, c_void_p
from typing import Any

from ...base.errors import Error

Messages = Mapping[str, str]  # signatures by name, in the order of their opcodes
Listener = Callable[..., None]  # It is given an event's name, and then its arguments.

_ARGUMENT_TYPES = {"u": c_uint32, "i": c_int32, "h": c_int32, "s": c_char_p, "o": c_void_p}
_NO_TYPES = (c_void_p * 8)()  # libwayland needs these only for objects that events create.
_FUNCTIONS: dict[str, tuple[Any, ...]] = {  # the result, and then the arguments
    "wl_display_create_queue": (c_void_p, c_void_p),
    "wl_display_dispatch_queue": (c_int, c_void_p, c_void_p),
    "wl_display_dispatch_queue_pending": (c_int, c_void_p, c_void_p),
    "wl_display_roundtrip_queue": (c_int, c_void_p, c_void_p),
    "wl_event_queue_destroy": (None, c_void_p),
    "wl_proxy_add_listener": (c_int, c_void_p, c_void_p, c_void_p),
    "wl_proxy_create_wrapper": (c_void_p, c_void_p),
    "wl_proxy_destroy": (None, c_void_p),
    "wl_proxy_marshal_array": (None, c_void_p, c_uint32, c_void_p),
    "wl_proxy_marshal_array_constructor_versioned": (
        c_void_p, c_void_p, c_uint32, c_void_p, c_void_p, c_uint32,
    ),
    "wl_proxy_set_queue": (None, c_void_p, c_void_p),
    "wl_proxy_wrapper_destroy": (None, c_void_p),
}  # fmt: skip


class _WlMessage(ctypes.Structure):
    _fields_ = (("name", c_char_p), ("signature", c_char_p), ("types", c_void_p))


class _WlInterface(ctypes.Structure):
    _fields_ = (
        ("name", c_char_p), ("version", c_int),
        ("request_count", c_int), ("requests", POINTER(_WlMessage)),
        ("event_count", c_int), ("events", POINTER(_WlMessage)),
    )  # fmt: skip


class _WlArgument(ctypes.Union):
    _fields_ = (("u", c_uint32), ("s", c_char_p), ("o", c_void_p))


class WaylandInterface:
    """Version 1 of an interface."""

    def __init__(self, name: str, requests: Messages, events: Messages) -> None:
        self.name, self.requests, self.events = name, requests, events
        tables = len(requests), _table(requests), len(events), _table(events)
        self.struct = _WlInterface(name.encode(), 1, *tables)


class WaylandProxy:
    def __init__(self, address: int, interface: WaylandInterface) -> None:
        self.address, self._interface = address, interface
        self._callbacks: object = None  # C holds no reference to them.

    def send(self, request: str, *arguments: int | bytes) -> None:
        _library().wl_proxy_marshal_array(self.address, *self._packed(request, arguments))

    def create(
        self,
        request: str,
        interface: WaylandInterface,
        *arguments: int | bytes,
        listener: Listener | None = None,
    ) -> "WaylandProxy":
        """Send a request that makes an object. `arguments` leave out its new ID."""
        address = _library().wl_proxy_marshal_array_constructor_versioned(
            self.address, *self._packed(request, arguments), ctypes.byref(interface.struct), 1
        )
        created = WaylandProxy(address, interface)
        if listener is not None:
            created._listen(listener)
        return created

    def destroy(self) -> None:
        if "destroy" in self._interface.requests:
            self.send("destroy")
        _library().wl_proxy_destroy(self.address)

    def _packed(self, request: str, arguments: tuple[int | bytes, ...]) -> tuple[int, object]:
        signature, given = self._interface.requests[request], iter(arguments)
        packed = (_WlArgument * len(signature))()
        for at, kind in enumerate(signature):
            if kind != "n":
                setattr(packed[at], kind, next(given))
        return list(self._interface.requests).index(request), packed

    def _listen(self, listener: Listener) -> None:
        def callback(event: str, signature: str) -> Any:
            kinds = (_ARGUMENT_TYPES[kind] for kind in signature)
            prototype = ctypes.CFUNCTYPE(None, c_void_p, c_void_p, *kinds)
            return prototype(lambda _data, _proxy, *arguments: listener(event, *arguments))

        callbacks = [callback(*each) for each in self._interface.events.items()]
        table = (c_void_p * len(callbacks))(*(ctypes.cast(each, c_void_p) for each in callbacks))
        self._callbacks = callbacks, table
        _library().wl_proxy_add_listener(self.address, table, None)


class WaylandQueue:
    """Our events wait here, apart from GLFW's, until they are asked for."""

    def __init__(self, display: int) -> None:
        library = _library()
        self._display, self._queue = display, library.wl_display_create_queue(display)
        self._globals: dict[bytes, int] = {}
        wrapper = library.wl_proxy_create_wrapper(display)
        library.wl_proxy_set_queue(wrapper, self._queue)
        self._registry = WaylandProxy(wrapper, _DISPLAY).create(
            "get_registry", _REGISTRY, listener=self._note_global
        )
        library.wl_proxy_wrapper_destroy(wrapper)
        _checked(library.wl_display_roundtrip_queue(display, self._queue))

    def bind(
        self, interface: WaylandInterface, listener: Listener | None = None
    ) -> WaylandProxy | None:
        """None if the compositor lacks it."""
        name = interface.name.encode()
        if name not in self._globals:
            return None
        number = self._globals[name]
        return self._registry.create("bind", interface, number, name, 1, listener=listener)

    def wait_until(self, is_done: Callable[[], object]) -> None:
        while not is_done():
            _checked(_library().wl_display_dispatch_queue(self._display, self._queue))

    def dispatch(self) -> None:
        """Handle what GLFW has read from the socket. It never waits."""
        _library().wl_display_dispatch_queue_pending(self._display, self._queue)

    def close(self) -> None:
        """After every proxy made through it is destroyed."""
        self._registry.destroy()
        _library().wl_event_queue_destroy(self._queue)

    def _note_global(self, event: str, number: int, name: bytes = b"", _version: int = 0) -> None:
        if event == "global":
            self._globals[name] = number


@functools.cache
def _library() -> ctypes.CDLL:
    library = ctypes.CDLL("libwayland-client.so.0")  # GLFW has loaded it already.
    for name, (result, *arguments) in _FUNCTIONS.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


def _table(messages: Messages) -> Any:
    types = ctypes.addressof(_NO_TYPES)
    rows = (_WlMessage(name.encode(), kinds.encode(), types) for name, kinds in messages.items())
    return (_WlMessage * len(messages))(*rows)


def _checked(result: int) -> None:
    if result < 0:
        raise Error("the Wayland compositor closed the connection; start hdrplay again")


_DISPLAY = WaylandInterface("wl_display", {"sync": "n", "get_registry": "n"}, {})
_REGISTRY = WaylandInterface(
    "wl_registry", {"bind": "usun"}, {"global": "usu", "global_remove": "u"}
)
