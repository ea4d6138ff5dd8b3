"""Settled pictures, one after another, for work that can wait: export and the Python API."""

import contextlib
from collections.abc import Generator

from ..base.errors import FrameError, log
from ..model.clip import Clip
from ..renderers.interface import Renderer
from ..tonemapping import adaptation
from ..tonemapping.look import Look
from ..tonemapping.scene import Scene
from .history import KnownHistory
from .loading import Record
from .planning import exact_plan, lookahead, reach_ahead, with_files
from .prefetcher import DEFAULT_CACHE_BYTES, Plan, Supply
from .preparing import Picture, PictureMaker


def settled_pictures(
    clip: Clip,
    indices: range,
    look: Look,
    renderer: Renderer,
    *,
    cache_bytes: int = DEFAULT_CACHE_BYTES,
    hold_errors: bool = False,
) -> Generator[Picture, None, None]:
    """A damaged frame raises FrameError or, with `hold_errors`, shows the frame before."""
    look = look.for_signal(clip.description.signal)
    length = len(clip)  # A picture settles only once it is known where the clip ends.
    with contextlib.closing(Supply(clip, cache_bytes, keep_shown=False)) as supply:
        maker = PictureMaker(supply)
        reach = reach_ahead(supply, look)
        for index in indices:
            end = min(index + 1 + lookahead(supply, look), indices.stop, length)
            upcoming = range(index + 1, end)
            picture = None
            while not (picture and picture.settled):
                showing = maker.showing(index)
                plan = exact_plan(supply, showing, picture, upcoming)
                supply.follow(plan)
                lacking = (*picture.lacks_stats, *picture.lacks_pixels) if picture else ()
                supply.wait([showing, *lacking, *with_files(clip, upcoming[:reach])])
                record = supply.record(clip.held(index))
                problem = record.problem if record else None
                # Holding needs a frame to hold: there is none if the stand-in is damaged too.
                if problem and (not hold_errors or maker.showing(index) in supply.cache.damaged):
                    raise FrameError(problem)
                picture = maker.make(index, look, renderer)
            if problem:
                log.warning("%s; holding frame %d", problem, clip.number(picture.index))
            yield picture


def settled_scenes(
    clip: Clip, indices: range, look: Look
) -> Generator[tuple[Record, Scene, bool], None, None]:
    """Each frame's record and scene, and whether it starts a shot. It keeps no pixels."""
    values = look.for_signal(clip.description.signal).values(adaptation.PARAMETERS)
    length = len(clip)
    with contextlib.closing(Supply(clip, budget=0)) as supply:
        ahead = lookahead(supply, look)
        for index in indices:
            upcoming = with_files(clip, range(index, min(index + ahead, length)))
            held = upcoming[0]
            while True:
                history = KnownHistory(supply)
                history.stats(held)
                scene = adaptation.adapt(history, held, values)
                is_cut = adaptation.starts_shot(history, index)
                order = [*sorted(history.lacking), *upcoming]
                supply.follow(Plan(order, consulted=frozenset(history.consulted)))
                if history.is_exact:
                    break
                supply.wait(history.lacking)
            yield supply.cache.records[held], scene, is_cut
