"""A web server on loopback that can be slow, and can fail as real ones do.

To try one by hand: python tests/support/server.py FOLDER [BYTES_A_SECOND [PORT]]
"""

import base64
import contextlib
import re
import ssl
import sys
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import quote, unquote

_PIECE = 2**14  # bytes


class Server:
    """Serves a folder's files. Its attributes may be changed while it runs."""

    def __init__(self, folder, *, certificate=None, port=0, **behaviour):
        """`certificate` is a PEM file that holds the key too."""
        self.folder = Path(folder)
        self.rate = None  # bytes a second, over all connections
        self.has_ranges = self.has_length = True
        self.longest_range = None  # bytes
        self.drops_after = None  # bytes of each answer
        self.status = None  # It answers everything with this.
        self.login = self.query = None  # what it demands
        self.redirects = {}  # by path
        vars(self).update(behaviour)
        self.flowing = threading.Event()  # Clear it to stall.
        self.flowing.set()
        self.requests, self.sent = [], 0  # each one's path and headers; bytes
        self.lock = threading.Lock()
        self._http = ThreadingHTTPServer(("127.0.0.1", port), _Handler)
        self._http.owner, self._http.handle_error = self, lambda *_: None
        self._scheme = "https" if certificate else "http"
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            self._http.socket = context.wrap_socket(self._http.socket, server_side=True)
        threading.Thread(target=self._http.serve_forever, args=[0.01], daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.flowing.set()
        self._http.shutdown()
        self._http.server_close()

    def url(self, name="", login=""):
        host = f"{login}{login and '@'}127.0.0.1:{self._http.server_port}"
        return f"{self._scheme}://{host}/{quote(name)}"


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *_):
        pass

    def do_GET(self):
        server = self.server.owner
        server.requests.append((self.path, self.headers))
        path, _, query = self.path.partition("?")
        file = server.folder / unquote(path).lstrip("/")
        login = server.login and f"Basic {base64.b64encode(server.login.encode()).decode()}"
        if server.status:
            self._head(server.status, {"Content-Length": 0})
        elif login and self.headers["Authorization"] != login:
            self._head(401, {"Content-Length": 0, "WWW-Authenticate": 'Basic realm="films"'})
        elif server.query and query != server.query:
            self._head(403, {"Content-Length": 0})
        elif path in server.redirects:
            self._head(302, {"Content-Length": 0, "Location": server.redirects[path]})
        elif not file.is_file() or ".." in file.parts:
            self._head(404, {"Content-Length": 0})
        else:
            self._send(server, file)

    def _head(self, status, headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, str(value))
        self.end_headers()

    def _send(self, server, file):
        status = file.stat()
        start, stop, headers = 0, status.st_size, {"ETag": f'"{status.st_mtime_ns}"'}
        asked = server.has_ranges and re.fullmatch(
            r"bytes=(\d+)-(\d*)", self.headers["Range"] or ""
        )
        if asked:
            start, stop = int(asked[1]), min(int(asked[2] or stop) + 1, stop)
            stop = min(stop, start + (server.longest_range or stop))
            if start >= stop:
                self._head(416, {"Content-Length": 0})
                return
            headers["Content-Range"] = f"bytes {start}-{stop - 1}/{status.st_size}"
        if server.has_length:
            headers["Content-Length"] = stop - start
        self._head(206 if asked else 200, headers)
        end = min(stop, start + (server.drops_after or stop))
        self.close_connection = end < stop or not server.has_length
        with file.open("rb") as data:
            data.seek(start)
            for at in range(start, end, _PIECE):
                server.flowing.wait()
                piece = data.read(min(_PIECE, end - at))
                with server.lock:
                    server.sent += len(piece)
                    time.sleep(len(piece) / server.rate if server.rate else 0)
                self.wfile.write(piece)


if __name__ == "__main__":
    rate, port = (*map(int, sys.argv[2:]), 0, 0)[:2]
    with Server(sys.argv[1], rate=rate, port=port) as slow, contextlib.suppress(KeyboardInterrupt):
        print(slow.url(), flush=True)
        threading.Event().wait()
