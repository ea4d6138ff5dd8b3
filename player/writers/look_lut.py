"""A global look as a 3D LUT: the renderer draws a lattice of the source's own codes."""

import contextlib
import math
from collections.abc import Callable, Generator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..base import files, notices
from ..base.arrays import Floats
from ..base.errors import UsageError
from ..base.setting import option
from ..colour import eotfs
from ..colour.gamuts import luminance
from ..model.clip import Clip
from ..model.frame import Float, Frame
from ..pipeline.prefetch.prefetcher import Prefetcher
from ..pipeline.preparing import FramePreparer, PreparedFrame
from ..pipeline.settled import settled_frames
from ..pipeline.track import Track
from ..renderers.interface import Renderer
from ..sources.wrapped import WrappedClip, layers
from ..tonemapping import curves
from ..tonemapping.look import DITHER, Look
from ..tonemapping.operators.photographic import DETAIL
from ..tonemapping.tone_map import ToneMap
from . import lut_files
from .colour_description import TRANSFER_NAMES, ColourDescription
from .job import Export
from .lut_files import ACESCCT, ColourTable, Shaper
from .naming import OutputName
from .request import ExportRequest

SIZE = 65  # knots each way: the most that grading programs commonly take
_SPAN = 2.0**-24, 2.0**24  # of the scene's average: a curve's table spans this much at least
# In stops, for a linear source's shaper.
_DIMMEST_AVERAGE = -6  # ACEScct has only ten knots for all that is below -7.
_HEADROOM = 2  # over the peak luminance, which one channel can exceed
_BELOW, _ABOVE = 12, 24  # from the average: the most that a plain log2 spans


class _Lattice(NamedTuple):
    frame: Frame  # the light at each knot
    takes: str
    shaper: Shaper | None = None


class LutExport(Export):
    unit = "LUT"

    @classmethod
    def check_request(cls, request: ExportRequest) -> None:
        super().check_request(request)
        review = request.review
        given = {
            "size": request.size, "bits": request.bits != 8, "compare": review.source is not None,
            "channel": review.channel, "burn-in": review.burn_in, "mask": review.mask,
            "sub": request.subtitles.track, "audio": request.sound.track,
        }  # fmt: skip
        if idle := next((name for name, is_given in given.items() if is_given), None):
            problem = f"a LUT holds the look alone, and not {option(idle)}; leave that out"
            raise UsageError(problem, source=request.out.path)

    @classmethod
    def check_source(cls, track: Track) -> None:
        _check_look(track.look, track.clip.name)

    @classmethod
    def frames_of(cls, span: range, out: OutputName) -> range:
        return span if out.pattern else span[:1]

    def _write(self, renderer: Renderer, progress: Callable[[], None]) -> None:
        suffix, told = self.out.path.suffix, ""
        tables = _tables(self.tracks.a, self.indices, self.request, renderer)
        with contextlib.closing(tables):
            for index, table in zip(self.indices, tables, strict=True):
                path = self.out.for_frame(number := self._clip.number(index))
                files.write_bytes(path, lut_files.encode(table, suffix), overwrite=self._overwrites)
                if (takes := lut_files.input_of(table, suffix)) != told:
                    adapted = f"it has the look at frame {number}"
                    notices.inform(f"{adapted}; its input is {(told := takes)}", path)
                progress()


def _check_look(look: Look, name: str) -> None:
    """Raises unless a pixel's colour alone decides how it is shown."""
    operator = look.operator
    if look.data_limits:
        remedy = f"choose an {option('operator')} for it"
        raise UsageError(f"it is shown as data, which has no look; {remedy}", source=name)
    if not look.uses_operator or not (operator.local or operator.detail):
        return
    remedy = f"choose a global one, such as {option('operator', 'reinhard')}"
    if DETAIL in operator.parameters:
        if not look[DETAIL]:
            return
        remedy = f"add {_no_detail()}, or {remedy}"
    problem = f"{operator.name} is a local operator, which no LUT can hold; {remedy}"
    raise UsageError(problem, source=name)


def _no_detail() -> str:
    return "--set detail=0" if option("set").startswith("--") else "detail=0"


def _tables(
    track: Track, indices: Sequence[int], request: ExportRequest, renderer: Renderer
) -> Generator[ColourTable, None, None]:
    """One for each frame, at its adaptation."""
    with contextlib.closing(Prefetcher(track.clip, request.cache_bytes, keep_shown=False)) as reads:
        holds = request.holds_errors
        frames = settled_frames(FramePreparer(reads), track, indices, renderer, hold_errors=holds)
        with contextlib.closing(frames):
            for prepared in frames:
                yield _table(track, prepared, renderer)


def _table(track: Track, prepared: PreparedFrame, renderer: Renderer) -> ColourTable:
    shot, _ = track.clip.origin(prepared.index)  # A cut's shots may differ in their colour.
    look, lattice = prepared.look, _lattice(shot, prepared)
    _check_look(look, track.clip.name)  # A stream may have changed its kind on the way.
    tone_map = _for_all_light(prepared, renderer)
    values = renderer.render(lattice.frame, tone_map, lattice.frame.size, 32)
    settings = {name: value for name, value in look.settings().items() if name != DITHER.name}
    if not look.uses_operator:
        del settings["operator"]
    return ColourTable(
        np.nan_to_num(values).clip(0, 1).reshape(SIZE, SIZE, SIZE, 3),
        f"hdrplay: {track.clip.name}, frame {track.clip.number(prepared.index)}",
        [f"{name} = {value}" for name, value in settings.items()],
        lattice.takes,
        f"{ColourDescription.of_look(look, is_video=True)} codes, from 0 to 1",
        lattice.shaper,
    )


def _for_all_light(prepared: PreparedFrame, renderer: Renderer) -> ToneMap:
    """The frame's own tone map spans only the light that it has, and others may have more."""
    if prepared.look.operator.black_box and not prepared.look.needs.samples:
        return prepared.tone_map  # A user's function may take statistics of what it is given.
    darkest, brightest = (prepared.scene.average * each for each in _SPAN)
    stats = replace(prepared.stats, minimum=darkest, peak=brightest, lit=1.0)
    samples = prepared.tone_map.samples
    pixels = curves.FramePixels(stats, None if samples is None else lambda: samples)
    return curves.tone_map_for(prepared.look, prepared.scene, pixels, renderer.backend)


def _lattice(clip: Clip, prepared: PreparedFrame) -> _Lattice:
    frame, primaries = prepared.frame, clip.info.primaries
    knots = np.linspace(0, 1, SIZE)
    blue, green, red = np.meshgrid(knots, knots, knots, indexing="ij")
    codes = np.stack([red, green, blue], axis=-1).reshape(SIZE * 5, -1, 3)  # within any GPU's size

    def lit(light: Floats) -> Frame:
        return Frame(Float(light.astype(np.float32)), frame.matrix, frame.nits)

    if converter := _converter(clip):
        takes = f"{primaries} RGB codes, from 0 to 1"
        return _Lattice(converter.converted(Frame(Float(codes.astype(np.float32)))), takes)
    if frame.eotf != "linear":
        takes = f"{TRANSFER_NAMES[frame.eotf]} {primaries} RGB codes, from 0 to 1"
        return _Lattice(lit(eotfs.to_linear(codes, frame.eotf)), takes)
    shaper = _shaper(prepared)
    return _Lattice(lit(shaper.decoded(codes)), f"linear RGB in {primaries}", shaper)


def _converter(clip: Clip) -> WrappedClip | None:
    """What takes the codes of an OpenColorIO space, such as a camera's log, to light."""
    wrappers = (each for each in layers(clip) if isinstance(each, WrappedClip))
    return next((each for each in wrappers if each.rewrites_pixels), None)


def _shaper(prepared: PreparedFrame) -> Shaper:
    """ACEScct, unless the scene is too dim for its toe or too bright for its top."""
    scene, unit = prepared.scene, float(luminance(prepared.frame.matrix.sum(axis=1)))
    if not prepared.stats.lit or unit <= 0:
        return ACESCCT
    average = math.log2(scene.average / unit)
    peak = math.log2(max(scene.peak, prepared.stats.peak) / unit) + _HEADROOM
    if average >= _DIMMEST_AVERAGE and peak <= ACESCCT.high:
        return ACESCCT
    return Shaper(math.floor(average) - _BELOW, math.ceil(min(peak, average + _ABOVE)))
