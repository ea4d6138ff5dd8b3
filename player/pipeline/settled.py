"""Settled frames, one after another, for work that can wait: export and the Python API."""

import contextlib
from collections.abc import Generator, Iterable

from ..base import notices
from ..base.arrays import Size
from ..base.errors import FrameError
from ..model.clip import Clip
from ..model.frame import Frame, Planar
from ..renderers.interface import Placement, Renderer
from ..tonemapping import adaptation
from ..tonemapping.look import Look
from ..tonemapping.scene import Scene
from .damage_runs import DamageRuns
from .prefetch.frame_sets import CompanionRequest, Companions
from .prefetch.history import CachedHistory
from .prefetch.loading import Record
from .prefetch.planning import exact_plan, lookahead, reach_ahead, with_files
from .prefetch.prefetcher import DEFAULT_CACHE_BYTES, Plan, Prefetcher
from .preparing import FramePreparer, PreparedFrame
from .source_changes import Identities, reporting_changes


def settled_frames(
    clip: Clip,
    indices: range,
    look: Look,
    renderer: Renderer,
    cache_bytes: int = DEFAULT_CACHE_BYTES,
    hold_errors: bool = False,
) -> Generator[PreparedFrame, None, None]:
    """A damaged frame raises FrameError or, with `hold_errors`, shows the frame before."""
    alone = CompanionRequest()
    frames = settled_with_companions(clip, indices, look, renderer, alone, cache_bytes, hold_errors)
    with contextlib.closing(frames):
        yield from (prepared for prepared, _ in frames)


def settled_with_companions(
    clip: Clip,
    indices: range,
    look: Look,
    renderer: Renderer,
    request: CompanionRequest,
    cache_bytes: int,
    hold_errors: bool,
    size: Size | None = None,
) -> Generator[tuple[PreparedFrame, Companions], None, None]:
    """Given the `size` that they will be drawn at, frames may come already reduced to it."""

    def shrink(frame: Frame) -> Frame:
        needs_all_pixels = request or look.for_source(frame.eotf).path in ("sampled", "local")
        if size is None or needs_all_pixels or not isinstance(frame.pixels, Planar):
            return frame
        from ..renderers import reducing  # numba takes a while to import

        return reducing.reduced(frame, reducing.factor_for(frame, Placement.fitted(frame, size)))

    length = len(clip)  # A frame settles only once it is known where the clip ends.
    with (
        reporting_changes(clip, indices) as identities,
        contextlib.closing(
            Prefetcher(clip, cache_bytes, keep_shown=False, track=request.track, shrink=shrink)
        ) as prefetcher,
        contextlib.closing(DamageRuns(clip.name, "held")) as damage,
        contextlib.closing(DamageRuns(f"beside {clip.name}", "held")) as damage_beside,
    ):
        prefetcher.ask_for(**vars(request))
        neighbours = _Neighbours(prefetcher, indices, identities, look)
        preparer = FramePreparer(prefetcher)
        preparer.expect(look.for_clip(clip.info))
        reach = reach_ahead(prefetcher, look)
        for index in indices:
            end = min(index + 1 + lookahead(prefetcher, look), indices.stop, length)
            upcoming = range(index + 1, end)
            prepared = companions = None
            while not (prepared and prepared.settled and companions):
                showing = preparer.showing(index)
                plan = exact_plan(prefetcher, showing, prepared, upcoming)
                prefetcher.follow(plan)
                lacking = (*prepared.lacks_stats, *prepared.lacks_pixels) if prepared else ()
                prefetcher.wait([showing, *lacking, *with_files(clip, upcoming[:reach])])
                record = prefetcher.record(clip.held(index))
                problem = record.problem if record else None
                # Holding needs a frame to hold: there is none if the stand-in is damaged too.
                can_hold = hold_errors and preparer.showing(index) not in prefetcher.cache.damaged
                if problem and not can_hold:
                    raise FrameError(problem)
                prepared = preparer.prepare(index, look, renderer)
                companions = prefetcher.companions(prepared.index) if prepared else None
            if companions.problem and not hold_errors:
                raise FrameError(companions.problem)
            number, beside = clip.number(index), companions.problem
            damage_beside.note(number, beside and f"{beside}; holding the frame before")
            damage.note(
                number, problem and f"{problem}; holding frame {clip.number(prepared.index)}"
            )
            neighbours.check(prepared.consulted)
            yield prepared, companions


def settled_scenes(
    clip: Clip, indices: range, look: Look
) -> Generator[tuple[Record, Scene, bool], None, None]:
    """Each frame's record and scene, and whether it starts a shot. It keeps no pixels."""
    length = len(clip)
    with (
        reporting_changes(clip, indices) as identities,
        contextlib.closing(Prefetcher(clip, budget=0)) as prefetcher,
    ):
        neighbours = _Neighbours(prefetcher, indices, identities, look)
        ahead = lookahead(prefetcher, look)
        for index in indices:
            upcoming = with_files(clip, range(index, min(index + ahead, length)))
            held = upcoming[0]
            while True:
                history = CachedHistory(prefetcher)
                history.stats(held)
                scene = adaptation.adapt(history, held, look.adaptation)
                is_cut = adaptation.starts_shot(history, index)
                order = [*sorted(history.lacking), *upcoming]
                prefetcher.follow(Plan(order, consulted=frozenset(history.consulted)))
                if history.is_exact:
                    break
                prefetcher.wait(history.lacking)
            neighbours.check(history.consulted)
            yield prefetcher.cache.records[held], scene, is_cut


class _Neighbours:
    """The frames outside a range that adaptation reads, and that so change the frames inside."""

    def __init__(
        self, prefetcher: Prefetcher, indices: range, identities: Identities, look: Look
    ) -> None:
        self._prefetcher, self._indices, self._identities = prefetcher, indices, identities
        self._needs_pixels = look.for_source(prefetcher.clip.info.eotf).path == "sampled"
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
