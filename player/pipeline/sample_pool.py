"""The pool of samples that the sampled path fits its curve to."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array, Floats, Size
from ..model.stats import Stats
from ..renderers.interface import Renderer
from ..tonemapping import adaptation, sampling
from ..tonemapping.look import REUSE, Look
from ..tonemapping.scene import History
from .prefetch.prefetcher import Prefetcher

_MOST_FRAMES = 4 * int(REUSE.high)


@dataclass(frozen=True)
class _Samples:
    size: Size
    regions: Array
    collect: Callable[[], Floats]


class SamplePool:
    def __init__(self, prefetcher: Prefetcher) -> None:
        self._prefetcher = prefetcher
        self._taken: dict[Stats, _Samples] = {}  # A frame that changes on disk gets new Stats.

    def gather(
        self, frames: range, look: Look, renderer: Renderer, *, hurried: bool
    ) -> tuple[Floats, list[int]]:
        """The pool for the last of these frames, and those whose samples it still lacks.

        In a hurry it samples at most one other frame, and leaves new read-backs for next time.
        """
        members = [self._prefetcher.clip.held(each) for each in frames]
        members = [each for each in members if each not in self._prefetcher.cache.damaged]
        new = [each for each in dict.fromkeys(members) if not self._find(each, look)]
        # The frame on screen goes last, so that it stays in the GPU's texture.
        for each in [*new[:1], frames[-1]] if hurried else new:
            self._take(each, look, renderer)
        found = {each: samples for each in members if (samples := self._find(each, look))}
        if hurried and found.keys() - new:
            found = {each: samples for each, samples in found.items() if each not in new}
        pool = [found[each].collect() for each in members if each in found]
        return np.concatenate([np.zeros(0), *pool]), [i for i in members if i not in found]

    def _find(self, index: int, look: Look) -> _Samples | None:
        record = self._prefetcher.record(index)
        if not (record and record.stats and (samples := self._taken.get(record.stats))):
            return None
        is_current = samples.regions is sampling.regions(look, samples.size, record.stats.bars)
        return samples if is_current else None

    def _take(self, index: int, look: Look, renderer: Renderer) -> None:
        frame, record = self._prefetcher.frame(index), self._prefetcher.record(index)
        if not (frame and record and record.stats) or self._find(index, look):
            return
        regions = sampling.regions(look, frame.size, record.stats.bars)
        self._taken.pop(record.stats, None)
        collect = functools.cache(renderer.sample(frame, regions))
        self._taken[record.stats] = _Samples(frame.size, regions, collect)
        if len(self._taken) > _MOST_FRAMES:
            del self._taken[next(iter(self._taken))]


def pooled_frames(history: History, index: int, look: Look) -> range:
    """The frames whose samples are in this frame's pool, oldest first."""
    adapt = look[adaptation.ADAPT]
    first = index if adapt == "none" else max(index - look[REUSE] + 1, 0)
    first = next(each for each in range(first, index + 1) if each == index or history.has(each))
    if adapt == "shot":
        cuts = (each for each in range(index, first, -1) if adaptation.starts_shot(history, each))
        first = next(cuts, first)
    return range(first, index + 1)
