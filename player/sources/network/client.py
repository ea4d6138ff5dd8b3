"""Asks a server for bytes. No error that leaves here holds more of an address than is shown."""

import contextlib
import functools
import http.client
import ipaddress
import logging
import os
import re
import socket
import ssl
import urllib.request
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import replace
from typing import NamedTuple
from urllib.parse import unquote, urljoin

import truststore
import urllib3

from ...base.addresses import Address, is_address
from ...base.errors import Error, cause
from ...base.version import VERSION

STALL = 8.0  # seconds of silence after which a connection counts as dropped
_MOST_REDIRECTS = 10
_CONNECTIONS = 8  # kept open to each server
_RANGE = re.compile(r"bytes (\d+)-(\d+)/(\d+)")
_PASSING = (408, 425, 429, 500, 502, 503, 504)  # statuses that are worth another try
_MISSING = "the server has no such file", "check the address"
_STATUSES = {
    401: ("the server wants a password or a token", "put USER:PASSWORD@ before its name"),
    403: ("the server refuses it", "check the address, and its password or token"),
    404: _MISSING,
    407: ("the proxy wants a password", "give it in http_proxy and https_proxy"),
    410: _MISSING,
    416: ("the file is empty, or has been cut short", "copy it to the server again"),
}

# The library logs each request's query. A program's own requests are still logged.
_is_asking = ContextVar("is_asking", default=False)
for _name in ("urllib3.connectionpool", "urllib3.connection"):
    logging.getLogger(_name).addFilter(lambda _: not _is_asking.get())


class Interrupted(Error):
    """Another try may do better."""


class Stamp(NamedTuple):
    """It changes when the file does, as far as the server tells."""

    size: int | None
    tag: str | None
    modified: str | None


class Answer:
    """A response, from its byte `start` of the file."""

    def __init__(self, response: urllib3.BaseHTTPResponse, address: Address) -> None:
        self._response, self.address = response, address  # where the redirects led
        headers = response.headers
        self.is_range, self.start, size = response.status == 206, 0, response.length_remaining
        if self.is_range:
            if not (found := _RANGE.fullmatch(headers.get("Content-Range", "").strip())):
                raise Error("the server does not say how long it is; download it first")
            self.start, size = int(found[1]), int(found[3])
        if headers.get("Content-Encoding", "identity") != "identity":
            size = None
        self.stamp = Stamp(size, headers.get("ETag"), headers.get("Last-Modified"))

    def read(self, count: int) -> bytes:
        """Fewer only at the end."""
        with _translated():
            return self._response.read(count)


@contextlib.contextmanager
def asking(address: Address, start: int, stop: int) -> Iterator[Answer]:
    """For those bytes, though a server may send the whole file. Errors have no source."""
    for _ in range(_MOST_REDIRECTS):
        headers = urllib3.make_headers(
            user_agent=f"hdrplay/{VERSION}",
            accept_encoding="identity",
            basic_auth=_login(address),
        )
        with _translated():
            response = _pool(_proxy_for(address), os.getpid()).request(
                "GET",
                address.url,
                headers=headers | {"Range": f"bytes={start}-{stop - 1}"},
                preload_content=False,
                redirect=False,
                retries=False,
                timeout=STALL,
            )
        try:
            if target := response.get_redirect_location():
                address = _redirected(address, target)
                continue
            _check_status(response.status, address)
            yield Answer(response, address)
            return
        finally:
            response.close()  # A connection that was read to the end is back in its pool.
            response.release_conn()
    raise Error("the server redirects it in a circle; check the address")


def joined(base: Address, reference: str) -> Address | None:
    """None unless it is HTTP. A login goes only to the server that it was given for."""
    try:
        text = reference if is_address(reference) else urljoin(base.url, reference)
    except ValueError:
        return None
    if not is_address(text):
        return None
    found = Address.parse(text)
    is_same = found.host.lower() == base.host.lower() and found.scheme in (base.scheme, "https")
    return replace(found, login=base.login) if is_same and not found.login else found


def _redirected(address: Address, target: str) -> Address:
    with contextlib.suppress(UnicodeError):  # Headers are read as Latin-1.
        target = target.encode("latin-1").decode()
    if (found := joined(address, target)) is None:
        raise Error("the server redirects it to something that is not HTTP; check the address")
    if (address.scheme, found.scheme) == ("https", "http"):
        raise Error("the server redirects it from https to plain http; give that address yourself")
    return found


def _login(address: Address) -> str | None:
    """Its UTF-8 bytes, as the Latin-1 that urllib3 encodes."""
    user, _, password = address.login.partition(":")
    return unquote(f"{user}:{password}".encode(), "latin-1") if address.login else None


def _check_status(status: int, address: Address) -> None:
    if status == 401 and address.login:
        raise Error("the server refuses that login (401); check the name and the password")
    if status in _PASSING:
        raise Interrupted(f"the server has a fault ({status})")
    if status not in (200, 206):
        problem, remedy = _STATUSES.get(status, ("the server gives no file", "check the address"))
        raise Error(f"{problem} ({status}); {remedy}")


def _proxy_for(address: Address) -> str | None:
    """The system's, but never for this machine itself."""
    host = (urllib3.util.parse_url(address.url).host or "").strip("[]")
    with contextlib.suppress(ValueError):
        host = "localhost" if ipaddress.ip_address(host).is_loopback else host
    proxy = urllib.request.getproxies().get(address.scheme)
    if not proxy or host == "localhost" or urllib.request.proxy_bypass(address.host):
        return None
    return proxy if "://" in proxy else f"http://{proxy}"


@functools.cache
def _pool(proxy: str | None, _process: int) -> urllib3.PoolManager:
    """A forked process must not share its parent's connections."""
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    if proxy is None:
        return urllib3.PoolManager(maxsize=_CONNECTIONS, ssl_context=context)
    address = Address.parse(proxy)
    headers = urllib3.make_headers(proxy_basic_auth=_login(address))
    return urllib3.ProxyManager(
        address.url, proxy_headers=headers, maxsize=_CONNECTIONS, ssl_context=context
    )


@contextlib.contextmanager
def _translated() -> Iterator[None]:
    """The library's errors quote the address, so none is kept, even as a context."""
    before = _is_asking.set(True)
    try:
        yield
    except (urllib3.exceptions.HTTPError, http.client.HTTPException, OSError, ValueError) as error:
        ours = _explained(error)
    else:
        return
    finally:
        _is_asking.reset(before)
    try:
        raise ours
    finally:
        ours.__context__ = None


def _explained(error: BaseException) -> Error:
    chain = [error]
    while (inner := chain[-1].__cause__ or chain[-1].__context__) and inner not in chain:
        chain.append(inner)
    chain += [each for link in chain for each in link.args if isinstance(each, BaseException)]
    who = "the proxy" if isinstance(error, urllib3.exceptions.ProxyError) else "the server"
    for each in chain:
        if isinstance(each, ssl.SSLCertVerificationError):
            why = getattr(each, "verify_message", None) or "it fails the check"
            return Error(
                f"{who}'s certificate is not trusted ({why.rstrip('.')}); if it is yours, add it "
                "to the system's certificates"
            )
        if isinstance(each, ssl.SSLError) and "WRONG_VERSION" in str(each):
            return Error(f"{who} does not speak https; try http://")
        if isinstance(each, socket.gaierror):
            return Interrupted(f"{who}'s name is not found")
        if isinstance(each, TimeoutError):
            return Interrupted(f"{who} does not answer")
        if isinstance(each, ValueError) and each is error:
            return Error("it is not a valid address; check it")
    if isinstance(error, urllib3.exceptions.NewConnectionError | urllib3.exceptions.ProxyError):
        system = next((each for each in chain if getattr(each, "strerror", None)), None)
        return Interrupted(f"{who} cannot be reached" + (f" ({cause(system)})" if system else ""))
    return Interrupted("the connection was dropped")
