"""The chosen subtitle track of one clip, as overlays. Cues are read and drawn on a worker."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from ...base import notices
from ...base.errors import Error
from ...base.rectangle import Rectangle
from ...colour.display import DisplayTarget
from ...model.clip import TIME_ROUNDING, Clip
from ...model.subtitles import Cue, ForcedCaptions, SubtitleTrack
from ...renderers.overlays import Overlay
from ...renderers.subtitles.layout import DrawnCue, Stage, placed
from ...renderers.subtitles.styled import is_animated
from .cue_drawing import CuePainter, Drawing, film_bars
from .subtitle_choice import FORCED, automatic_track
from .subtitle_choice import SubtitleChoice as SubtitleChoice

_NEARBY = 4.0  # seconds either way in which cues are drawn before they are due
_MOST_NEARBY = 6
_FRAMES_AHEAD = 4  # of an animation
_NOTICE = 0.5  # seconds before which libass draws a change
_SEARCH_PERIOD = 0.5  # seconds of play
_MOST_AT_ONCE = 200  # without libass. Typeset ASS may have thousands.
_MOST_IN_CHAIN = 12  # cues that show, and that decided where those were put
_NO_BARS = 0.0, 0.0
_KEPT = 24  # drawn cues, besides those wanted now


class _Search(NamedTuple):
    track: SubtitleTrack
    seconds: float
    done: Future[None]


class Subtitles:
    """For the thread that draws. It shows no track until told to."""

    def __init__(self, clip: Clip, choice: SubtitleChoice) -> None:
        self.tracks = list(clip.subtitle_tracks())
        self.track: SubtitleTrack | None = None
        self.delay, self.size, self.position = choice.delay, choice.size, choice.position
        self.on_change: Callable[[], None] = lambda: None  # The worker calls it.
        self._clip, self._choice = clip, choice
        self._worker = ThreadPoolExecutor(1, "hdrplay-subtitles")
        self._painter = CuePainter(clip)
        self._drawn: dict[Drawing, Future[DrawnCue]] = {}  # least recently wanted first
        self._search: _Search | None = None
        self._bars: Future[tuple[float, float]] | None = None
        self._was_turned_off = choice.track == 0
        self._has_news = False
        self._tell_colours()

    @property
    def number(self) -> int:
        """Of the track shown, from 1. 0 is none, or only its forced captions."""
        return self.tracks.index(self.track) + 1 if self.track in self.tracks else 0

    @property
    def forced_captions(self) -> SubtitleTrack | None:
        """Those inside a disc's track: the one that shows, or else the first."""
        tracks = [self.track] if self.track in self.tracks else []
        whole = (each for each in (*tracks, *self.tracks) if each.info.kind in ("PGS", "DVD"))
        return next(map(ForcedCaptions, whole), None)

    def close(self) -> None:
        self.on_change = lambda: None
        self._worker.shutdown(wait=False, cancel_futures=True)

    def show_chosen(self, *, automatic: bool) -> None:
        """Where the choice is open, `automatic` shows what the film or its folder asks for."""
        chosen, count = self._choice.track, len(self.tracks)
        if isinstance(chosen, Path):
            from ...sources.subtitles import files

            others = (each for each in self.tracks if each.info.is_external)
            known = next((each for each in others if each.info.path.samefile(chosen)), None)
            self.tracks += [] if known else [files.named(chosen)]
            self._tell_colours()
            self.show(known or self.tracks[-1])
        elif chosen == FORCED:
            flagged = next((each for each in self.tracks if each.info.is_forced), None)
            self.show(flagged or self.forced_captions)
            if not self.track:
                notices.warn("it has no forced subtitles; choose a track", self._clip.name)
        elif chosen and chosen > count:
            labels = (f"{at} ({each.info.label})" for at, each in enumerate(self.tracks, 1))
            remedy = f"choose from {', '.join(labels)}" if count else "give --sub a file"
            raise Error(f"{self._clip.name}: it has no subtitle track {chosen}; {remedy}")
        elif chosen:
            self.show(self.tracks[chosen - 1])
        elif chosen is None:
            self.show(self._choice.by_language(self.tracks))
            if automatic and not self.track:
                self.show(automatic_track(self.tracks) or self.forced_captions)
            elif not self.track:
                wanted = " or ".join(self._choice.languages)
                text = f"it has no subtitles in {wanted}; hdrplay info lists its tracks"
                notices.warn(text, self._clip.name)

    def show(self, track: SubtitleTrack | None) -> None:
        self._was_turned_off = not track and (self._was_turned_off or self.track is not None)
        self.track = track
        if track:
            loading = self._worker.submit(self._painter.load, track, -math.inf)
            loading.add_done_callback(self._changed)

    def continue_from(self, other: "Subtitles") -> None:
        """Take over the track and the timing from an earlier opening of the same source."""
        shown, self.delay = other.track and other.track.info, other.delay
        self.size, self.position = other.size, other.position
        offered = filter(None, (*self.tracks, self.forced_captions))
        self.show(next((each for each in offered if each.info == shown), None))

    def switch(self, clip: Clip) -> None:
        """Carry on with a new listing of the same source. A scan brings tracks of its own."""
        if self._clip.is_estimated:
            own = [each for each in clip.subtitle_tracks() if not each.info.is_external]
            number, self.tracks[: len(own)] = self.number, own
            self._tell_colours()
            self.show(self.tracks[number - 1] if number else self.track and self.forced_captions)
        self._clip = clip

    def take_news(self) -> bool:
        """Whether the worker has finished something since the last call."""
        if has_news := self._has_news:
            self._has_news = False
        return has_news

    def as_choice(self) -> SubtitleChoice:
        """The one that asks for what is shown."""
        if not (track := self.track):
            return SubtitleChoice(0 if self._was_turned_off and self.tracks else None)
        file = track.info.path.absolute() if track.info.is_external and self.number else None
        return SubtitleChoice(
            file or self.number or FORCED, self.delay, size=self.size, position=self.position
        )

    def overlays(
        self,
        index: int,
        picture: Rectangle[int],
        target: DisplayTarget,
        *,
        wait: bool,
        clear: Rectangle[int] | None = None,
    ) -> list[Overlay]:
        """A frame's cues. Without `wait`, only those that are ready.

        `clear` is all that they may cover, with the black round the picture.
        """
        track, painter = self.track, self._painter
        if not track or picture.within(clear or picture).is_empty:
            return []
        now = self._time(index)
        if wait:
            self._worker.submit(painter.load, track, now).result()
        elif self._clip.is_estimated:
            self._search_near(track, now)
        if track not in painter.loaded:
            return []
        is_plain_text = track.info.is_text and not painter.typesetters.get(track)
        bars = self._picture_bars(wait=wait) if is_plain_text else _NO_BARS
        stage = Stage(picture, clear or picture, bars, self.size, self.position / 100)
        shift = painter.picture_delay if track.info.is_external else 0.0
        now, blank = now + shift, Drawing(track, (), stage.size, target, self.size)
        if painter.typesetters.get(track):
            blank = blank._replace(size=(picture.width, picture.height))
            times = [self._time(at) + shift for at in self._frames_from(index)]
            due, soon = _together(blank, times)
        else:
            due, soon = _one_by_one(blank, now)
        wanted = {each: self._request(each, at) for each, at in (*due, *soon)}
        drawn = [wanted[each].result() if wait else self._ready(each) for each, _ in due]
        for key in list(self._drawn)[: -len(wanted) or None]:
            # Scrubbing must not leave the worker a queue of cues that have gone by.
            if self._drawn[key].cancel() or len(self._drawn) > len(wanted) + _KEPT:
                del self._drawn[key]
        return placed(drawn, stage)

    def _picture_bars(self, *, wait: bool) -> tuple[float, float]:
        """They are looked for once, on a thread of their own, so that no cue waits for them."""
        if not self._bars:
            finder = ThreadPoolExecutor(1, "hdrplay-subtitle-bars")
            self._bars = finder.submit(film_bars, self._clip)
            self._bars.add_done_callback(self._changed)
            finder.shutdown(wait=False)
        return self._bars.result() if wait or self._bars.done() else _NO_BARS

    def _time(self, index: int) -> float:
        return self._clip.source_time(index) - self.delay + TIME_ROUNDING

    def _frames_from(self, index: int) -> range:
        return range(
            index, max(min(index + _FRAMES_AHEAD, self._clip.known_length() - 1), index) + 1
        )

    def _ready(self, drawing: Drawing) -> DrawnCue:
        """If the worker is behind, its nearest drawing of those cues keeps them from blinking."""
        if self._drawn[drawing].done():
            return self._drawn[drawing].result()
        cues = set(drawing.cues)
        alike = (
            key
            for key, future in self._drawn.items()
            if future.done() and key[2:4] == drawing[2:4] and not cues.isdisjoint(key.cues)
        )
        best = min(
            alike, key=lambda key: abs((key.seconds or 0) - (drawing.seconds or 0)), default=None
        )
        return self._drawn[best].result() if best else DrawnCue()

    def _tell_colours(self) -> None:
        for track in self.tracks:
            track.is_beside_pq = self._clip.info.eotf == "pq"

    def _search_near(self, track: SubtitleTrack, now: float) -> None:
        """With no scan, cues are read as the playhead comes to them."""
        last = self._search
        if last and last.track is track and 0 <= now - last.seconds < _SEARCH_PERIOD:
            return
        if last:
            last.done.cancel()
        self._search = _Search(track, now, self._worker.submit(self._painter.load, track, now))
        if not (last and last.track is track and 0 <= now - last.seconds < 2 * _SEARCH_PERIOD):
            self._search.done.add_done_callback(self._changed)  # Play draws again in any case.

    def _request(self, drawing: Drawing, seconds: float) -> Future[DrawnCue]:
        if not (future := self._drawn.pop(drawing, None)):
            future = self._worker.submit(self._painter.draw, drawing, seconds)
            future.add_done_callback(self._changed)
        self._drawn[drawing] = future
        return future

    def _changed(self, _: object) -> None:
        self._has_news = True
        self.on_change()


def _one_by_one(blank: Drawing, now: float) -> tuple[list[tuple[Drawing, float]], ...]:
    """The drawings that are due, and the nearest of the rest."""
    cues = blank.track.cues(now - _NEARBY, now + _NEARBY)
    due = sorted((cue for cue in cues if cue.start <= now < cue.end), key=lambda cue: cue.is_sign)
    others = (cue for cue in cues if not cue.start <= now < cue.end)
    nearby = sorted(others, key=lambda cue: max(cue.start - now, now - cue.end))
    groups = due[:_MOST_AT_ONCE], nearby[:_MOST_NEARBY]
    return tuple([(blank._replace(cues=(cue,)), cue.start) for cue in group] for group in groups)


def _together(blank: Drawing, times: list[float]) -> tuple[list[tuple[Drawing, float]], ...]:
    """For libass: the drawings at the first time, and those at the rest and at the next change."""
    cues = blank.track.cues(times[0], times[-1] + _NOTICE)
    edges = (edge for cue in cues for edge in (cue.start, cue.end) if edge > times[-1])
    change = min((edge for edge in edges if edge < times[-1] + _NOTICE), default=times[-1])
    groups = times[:1], [*times[1:], change]
    return tuple(
        [(each, at) for at in group for each in _typeset(blank, cues, at)] for group in groups
    )


def _typeset(blank: Drawing, near: list[Cue], now: float) -> Iterator[Drawing]:
    """The signs, which keep their size and place, and then the dialogue."""
    cues = [cue for cue in near if cue.start <= now < cue.end]
    for is_sign in (True, False):
        if group := tuple(cue for cue in cues if cue.is_sign == is_sign):
            yield blank._replace(
                cues=group,
                scale=1.0 if is_sign else blank.scale,
                earlier=() if is_sign else _overlapped(blank.track, group),
                seconds=now if any(is_animated(cue, now) for cue in group) else None,
            )


def _overlapped(track: SubtitleTrack, dialogue: tuple[Cue, ...]) -> tuple[Cue, ...]:
    """The dialogue that showed as these cues began, and as that began in its turn."""
    chain = list(dialogue)
    for cue in chain:  # It grows meanwhile.
        if len(chain) >= _MOST_IN_CHAIN:
            break
        showing = track.cues(cue.start + TIME_ROUNDING, cue.start + TIME_ROUNDING)
        chain += [each for each in showing if not each.is_sign and each not in chain]
    return tuple(chain[len(dialogue) :])
