"""The chosen subtitle track of one clip, as overlays. Cues are read and drawn on a worker."""

import math
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from ...base import notices
from ...base.arrays import Size
from ...base.errors import Error
from ...base.notices import reporting_errors
from ...base.rectangle import Rectangle
from ...colour.display import DisplayTarget
from ...model.clip import TIME_ROUNDING, Clip
from ...model.subtitles import Cue, CueText, ForcedCaptions, SubtitleTrack
from ...renderers.overlays import Overlay, for_target
from ...renderers.subtitles.layout import DrawnCue, drawn, stacked
from .subtitle_choice import DELAY as DELAY
from .subtitle_choice import SubtitleChoice as SubtitleChoice

_NEARBY = 4.0  # seconds either way in which cues are drawn before they are due
_MOST_NEARBY = 6
_SEARCH_PERIOD = 0.5  # seconds of play
_MOST_AT_ONCE = 200  # Typeset ASS may have thousands.
_KEPT = 24  # drawn cues, besides those wanted now


class _Drawing(NamedTuple):
    track: SubtitleTrack
    cue: Cue
    area: Size
    target: DisplayTarget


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
        self._drawn: dict[_Drawing, Future[DrawnCue]] = {}  # least recently wanted first
        self._unreadable: set[SubtitleTrack] = set()
        self._search: _Search | None = None
        self._picture_delay: float | None = None  # The worker finds it, once a file is shown.
        self._has_news = False
        self._once = notices.Once()

    @property
    def number(self) -> int:
        """Of the track shown, from 1. 0 is none, or only its forced captions."""
        return self.tracks.index(self.track) + 1 if self.track in self.tracks else 0

    @property
    def forced_captions(self) -> SubtitleTrack | None:
        """Those inside a disc's track: the one that shows, or else the first."""
        tracks = [self.track] if self.track in self.tracks else []
        whole = (each for each in (*tracks, *self.tracks) if each.info.format[:3] in ("PGS", "DVD"))
        return next(map(ForcedCaptions, whole), None)

    def close(self) -> None:
        self.on_change = lambda: None
        self._worker.shutdown(wait=False, cancel_futures=True)

    def show_chosen(self, *, automatic: bool) -> None:
        """Where the choice is open, `automatic` shows a file beside it, or a flagged track."""
        chosen, count = self._choice.track, len(self.tracks)
        if isinstance(chosen, Path):
            from ...sources.subtitles import files

            others = (each for each in self.tracks if each.info.is_external)
            known = next((each for each in others if each.info.path.samefile(chosen)), None)
            self.tracks += [] if known else [files.named(chosen)]
            self.show(known or self.tracks[-1])
        elif chosen and chosen > count:
            labels = (f"{at} ({each.info.label})" for at, each in enumerate(self.tracks, 1))
            remedy = f"choose from {', '.join(labels)}" if count else "give --sub a file"
            raise Error(f"{self._clip.name}: it has no subtitle track {chosen}; {remedy}")
        elif chosen:
            self.show(self.tracks[chosen - 1])
        elif chosen is None and automatic:
            self.show(_automatic(self.tracks))

    def show(self, track: SubtitleTrack | None) -> None:
        self.track = track
        if track:
            self._worker.submit(self._load, track, -math.inf).add_done_callback(self._changed)

    def continue_from(self, other: "Subtitles") -> None:
        """Take over the track and the timing from an earlier opening of the same source."""
        shown, self.delay = other.track and other.track.info, other.delay
        self.show(next((each for each in self.tracks if each.info == shown), None))

    def switch(self, clip: Clip) -> None:
        """Carry on with a new listing of the same source. A scan brings tracks of its own."""
        if self._clip.is_estimated:
            own = [each for each in clip.subtitle_tracks() if not each.info.is_external]
            number, self.tracks[: len(own)] = self.number, own
            self.show(self.tracks[number - 1] if number else None)
        self._clip = clip

    def take_news(self) -> bool:
        """Whether the worker has finished something since the last call."""
        if has_news := self._has_news:
            self._has_news = False
        return has_news

    def as_choice(self) -> SubtitleChoice:
        """The one that asks for what is shown."""
        if not (track := self.track):
            return SubtitleChoice(0 if self.tracks else None)
        name = track.info.path.absolute() if track.info.is_external else self.number
        return SubtitleChoice(name, self.delay, size=self.size, position=self.position)

    def overlays(
        self, index: int, area: Rectangle[int], target: DisplayTarget, *, wait: bool
    ) -> list[Overlay]:
        """A frame's cues, placed in `area`. Without `wait`, only those that are ready."""
        track, size = self.track, (area.width, area.height)
        if not (track and min(size)):
            return []
        now = self._clip.source_time(index) - self.delay + TIME_ROUNDING
        if wait:
            self._worker.submit(self._load, track, now).result()
        elif self._clip.is_estimated:
            self._search_near(track, now)
        if track.info.is_external:
            now += self._picture_delay or 0
        cues = track.cues(now - _NEARBY, now + _NEARBY)
        due = [cue for cue in cues if cue.start <= now < cue.end][:_MOST_AT_ONCE]
        others = (cue for cue in cues if not cue.start <= now < cue.end)
        nearby = sorted(others, key=lambda cue: max(cue.start - now, now - cue.end))[:_MOST_NEARBY]
        wanted = [self._request(_Drawing(track, cue, size, target)) for cue in (*due, *nearby)]
        for key in list(self._drawn)[: -len(wanted) or None]:
            # Scrubbing must not leave the worker a queue of cues that have gone by.
            if self._drawn[key].cancel() or len(self._drawn) > len(wanted) + _KEPT:
                del self._drawn[key]
        return stacked((each.result() for each in wanted[: len(due)] if wait or each.done()), area)

    def _search_near(self, track: SubtitleTrack, now: float) -> None:
        """With no scan, cues are read as the playhead comes to them."""
        last = self._search
        if last and last.track is track and 0 <= now - last.seconds < _SEARCH_PERIOD:
            return
        if last:
            last.done.cancel()
        self._search = _Search(track, now, self._worker.submit(self._load, track, now))
        if not (last and last.track is track and 0 <= now - last.seconds < 2 * _SEARCH_PERIOD):
            self._search.done.add_done_callback(self._changed)  # Play draws again in any case.

    def _request(self, drawing: _Drawing) -> Future[DrawnCue]:
        if not (future := self._drawn.pop(drawing, None)):
            future = self._worker.submit(self._draw, *drawing)
            future.add_done_callback(self._changed)
        self._drawn[drawing] = future
        return future

    def _changed(self, _: object) -> None:
        self._has_news = True
        self.on_change()

    def _load(self, track: SubtitleTrack, until: float) -> None:
        if track not in self._unreadable:
            self._unreadable.add(track)
            with reporting_errors():
                if track.info.is_external and self._picture_delay is None:
                    self._picture_delay = _picture_delay(self._clip)
                track.load(until)
                self._unreadable.remove(track)

    def _draw(self, track: SubtitleTrack, cue: Cue, size: Size, target: DisplayTarget) -> DrawnCue:
        with reporting_errors():
            content = cue.read()
            if isinstance(content, CueText):
                self._warn_about_scripts(track, content)
            overlays, text = drawn(content, size)
            return DrawnCue(tuple(for_target(each, target) for each in overlays), text)
        return DrawnCue()

    def _warn_about_scripts(self, track: SubtitleTrack, cue: CueText) -> None:
        from ...renderers.subtitles.fonts import problems

        text = "".join(run.text for line in cue.lines for run in line)
        for problem in sorted(problems(text)):
            self._once.warn(f"some subtitles cannot be drawn: {problem}", track.info.path)


def _picture_delay(clip: Clip) -> float:
    if clip.info.format != "video" or not clip.files():
        return 0.0
    from ...sources.video.subtitle_streams import picture_delay  # It loads FFmpeg.

    return picture_delay(clip.audio_file() or clip.files()[0])


def _automatic(tracks: list[SubtitleTrack]) -> SubtitleTrack | None:
    """Someone put a file beside the movie on purpose, so that comes first."""
    for flag in ("is_external", "is_default", "is_forced"):
        if found := next((each for each in tracks if getattr(each.info, flag)), None):
            return found
    return None
