"""A loopback socket that cuts each client's stream into packets, on a thread of its own."""

import contextlib
import os
import socket
import threading
import time
from collections.abc import Callable

from ...base import notices
from ...base.errors import Error, cause
from .tev_packets import LARGEST_PACKET, BadPacket, Packet, parse

HOST = "127.0.0.1"
MOST_CLIENTS = 32  # One more takes the place of the one that has been silent longest.
STALL_SECONDS = 30.0  # within a packet; between packets a client may rest for ever
_CHUNK = 2**20  # bytes: memory follows what has come, and not what a length promises
_ACCEPT_SECONDS = 0.2  # between looks at whether to stop


class TevServer:
    def __init__(self, port: int) -> None:
        """Takes the port at once. With 0, the system chooses a free one."""
        try:
            self._listener = socket.create_server((HOST, port))
        except OSError as error:
            reason = os.strerror(error.errno).lower() if error.errno else cause(error)
            raise Error(
                f"cannot listen on {HOST}:{port}: {reason}; "
                "close the viewer that has it, or give --listen another port"
            ) from error
        self.address = "{}:{}".format(*self._listener.getsockname())
        self._heard: dict[socket.socket, float] = {}  # when each client last sent a packet
        self._is_closed = False

    def start(self, handle: Callable[[Packet], None]) -> None:
        """`handle` runs on the client's thread. If it raises BadPacket, the client is dropped."""
        self._listener.settimeout(_ACCEPT_SECONDS)
        _in_background(self._accept, handle)

    def close(self) -> None:
        self._is_closed = True
        self._listener.close()
        for client in self._heard.copy():
            _hang_up(client)

    def _accept(self, handle: Callable[[Packet], None]) -> None:
        while not self._is_closed:
            try:
                client, _ = self._listener.accept()
            except TimeoutError:
                continue
            except OSError:  # It has closed, or the process is out of descriptors.
                time.sleep(_ACCEPT_SECONDS)
                continue
            if len(heard := self._heard.copy()) >= MOST_CLIENTS:
                _hang_up(quietest := min(heard, key=heard.__getitem__))
                self._heard.pop(quietest, None)
            self._heard[client] = time.monotonic()
            _in_background(self._serve, client, handle)

    def _serve(self, client: socket.socket, handle: Callable[[Packet], None]) -> None:
        try:
            while body := _next_packet(client):
                self._heard[client] = time.monotonic()
                if packet := parse(body):
                    handle(packet)
        except (BadPacket, OSError, MemoryError) as error:
            reason = "it stalled" if isinstance(error, TimeoutError) else cause(error)
            if not self._is_closed:
                notices.warn(f"a client was dropped: {reason}", self.address)
        finally:
            self._heard.pop(client, None)
            client.close()


def _next_packet(client: socket.socket) -> bytearray | None:
    """Its type and fields, or None once the client has gone."""
    client.settimeout(None)
    if not (first := client.recv(1)):
        return None
    client.settimeout(STALL_SECONDS)
    length = int.from_bytes(first + _received(client, 3), "little")  # It counts itself.
    if not 4 < length <= LARGEST_PACKET:
        limit = f"5 bytes to {LARGEST_PACKET >> 20} MiB"
        raise BadPacket(f"a packet claims {length:,} bytes, and {limit} are allowed")
    return _received(client, length - 4)


def _received(client: socket.socket, count: int) -> bytearray:
    data = bytearray()
    while len(data) < count:
        if not (chunk := client.recv(min(count - len(data), _CHUNK))):
            raise BadPacket("it stopped within a packet")
        data += chunk
    return data


def _hang_up(client: socket.socket) -> None:
    with contextlib.suppress(OSError):
        client.shutdown(socket.SHUT_RDWR)


def _in_background(work: Callable[..., None], *arguments: object) -> None:
    threading.Thread(target=work, args=arguments, name="hdrplay-listener", daemon=True).start()
