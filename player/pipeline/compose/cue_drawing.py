"""The subtitle worker's jobs: loading a track, and drawing its cues."""

import functools
from typing import NamedTuple

from ...base import notices
from ...base.arrays import Size
from ...base.notices import reporting_errors
from ...base.rectangle import Rectangle
from ...colour.display import DisplayTarget
from ...model.bars import NO_BARS
from ...model.clip import Clip, video_file
from ...model.subtitles import Cue, CueText, Font, SubtitleTrack
from ...renderers.overlays import for_target
from ...renderers.subtitles import layout, styled
from ...renderers.subtitles.layout import DrawnCue
from ...sources.bar_survey import usual_bars
from ...sources.framing import margins_of
from ...sources.wrapped import unsliced


class Drawing(NamedTuple):
    """All that decides the pixels."""

    track: SubtitleTrack
    cues: tuple[Cue, ...]  # one, or all that libass lays out together
    size: Size
    target: DisplayTarget
    scale: float
    earlier: tuple[Cue, ...] = ()  # They have gone, but these made way for them.
    seconds: float | None = None  # where they are animated


class CuePainter:
    """One thread calls it. Any may look at what it has found."""

    def __init__(self, clip: Clip) -> None:
        self.picture_delay = 0.0  # It is found once a file is loaded.
        self.typesetters: dict[SubtitleTrack, styled.Typesetter | None] = {}
        self.loaded: set[SubtitleTrack] = set()  # It is known how these are drawn.
        self._clip = clip
        self._unreadable: set[SubtitleTrack] = set()
        self._once = notices.Once()

    def load(self, track: SubtitleTrack, until: float) -> None:
        if track in self._unreadable:
            return
        self._unreadable.add(track)
        with reporting_errors():
            track.load(until)
            if track not in self.loaded:
                self._prepare(track)
            self.loaded.add(track)
            self._unreadable.remove(track)

    def draw(self, drawing: Drawing, seconds: float) -> DrawnCue:
        """`seconds` is any time at which it shows."""
        track, cues, size, target, scale, *_ = drawing
        with reporting_errors():
            if typesetter := self.typesetters.get(track):
                drawn = self._typeset(typesetter, drawing, seconds)
            else:
                if isinstance(content := cues[0].read(), CueText):
                    self._warn_about_scripts(track, content)
                drawn = layout.drawn(content, size, scale)
            return drawn._replace(overlays=tuple(for_target(x, target) for x in drawn.overlays))
        return DrawnCue()

    def _typeset(self, typesetter: styled.Typesetter, drawing: Drawing, seconds: float) -> DrawnCue:
        """A script is written for the whole frame, so a crop neither moves nor shrinks it."""
        track, cues, size, _, scale, earlier, _ = drawing
        stored, (left, top, right, bottom) = self._clip.info.size, margins_of(self._clip)
        whole = left + stored[0] + right, top + stored[1] + bottom
        if is_sign := cues[0].is_sign:
            across, down = size[0] / stored[0], size[1] / stored[1]
            canvas = round(whole[0] * across), round(whole[1] * down)
            x, y = round(left * across), round(top * down)
            kept = Rectangle(x, y, x + size[0], y + size[1])
            images = layout.within_crop(typesetter.draw(cues, seconds, canvas, whole, scale), kept)
        else:
            scale *= whole[1] / stored[1]
            images = tuple(typesetter.draw((*earlier, *cues), seconds, size, stored, scale))
        if typesetter.has_left_out:
            text = "a subtitle is far larger than the picture, so it is left out; check its sizes"
            self._once.warn(text, track.info.path)
        return DrawnCue(images, is_pinned=is_sign)

    def _prepare(self, track: SubtitleTrack) -> None:
        clip = self._clip
        if track.info.is_external:
            self.picture_delay = picture_delay(clip)
        if track.script:
            fonts = functools.partial(fonts_of, clip)
            self.typesetters[track] = styled.typesetter(track.script, fonts)
            if not self.typesetters[track]:
                text = "its fonts, effects and drawings are left out; install libass to see them"
                self._once.warn(text, track.info.path, notices.Kind.ADVICE)

    def _warn_about_scripts(self, track: SubtitleTrack, cue: CueText) -> None:
        from ...renderers.subtitles.fonts import problems

        text = "".join(run.text for line in cue.lines for run in line)
        for problem in sorted(problems(text)):
            self._once.warn(f"some subtitles cannot be drawn: {problem}", track.info.path)


def picture_delay(clip: Clip) -> float:
    """Seconds from the film's start, which a subtitle file counts from, to its first frame."""
    if not (path := video_file(clip)):
        return 0.0
    from ...sources.video import subtitle_streams  # It loads FFmpeg.

    return subtitle_streams.picture_delay(path)


def film_bars(clip: Clip) -> tuple[float, float]:
    """A film's black bars above and below, in its heights: one answer, so that text holds still."""
    bars = usual_bars(unsliced(clip)) if clip.info.is_video else NO_BARS
    return bars.top, bars.bottom


def fonts_of(clip: Clip) -> list[Font]:
    if path := video_file(clip):
        from ...sources.video.attachments import attached_fonts

        with reporting_errors():
            return attached_fonts(path)
    return []
