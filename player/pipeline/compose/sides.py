"""The pictures that a review has to show, each with its tone map."""

from dataclasses import dataclass, replace

from ...base.parameters import Parameter, Value
from ...model.clip import Clip
from ...model.frame import Frame
from ...model.stats import Stats
from ...renderers.interface import Renderer
from ...tonemapping import curves, data_view, exposure, operators
from ...tonemapping.look import DITHER, GAMMA, TRANSFER, Look
from ...tonemapping.scene import Scene
from ...tonemapping.tone_map import ToneMap
from ..prefetch.frame_sets import Companions, TrackFrame, opaque
from ..preparing import PreparedFrame
from .review import Review

_LEAST_DIFFERENCE = 2.0**-16  # of white: far below one code


@dataclass(frozen=True, eq=False)
class Side:
    clip: Clip
    index: int
    frame: Frame
    tone_map: ToneMap
    stats: Stats | None
    label: str
    alpha: Frame | None = None  # if it has been asked for


@dataclass(frozen=True, eq=False)
class Sides:
    scene: Scene  # A's, which both are adapted to
    a: Side
    b: Side | None = None
    difference: Side | None = None


def sides_of(
    clip: Clip,
    prepared: PreparedFrame,
    companions: Companions,
    look: Look,
    review: Review,
    renderer: Renderer,
) -> Sides:
    """Both are tone mapped for A's scene. Each for its own would hide a change of brightness."""
    frame, stats = prepared.frame, prepared.stats
    a = Side(clip, prepared.index, frame, prepared.tone_map, stats, clip.name, companions.alpha)
    other, track = companions.other, companions.request and companions.request.track
    if not (other and track):
        return Sides(prepared.scene, a)
    number = other.clip.number(other.index)
    note = f", frame {number}" * (other.is_stand_in or number != clip.number(a.index))
    note += " (damaged)" if other.problem else " (held)" * other.is_stand_in
    tone_map = _tone_map_beside(prepared, other, look, renderer)
    label = f"B: {track.labels[1]}{note * (len(other.clip) > 1)}"
    b = Side(other.clip, other.index, other.frame, tone_map, other.stats, label, other.alpha)
    a, apart = replace(a, label=f"A: {track.labels[0]}"), None
    if companions.difference:
        tone_map = _difference_map(prepared.scene, look, review)
        label = "|A − B|" + f" × {2**review.gain:g}" * bool(review.gain)
        apart = Side(clip, a.index, companions.difference, tone_map, None, label)
    return Sides(prepared.scene, a, b, apart)


def as_alpha(side: Side, look: Look) -> Side:
    """With its alpha in place of its colour."""
    tone_map = data_view.linear_map(0.0, 1.0, look.target)
    return replace(side, frame=side.alpha or opaque(side.frame), tone_map=tone_map)


def _tone_map_beside(
    prepared: PreparedFrame, other: TrackFrame, look: Look, renderer: Renderer
) -> ToneMap:
    """A table must reach over B's own range, and a local operator needs B's own pixels."""
    if look.path in ("sampled", "cube"):
        return prepared.tone_map
    luminance = None
    if look.path == "local":
        from ...tonemapping import metering  # numba takes a while to import

        luminance = metering.luminance(other.frame)
    return curves.tone_map_for(
        look,
        prepared.scene,
        other.stats,
        backend=renderer.backend if renderer.accepts(other.frame) else "cpu",
        luminance=luminance,
        histograms=other.histograms,
        wide=other.frame.needs_matrix,
    )


def _difference_map(scene: Scene, look: Look, review: Review) -> ToneMap:
    """Linear and undithered, at A's exposure: no curve may hide a difference, or lift none."""
    stops = review.gain
    if limits := (0.0, 1.0) if review.channel == "alpha" else look.data_limits:
        return data_view.linear_map(0.0, abs(limits[1] - limits[0]) / 2**stops, look.target)
    stops += exposure.automatic_stops(look, scene) + look[operators.EXPOSURE]
    chosen: dict[Parameter, Value] = {operators.EXPOSURE: stops, DITHER: False}
    chosen |= {each: look[each] for each in (TRANSFER, GAMMA) if each in look.chosen}
    linear = Look(chosen, operators.REGISTRY["linear"], look.eotf, look.target)
    white = 2.0**-stops * look.target.ceiling
    span = Scene(white, white, white * _LEAST_DIFFERENCE, white, scene.nits)
    return curves.tone_map_for(linear, span, None, backend="cpu")
