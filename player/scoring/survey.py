"""Chooses the frames of a clip to measure: the same ones for every look."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..base import notices
from ..base.errors import Error
from ..base.notation import format_runs
from ..model.clip import Clip
from ..pipeline.settled import settled_scenes
from ..pipeline.track import Track
from ..tonemapping.look import Look

_RUNS, _RUN_LENGTH = 12, 20  # Flicker needs adjoining frames, and a video decodes them cheaply.
_MOST_PICTURES = 24  # TMQI takes seconds over a large one.


@dataclass(frozen=True)
class Survey:
    """All are rising indices of frames that can be read and are not black."""

    frames: Sequence[int]  # those that are drawn
    steps: frozenset[int]  # those that follow another of them, with no cut between
    pictures: Sequence[int]  # those whose quality is measured

    @property
    def middle(self) -> int:
        return self.pictures[len(self.pictures) // 2]


def runs_of(span: range, *, every_frame: bool) -> list[range]:
    """All of it, or a run from the middle of each equal part."""
    if every_frame or len(span) <= _RUNS * _RUN_LENGTH:
        return [span]
    starts = (((2 * n + 1) * len(span) // _RUNS - _RUN_LENGTH) // 2 for n in range(_RUNS))
    return [span[start : start + _RUN_LENGTH] for start in starts]


def survey(
    clip: Clip, runs: Sequence[range], progress: Callable[[], None], *, every_frame: bool
) -> Survey:
    track = Track.of(clip, Look().changed({"adapt": "none"}))
    frames: list[int] = []
    steps, problems = set(), {}
    for run in runs:
        with contextlib.closing(settled_scenes(track, run)) as scenes:
            for index, (record, _, starts_shot) in zip(run, scenes, strict=True):
                if record.problem or clip.held(index) != index:
                    problems[clip.number(index)] = record.problem or "a frame is missing"
                elif record.stats and record.stats.lit:
                    if frames[-1:] == [index - 1] and not starts_shot:
                        steps.add(index)
                    frames.append(index)
                progress()
    first_problem = next(iter(problems.values()), None)
    if not frames:
        cause = first_problem or "the frames are black, so there is nothing to measure"
        raise Error(f"{cause}; choose other frames or another source", source=clip.name)
    if problems:
        notices.warn(f"{first_problem}; left out: {format_runs([*problems])}", clip.name)
    count = len(frames) if every_frame else min(len(frames), _MOST_PICTURES)
    pictures = [frames[(2 * n + 1) * len(frames) // (2 * count)] for n in range(count)]
    return Survey(frames, frozenset(steps), pictures)
