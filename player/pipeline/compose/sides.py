"""The pictures that there are to show, each with its tone map and its label."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from ...base.parameters import Parameter, Value
from ...model.clip import Clip
from ...model.clip_info import ClipInfo
from ...model.frame import Frame
from ...model.matching import own_number
from ...model.stats import Stats
from ...tonemapping import curves, data_view, exposure, operators
from ...tonemapping.look import DITHER, GAMMA, TRANSFER, Look
from ...tonemapping.scene import Scene
from ...tonemapping.tone_map import ToneMap
from ..prefetch.frame_sets import TrackFrame
from ..preparing import PreparedFrame
from ..track import Track, Tracks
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

    @property
    def info(self) -> ClipInfo:
        """In a cut, its own source's."""
        return self.clip.origin(self.index)[0].info

    @classmethod
    def of(cls, found: TrackFrame, tone_map: ToneMap, track: Track) -> Self:
        stats, label = found.record.stats, track.label_at(found.index)
        return cls(found.clip, found.index, found.frame, tone_map, stats, label, found.alpha)


@dataclass(frozen=True, eq=False)
class Sides:
    tracks: Tracks
    scene: Scene  # A's
    a: Side
    b: Side | None = None
    difference: Side | None = None

    @property
    def other_source(self) -> Side | None:
        return None if self.tracks.compares_looks else self.b


def sides_of(
    prepared: PreparedFrame,
    tracks: Tracks,
    review: Review,
    tone_map_for: Callable[[TrackFrame, Look], ToneMap],
) -> Sides:
    frames, a = prepared.frames, Side.of(prepared.a, prepared.tone_map, tracks.a)
    other = prepared.a if tracks.compares_looks else frames.b
    if not (tracks.b and other):
        return Sides(tracks, prepared.scene, a)
    look = replace(tracks.b, clip=a.clip).look_for(a.frame, a.index)  # as for A's kind of source
    b = Side.of(other, tone_map_for(other, look), tracks.b)
    if tracks.compares_looks:  # The labels name the looks.
        a, b = replace(a, label=tracks.a.label), replace(b, label=tracks.b.label)
        return Sides(tracks, prepared.scene, a, b)
    a = replace(a, label=f"A: {a.label}")
    b = replace(b, label=f"B: {b.label}{_frame_note(other, own_number(a.clip, a.index))}")
    apart = None
    if frames.difference:
        tone_map = _difference_map(prepared.scene, prepared.look, review)
        label = f"|A − B| × {2**review.gain:g}" if review.gain else "|A − B|"
        apart = Side(a.clip, a.index, frames.difference, tone_map, None, label)
    return Sides(tracks, prepared.scene, a, b, apart)


def _frame_note(b: TrackFrame, number_of_a: int) -> str:
    """Which frame B shows, where that is not the one to expect."""
    if len(b.clip.origin(b.index)[0]) == 1:
        return ""
    number = own_number(b.clip, b.index)
    note = f", frame {number}" if b.is_stand_in or number != number_of_a else ""
    return note + (" (damaged)" if b.record.problem else " (held)" if b.is_stand_in else "")


def _difference_map(scene: Scene, look: Look, review: Review) -> ToneMap:
    """Linear and undithered, at A's exposure: no curve may hide a difference, or lift none."""
    stops = review.gain
    if limits := (0.0, 1.0) if review.channel == "a" else look.data_limits:
        return data_view.linear_map(0.0, abs(limits[1] - limits[0]) / 2**stops, look.target)
    stops += exposure.automatic_stops(look, scene) + look[operators.EXPOSURE]
    chosen: dict[Parameter, Value] = {operators.EXPOSURE: stops, DITHER: False}
    chosen |= {each: look[each] for each in (TRANSFER, GAMMA) if each in look.chosen}
    linear = Look(chosen, operators.REGISTRY["linear"], look.eotf, look.target)
    white = 2.0**-stops * look.target.ceiling
    span = Scene(white, white, white * _LEAST_DIFFERENCE, white, scene.nits)
    return curves.tone_map_for(linear, span, curves.FramePixels(), "cpu")
