"""Reads a source in an OpenColorIO colour space: the user's, or the one that file rules give."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..base import notices
from ..base.errors import log
from ..base.setting import option
from ..colour import ocio
from ..colour.eotfs import Eotf
from ..model.clip import Clip
from ..model.frame import Float, Frame, Planar
from ..model.input_options import InputOptions
from . import buffers
from .wrapped import WrappedClip

_GRADED: dict[str, Eotf] = {"sdr-video": "srgb", "hdr-video": "pq", "edr-video": "pq"}
_PROBES = np.array([[0.003, 0.02, 0.1], [0.5, 0.18, 0.9], [40, -2, 7], [0, 0, 0]])


def open_in_space(open_clip: Callable[[InputOptions], Clip], options: InputOptions) -> Clip:
    config = ocio.config(options.ocio or "")
    space = options.input_space and config.space(options.input_space)
    if not space:
        clip = open_clip(options)
        is_told = clip.info.tagged or options.input_transfer or options.input_primaries
        if is_told or not clip.files():
            return clip
        # A config's catch-all rule is meant for renders, not for photographs and video.
        path, is_render = str(clip.files()[0].absolute()), clip.info.eotf == "linear"
        if not (space := config.space_by_rules(path, with_default=is_render)):
            return clip
        log.debug("%s: the file rules give %s", path, space)
        clip.close()
    stored = open_clip(replace(options, input_transfer="linear", input_primaries="rec709"))
    if isinstance(stored, ConvertedClip):  # A program has opened it in a space already.
        stored = stored.stored
    is_stretched = stored.info.code_range == "limited" and not options.input_range
    if is_stretched and config.encoding(space) == "log":
        notices.warn(
            f"it is read as limited range, but cameras often record {space} in full range; if "
            f"shadows are crushed, use {option('input-range', 'full')}",
            stored.name,
            notices.Kind.ADVICE,
        )
    return ConvertedClip(stored, config, space, options.nits)


class ConvertedClip(WrappedClip):
    """Another clip's stored values, taken from a colour space to linear Rec.709."""

    def __init__(
        self, stored: Clip, config: ocio.ColourConfig, space: str, nits: float | None
    ) -> None:
        super().__init__(stored)
        self._arguments = config, space, nits
        processor = config.from_space(space)
        self._convert = processor.getDefaultCPUProcessor().applyRGBA
        self._fingerprint = processor.getCacheID()
        matrix = ocio.function_of(processor)(np.identity(3)).T.astype(np.float64)
        is_linear = np.allclose(
            ocio.function_of(processor)(_PROBES), _PROBES @ matrix.T, 1e-4, 1e-5
        )
        self._matrix = matrix.round(7) if is_linear else None  # The renderers apply it for free.
        eotf = _GRADED.get(config.encoding(space), "linear")
        gamut = "rec709" if is_linear and np.allclose(matrix, np.identity(3), atol=1e-5) else space
        self.info = replace(stored.info, eotf=eotf, primaries=gamut, nits=nits or 100.0)
        if not is_linear:  # The frames no longer hold the file's own values.
            self.info, self.rewrites_pixels = replace(self.info, channels=()), True

    def converted(self, frame: Frame) -> Frame:
        frame = replace(_as_stored(frame), nits=self.info.nits, primaries=self.info.primaries)
        if self._matrix is not None:
            return replace(frame, matrix=self._matrix @ frame.matrix)
        from ..kernels.unpack.whole import change_as_rgba, unpacked

        light = unpacked(frame, buffers.empty)
        change_as_rgba(light, self._convert)
        return replace(frame, pixels=Float(light, is_converted=True), matrix=np.identity(3))

    def identity(self, index: int) -> str | None:
        stored = self.stored.identity(index)
        return stored and f"{stored}|{self._fingerprint}"

    def relisted(self) -> Clip | None:
        stored = self.stored.relisted()
        return None if stored is None else ConvertedClip(stored, *self._arguments)


def _as_stored(frame: Frame) -> Frame:
    """With no transfer function or primaries, for a clip that was opened with its file's own."""
    pixels, gains = frame.pixels, np.diag(np.diag(frame.matrix))
    return replace(
        frame,
        pixels=replace(pixels, eotf="linear") if isinstance(pixels, Planar) else pixels,
        matrix=gains if np.array_equal(gains, frame.matrix) else np.identity(3),
    )
