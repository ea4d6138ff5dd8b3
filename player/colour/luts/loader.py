"""Reads a config and the LUTs that it names for OpenColorIO, which never opens a file itself."""

import io
import os
import re
import threading
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import PyOpenColorIO as Ocio

from ...base import files
from ...base.errors import Error, cause
from .cube import read_cube
from .tidying import tidy_config, tidy_lut
from .trial import try_out
from .trial_process import Proxy, Step, processor

_MAX_BYTES = 2**27  # The largest table that the library takes, 129³, needs half of it.
_NO_SPACES = "ocio_profile_version: 2\nroles: {default: a}\ncolorspaces: [!<ColorSpace> {name: a}]"
_SMALLEST_CUBE = b"LUT_1D_SIZE 2\n0 0 0\n1 1 1\n"
_MISREAD_IN_PATHS = re.compile("[$%\ud800-\udfff]")  # variables, and bytes that are not UTF-8

# The library calls back while it holds its own locks. A thread that waited for one of those would
# hold the GIL, which the callback needs.
_lock = threading.RLock()


class Loader:
    """A config, from the file at `path`. With `text`, that is only where its files lie."""

    def __init__(self, path: str, text: str | None = None) -> None:
        self.paths_read: set[str] = set()
        self._archive: dict[str, zipfile.ZipInfo] = {}
        self._luts: dict[str, tuple[bytes, bool]] = {}  # of this load, and whether each is a cube
        self._refusal: Error | None = None
        whole = os.path.abspath(path)  # noqa: PTH100 (Its folder is the link's own.)
        self.alias, self._folder = _alias(whole), str(Path(whole).parent)
        self._names = {self.alias: path}
        self._text = text or self._config_text(path, whole)
        if not text:
            self._try(())
        self._proxy = Proxy(self._text, self._answer)
        self.config = self._proxy.config(_alias(self._folder))

    def processor(self, steps: Sequence[Step], known: bytes | None = None) -> Any:
        """`known` is the tidied LUT at `path`, where that has been read already."""
        with _lock:
            self._luts, self._refusal = {self.alias: (known, False)} if known else {}, None
            try:
                self._try(steps)
                return processor(self.config, steps)
            finally:
                self._luts = {}

    def _config_text(self, path: str, whole: str) -> str:
        data = self._bytes(path)
        if data.startswith(b"PK"):  # an .ocioz archive
            try:
                self._zip = zipfile.ZipFile(io.BytesIO(data))
            except (zipfile.BadZipFile, ValueError, NotImplementedError) as error:
                raise Error(f"{path}: it is damaged: {cause(error)}; copy it again") from error
            self._folder = whole
            self._archive = {_key(Path(whole, at.filename)): at for at in self._zip.infolist()}
            data = self._bytes(str(Path(whole, "config.ocio")))
        return tidy_config(data)

    def _try(self, steps: Sequence[Step]) -> None:
        try:
            try_out(self._text, _alias(self._folder), steps, self._answer_trial)
        except Ocio.Exception:
            if self._refusal:
                raise self._refusal from None
            raise

    def _answer_trial(self, kind: str, alias: str) -> str | bytes:
        """A cube has been checked here, so a small one can stand for it."""
        answer = self._answer(kind, alias)
        return _SMALLEST_CUBE if kind == "data" and self._luts[alias][1] else answer

    def _answer(self, kind: str, alias: str) -> str | bytes:
        path = self._names.get(alias) or alias.replace(_alias(self._folder), self._folder, 1)
        if kind == "version":  # Empty means that there is no such file.
            if member := self._archive.get(_key(path)):
                return f"{alias}{member.CRC}"
            return f"{alias}{files.stamp(path)}" if os.path.isfile(path) else ""  # noqa: PTH113
        if alias not in self._luts:
            try:
                data = tidy_lut(self._bytes(path), path)
                cube = read_cube(data, path)
                self._luts[alias] = cube.text() if cube else data, bool(cube)
            except Error as error:  # The library may go on without the file.
                self._luts[alias], self._refusal = (b"\0", False), error
        return self._luts[alias][0]

    def _bytes(self, path: str) -> bytes:
        if not (member := self._archive.get(_key(path))):
            self.paths_read.add(path)
            return _file_bytes(path)
        try:
            with self._zip.open(member) as file:
                return _checked(file.read(_MAX_BYTES + 1), path)
        except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError) as error:
            raise Error(f"{path}: it is damaged: {cause(error)}; copy it again") from error


def lut_processor(path: str) -> Any:
    """As the file is now. It is read once, so a save in progress cannot slip past the trial."""
    data = tidy_lut(_file_bytes(path), path)
    if cube := read_cube(data, path):
        return Ocio.Config.CreateRaw().getProcessor(cube.transform())
    loader = Loader(path, _NO_SPACES)
    with _lock:
        Ocio.ClearAllCaches()
        return loader.processor([("file", loader.alias)], data)


def _file_bytes(path: str) -> bytes:
    files.note_read(path)
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            return _checked(file.read(min(size, _MAX_BYTES) + 1), path)
    except OSError as error:
        raise Error(f"{path}: {cause(error)}; check its name and its permissions") from error


def _checked(data: bytes, path: str) -> bytes:
    if not data:
        raise Error(f"{path}: the file is empty; copy or save it again")
    if len(data) > _MAX_BYTES:
        limit = f"{_MAX_BYTES >> 20} MiB for a LUT or a config"
        raise Error(f"{path}: it is past the limit of {limit}; check the name")
    return data


def _alias(path: str) -> str:
    return _MISREAD_IN_PATHS.sub(lambda found: f"_{ord(found[0]):x}", path)


def _key(path: Path | str) -> str:
    return os.path.normpath(path).lower()
