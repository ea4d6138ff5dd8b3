"""Reads a clip once, in order, and leaves a record of each frame. Only a few frames are held."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeGuard

import numpy as np

from ..base.errors import FrameError
from ..model.clip import Clip
from ..model.frame import Frame, Planar
from ..model.stats import DARKEST_LIT
from ..sources.wrapped import WrappedClip
from ..writers.look_ahead import ahead
from .findings import Finding, Kind, of_pixels
from .records import Record
from .scanning import Scan, scan
from .specks import new_specks
from .steps import step_between

_BLACK_CODES = 1e-4  # of white. Coded pictures keep a little noise in their black.
_ADDING_UP = 1.3  # Steady movement over two frames is twice that over one.
_DWA_SLACK = 128.0  # That compression rings round a hard edge.
_STORED_FAULTS: tuple[Kind, ...] = ("nan", "inf", "negative")

# A frame's record so far, its scan if it has a picture, and the luminance that is black in it.
_Seen = tuple[Record, Scan | None, float]


def survey(clip: Clip, indices: range, workers: int = 0) -> Iterator[Record]:
    """A record's specks are filled in by the time that the next one with a picture is given.

    With no workers, all is done on this thread, and only while it asks for the next record.
    """
    earlier: Scan | None = None
    latest: tuple[Record, Scan] | None = None
    for record, seen, black in _looked_at(clip, indices, workers):
        if seen and latest:
            before, its_scan = latest
            span = record.index - before.index
            record.is_copy = span == 1 and seen.checksum == its_scan.checksum
            record.step = step_between(its_scan.cells, seen.cells, span, black)
            if earlier and record.step and not (record.is_copy or before.is_copy):
                record.is_noisy = _is_noisy(earlier, its_scan, seen, black)
            before.specks = new_specks(its_scan, [seen, earlier] if earlier else [seen])
            earlier = its_scan
        if seen:
            latest = record, seen
        yield record
    if latest and earlier:
        latest[0].specks = new_specks(latest[1], [earlier])


def _is_noisy(first: Scan, second: Scan, third: Scan, black: float) -> bool:
    """Movement adds up from frame to frame, and noise does not."""
    if not first.size == second.size == third.size:
        return False
    one, two, three = (np.log2(np.maximum(each.cells, black)) for each in (first, second, third))
    return bool(np.median(np.abs(three - one)) < _ADDING_UP * np.median(np.abs(three - two)))


def _looked_at(clip: Clip, indices: range, workers: int) -> Iterator[_Seen]:
    missing = set(clip.missing())
    jobs = (
        partial(_missing, index) if index in missing else _job(clip, index) for index in indices
    )
    return _in_order(jobs, workers) if workers else (job() for job in jobs)


def _in_order(jobs: Iterable[Callable[[], _Seen]], workers: int) -> Iterator[_Seen]:
    with ThreadPoolExecutor(workers, "hdrplay-check") as pool:
        for future in ahead(map(pool.submit, jobs), workers):
            yield future.result()


def _job(clip: Clip, index: int) -> Callable[[], _Seen]:
    """A video is decoded now, in order. All else is left to whoever runs the job."""
    source, own = clip.origin(index)
    if source.sequential:
        return partial(_look_at, source, index, _read(source, own))
    return lambda: _look_at(source, index, _read(source, own))


def _read(clip: Clip, index: int) -> Frame | str:
    """Or why it cannot be read."""
    try:
        return (clip.stored if _converts(clip) else clip).read_for(index, "check")
    except FrameError as error:
        return str(error)


def _missing(index: int) -> _Seen:
    return Record(index, (Finding(index, index, "missing", "the frame is missing"),)), None, 0.0


def _look_at(clip: Clip, index: int, frame: Frame | str) -> _Seen:
    if isinstance(frame, str):
        return Record(index, (Finding(index, index, "damaged", frame),)), None, 0.0
    seen = stored = scan(frame, _DWA_SLACK if "DWA" in clip.info.encoding else 1.0)
    if _converts(clip):  # That would hide the file's faults.
        seen = scan(clip.converted(frame))
    # Depth may be infinite, and vectors negative.
    kinds = _STORED_FAULTS[: 1 if clip.info.data else 3 if frame.holds_own_floats else 2]
    faults = tuple(
        of_pixels(index, kind, count, (x, y))
        for kind, (count, x, y) in zip(kinds, stored.faults.tolist(), strict=False)
        if count
    )
    record = Record(index, faults, frame.size)
    black = _BLACK_CODES if isinstance(frame.pixels, Planar) else DARKEST_LIT
    if seen.cells.max() <= black:
        record.is_black = 2 * stored.faults[:, 0].sum() < frame.size[0] * frame.size[1]
        return record, None, black
    record.light = float(seen.cells.mean())
    return record, seen, black


def _converts(clip: Clip) -> TypeGuard[WrappedClip]:
    return isinstance(clip, WrappedClip) and clip.rewrites_pixels
