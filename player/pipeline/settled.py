"""Waits for settled frames: for export, the Python API, `info` and untimed play."""

import contextlib
from collections.abc import Callable, Container, Generator, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

from ..base import notices
from ..base.errors import FrameError
from ..renderers.interface import Renderer
from ..tonemapping import adaptation
from ..tonemapping.look import Look
from ..tonemapping.scene import Scene
from .planning import exact_plan, lookahead, reach_ahead, with_files
from .prefetch.frame_sets import Record
from .prefetch.history import CachedHistory
from .prefetch.prefetcher import Prefetcher
from .preparing import Adapted, FramePreparer, PreparedFrame
from .source_faults import DamageRuns, Identities, reporting_changes
from .track import Track

Draft = TypeVar("Draft", bound=Adapted)


class Settler(Generic[Draft]):
    """Has the workers read what each draft of a frame lacked, until one lacks nothing."""

    def __init__(self, prefetcher: Prefetcher, *, pixels: bool = True) -> None:
        self._prefetcher, self._pixels = prefetcher, pixels
        self._draft: Draft | None = None
        self._awaited: list[int] = []

    def poll(
        self, index: int, upcoming: Sequence[int], look: Look, attempt: Callable[[], Draft | None]
    ) -> Draft | None:
        """Never waits. None until the frame has settled."""
        self.plan(index, upcoming, look, self._draft)
        if self._prefetcher.is_done(self._awaited):
            self._draft = attempt()
            if self._draft and self._draft.settled:
                return self._draft
            self.plan(index, upcoming, look, self._draft)
        return None

    def wait(self) -> None:
        """Until another poll is worth while."""
        self._prefetcher.wait(self._awaited)

    def plan(self, index: int, upcoming: Sequence[int], look: Look, draft: Draft | None) -> None:
        prefetcher, draft = self._prefetcher, draft if draft and draft.index == index else None
        plan = exact_plan(prefetcher, index, draft, upcoming)
        prefetcher.follow(plan if self._pixels else replace(plan, pixels=frozenset()))
        needed = [index, *with_files(prefetcher.clip, upcoming[: reach_ahead(prefetcher, look)])]
        needed += [*draft.lacks_stats, *draft.lacks_pixels] if draft else ()
        self._awaited = list(set(needed).intersection(plan.order))


def settled_frames(
    preparer: FramePreparer,
    track: Track,
    indices: Sequence[int],
    renderer: Renderer,
    *,
    hold_errors: bool,
) -> Generator[PreparedFrame, None, None]:
    """A damaged frame raises FrameError or, with `hold_errors`, shows the frame before.

    The indices rise, and may have gaps.
    """
    clip, look, prefetcher = track.clip, track.look, preparer.prefetcher
    length = len(clip)  # A frame settles only once it is known where the clip ends.
    with (
        reporting_changes(clip, indices) as identities,
        contextlib.closing(DamageRuns(clip.name, "held")) as damage,
        contextlib.closing(DamageRuns(f"beside {clip.name}", "held")) as damage_beside,
    ):
        inside = indices if isinstance(indices, range) else set(indices)
        neighbours = _Neighbours(prefetcher, inside, identities, look)
        settler = Settler[PreparedFrame](prefetcher)
        preparer.expect(look)

        def problem_at(index: int) -> str | None:
            record = prefetcher.record(clip.held(index))
            problem = record.problem if record else None
            # Holding needs a frame to hold: there is none if the stand-in is damaged too.
            if problem and (not hold_errors or preparer.showing(index) in prefetcher.cache.damaged):
                raise FrameError(problem)
            return problem

        for index in indices:
            if index - 1 not in inside:
                damage.close()
                damage_beside.close()
            end = min(index + 1 + lookahead(prefetcher, look), length)
            upcoming = range(
                index + 1, next((i for i in range(index, end) if i not in inside), end)
            )
            attempt = partial(preparer.prepare, index, track, renderer)
            while not (prepared := settler.poll(preparer.showing(index), upcoming, look, attempt)):
                problem_at(index)
                settler.wait()
            number, problem, beside = clip.number(index), problem_at(index), prepared.frames.problem
            if beside and not hold_errors:
                raise FrameError(beside)
            damage_beside.note(number, beside and f"{beside}; holding the frame before")
            damage.note(
                number, problem and f"{problem}; holding frame {clip.number(prepared.index)}"
            )
            neighbours.check(prepared.consulted)
            yield prepared


def settled_scenes(
    track: Track, indices: range
) -> Generator[tuple[Record, Scene, bool], None, None]:
    """Each frame's record and scene, and whether it starts a shot. It keeps no pixels."""
    clip, look, length = track.clip, track.look, len(track.clip)
    with (
        reporting_changes(clip, indices) as identities,
        contextlib.closing(Prefetcher(clip, budget=0)) as prefetcher,
    ):
        neighbours = _Neighbours(prefetcher, indices, identities, look)
        settler = Settler[_Shot](prefetcher, pixels=False)
        ahead = lookahead(prefetcher, look)
        for index in indices:
            held, upcoming = clip.held(index), range(index + 1, min(index + ahead, length))
            attempt = partial(_shot_at, prefetcher, index, look)
            while not (shot := settler.poll(held, upcoming, look, attempt)):
                settler.wait()
            neighbours.check(shot.consulted)
            yield prefetcher.cache.records[held], shot.scene, shot.starts


@dataclass(frozen=True, eq=False, kw_only=True)
class _Shot(Adapted):
    starts: bool


def _shot_at(prefetcher: Prefetcher, index: int, look: Look) -> _Shot:
    held = prefetcher.clip.held(index)
    history = CachedHistory(prefetcher, around=held)
    return _Shot(
        index=held,
        scene=adaptation.adapt(history, held, look.adaptation),
        starts=adaptation.starts_shot(history, index),
        settled=history.is_exact,
        consulted=frozenset({held, *history.consulted}),
        lacks_stats=frozenset(history.lacking),
    )


class _Neighbours:
    """The frames outside a range that adaptation reads, and that so change the frames inside."""

    def __init__(
        self, prefetcher: Prefetcher, indices: Container[int], identities: Identities, look: Look
    ) -> None:
        self._prefetcher, self._indices, self._identities = prefetcher, indices, identities
        self._needs_pixels = look.needs.samples
        self._named: set[int] = set()

    def check(self, consulted: Iterable[int]) -> None:
        """Watch them for changes, and name once each that cannot be read."""
        for index in sorted(each for each in consulted if each not in self._indices):
            record = self._prefetcher.record(index)
            if record is None or index in self._named:
                continue
            self._identities.setdefault(index, record.identity)
            if record.problem and (record.stats is None or self._needs_pixels):
                self._named.add(index)
                notices.warn(
                    f"{record.problem}; adaptation goes without frame "
                    f"{self._prefetcher.clip.number(index)}, so the frames near it may not match "
                    "those made once it is mended"
                )
