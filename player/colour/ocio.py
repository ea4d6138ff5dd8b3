"""OpenColorIO configs: their spaces, displays and views, as functions of linear Rec.709."""

import contextlib
import functools
import os
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import PyOpenColorIO as Ocio

from ..base import files
from ..base.arrays import Floats
from ..base.errors import Error, UsageError, cause, log
from ..base.spelling import nearest
from .luts import trial_process
from .luts.loader import Loader, lut_processor
from .luts.trial_process import Step

# One version, so that an upgrade of the library changes nobody's picture.
BUILT_IN = "ocio://studio-config-v4.0.0_aces-v2.0_ocio-v2.5"
_REC709 = "Linear Rec.709 (sRGB)"
_DISPLAY_WORDS = {"p3": ("p3",), "hdr10": ("2100-pq", "2084", "pq"), "hlg": ("hlg",)}
_NEAREST = 4  # names in a message
# What OpenColorIO puts around its reason for refusing a file
_BOILERPLATE = re.compile(
    r"^error: Loading the OCIO profile .*?failed\. (yaml-cpp: )?"
    r"|^the specified transform file '.*?' could not be loaded\.(.*? gave the errors?: ?|.*)"
    r"| '\w+' failed with: .*|'\w+' failed with: (Error parsing .*?\)\. )?"
)

Processor = Any

# It would print to the terminal. A Python callback instead would hang the interpreter's exit.
Ocio.SetLoggingLevel(Ocio.LOGGING_LEVEL_NONE)


class ColourConfig:
    def __init__(self, name: str) -> None:
        self.name = name
        self.title = "the built-in config" if name == BUILT_IN else name
        is_built_in = name.startswith("ocio://")
        if not is_built_in and not os.path.isfile(name):  # noqa: PTH113
            raise Error(f"{name}: there is no such OpenColorIO config; check --ocio or $OCIO")
        with reported(name, "check --ocio or $OCIO"):
            self._loader = None if is_built_in else Loader(name)
            self._config = self._loader.config if self._loader else Ocio.Config.CreateFromFile(name)
        self._processors: dict[tuple[Step, ...], Processor] = {}

    def note_reads(self) -> None:
        """A later run in this process uses the files too, though it does not open them again."""
        for path in list(self._loader.paths_read) if self._loader else ():
            files.note_read(path)

    def spaces(self) -> list[str]:
        return list(self._config.getColorSpaceNames())

    def displays(self) -> list[str]:
        return list(self._config.getDisplays())

    def views(self, display: str) -> list[str]:
        return list(self._config.getViews(display))

    def space(self, wanted: str) -> str:
        """The full name, from a name, an alias, a role, or a part that only one name has."""
        found = self._config.getColorSpace(wanted)
        return str(found.getName()) if found else self._match("colour space", wanted, self.spaces())

    def encoding(self, space: str) -> str:
        """Such as "log", "scene-linear" or "sdr-video". A config need not say."""
        return str(self._config.getColorSpace(space).getEncoding())

    def display(self, wanted: str, target: str = "sdr") -> str:
        """With none wanted, the config's default, or else its display for that target."""
        displays = self.displays()
        if wanted or not displays:
            return self._match("display", wanted, displays)
        if target not in _DISPLAY_WORDS:
            return str(self._config.getDefaultDisplay())
        words = _DISPLAY_WORDS[target]
        fitting = (each for word in words for each in displays if word in each.lower())
        if found := next(fitting, None):
            return found
        raise UsageError(
            f"{self.title}: no display is named for {target}; "
            f"choose from {', '.join(displays)} with --display"
        )

    def view(self, wanted: str, display: str) -> str:
        """A beginning such as "ACES 2.0" means the display's first view that starts so."""
        views = self.views(display)
        starting = (each for each in views if each.lower().startswith(f"{wanted.lower()} "))
        if wanted.lower() not in map(str.lower, views) and (first := next(starting, None)):
            return first
        return self._match(f"view of {display} called", wanted, views)

    def output_names(self, display: str, view: str) -> list[str]:
        """Of the space that a view's codes are in, the surest first. A raw view has none."""
        name = self._config.getDisplayViewColorSpaceName(display, view)
        space = self._config.getColorSpace(name) or self._config.getColorSpace(display)
        if space is None:
            return [display]
        names = space.getInteropID(), space.getName(), *space.getAliases(), display
        return [] if space.isData() else [each for each in names if each]

    def space_by_rules(self, path: str, *, with_default: bool) -> str | None:
        if self.name == BUILT_IN:  # Its rules would take an untagged render for ACES2065-1.
            return None
        with reported(self.title):
            if self._config.filepathOnlyMatchesDefaultRule(path) and not with_default:
                return None
            found = self._config.getColorSpace(self._config.getColorSpaceFromFilepath(path)[0])
        return str(found.getName()) if found else None

    def from_space(self, space: str) -> Processor:
        """From a space's values to linear Rec.709."""
        working, matrix = self._working
        self.note_reads()
        if self._is_data(space):
            return self._processor()
        return self._processor(("space", space, working), _matrix(np.linalg.inv(matrix)))

    def to_view(self, display: str, view: str, input_space: str) -> Processor:
        """From linear Rec.709 to a display's code values."""
        source, matrix = self._working
        steps = [_matrix(matrix)]
        if self._is_data(self._config.getDisplayViewColorSpaceName(display, view)):
            # A raw view shows the file's own values, so the way in is undone.
            if not input_space or self._is_data(input_space):
                return self._processor()
            steps.append(("space", source, input_space))
            source = input_space
        return self._processor(*steps, ("view", source, display, view))

    @functools.cached_property
    def _working(self) -> tuple[str, Floats]:
        """The config's scene-linear space, and the matrix to it from linear Rec.709."""
        config = self._config
        roles = map(config.getColorSpace, ("scene_linear", "reference", "aces_interchange"))
        ways = Ocio.COLORSPACE_DIR_TO_REFERENCE, Ocio.COLORSPACE_DIR_FROM_REFERENCE
        plain = (
            each
            for each in config.getColorSpaces()
            if not (each.isData() or any(map(each.getTransform, ways)))
        )
        space = next(filter(None, (*roles, *plain)), None)
        if space is None:
            raise Error(f"{self.title}: it has no linear space; give it a scene_linear role")
        try:
            bridge = self._processor(("bridge", _REC709, space.getName()))
        except Error:
            log.debug("%s: taking %s for Rec.709", self.title, space.getName(), exc_info=True)
            return space.getName(), np.identity(3)
        return space.getName(), function_of(bridge)(np.identity(3)).T.astype(np.float64)

    def _is_data(self, space: str) -> bool:
        found = self._config.getColorSpace(space)
        return bool(found and found.isData())

    def _processor(self, *steps: Step) -> Processor:
        if steps not in self._processors:
            with reported(self.title):
                self._processors[steps] = (
                    self._loader.processor(steps)
                    if self._loader
                    else trial_process.processor(self._config, steps)
                )
        return self._processors[steps]

    def _match(self, kind: str, wanted: str, names: list[str]) -> str:
        holding = [each for each in names if _plain(wanted) in _plain(each)]
        exact = [each for each in holding if _plain(wanted) == _plain(each)]
        if exact or len(holding) == 1:
            return (exact or holding)[0]
        by_plain = {_plain(each): each for each in names}
        meant = nearest(_plain(wanted), by_plain)
        offered = holding[:_NEAREST] or ([by_plain[meant]] if meant else [])
        offered = offered or (names if len(names) <= _NEAREST else [])
        remedy = f"try {', '.join(map(repr, offered))}, or see" if offered else "see"
        raise UsageError(f"{self.title} has no {kind} {wanted!r}; {remedy} hdrplay spaces")


def config(name: str = "") -> ColourConfig:
    """The named config, else $OCIO, else the built-in one."""
    return _config(name or os.environ.get("OCIO") or BUILT_IN)


_config = functools.lru_cache(maxsize=4)(ColourConfig)


def from_file(path: str) -> Processor:
    """Any LUT that OpenColorIO reads, as the file is now."""
    with reported(path, "give a LUT such as a .cube, .3dl or .clf file"):
        return lut_processor(path)


def function_of(processor: Processor) -> Callable[[Floats], Floats]:
    """It maps an array of triples."""
    cpu = processor.getDefaultCPUProcessor()

    def apply(rgb: Floats) -> Floats:
        result = np.array(rgb, np.float32, order="C")
        cpu.applyRGB(result)
        return result

    return apply


@contextlib.contextmanager
def reported(name: str, remedy: str = "mend the config") -> Iterator[None]:
    try:
        yield
    except (Ocio.Exception, Ocio.ExceptionMissingFile, UnicodeError) as error:
        why, is_unreadable = _BOILERPLATE.subn("", cause(error))
        if is_unreadable:
            detail = f": {why.rstrip('.')}" if why else ""
            why = f"it is damaged, or is another kind of file{detail}"
        raise Error(f"{name}: {why[:200]}{'…' if len(why) > 200 else ''}; {remedy}") from error


def _matrix(matrix: Floats) -> Step:
    padded = np.identity(4)
    padded[:3, :3] = matrix
    return "matrix", tuple(padded.ravel().tolist())


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))
