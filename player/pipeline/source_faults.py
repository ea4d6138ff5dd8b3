"""Tells of the frames that a job finds damaged, or that change on disk while it reads them."""

import contextlib
import math
from collections.abc import Iterable, Iterator, Sequence

from ..base import files, notices
from ..base.errors import Error, log
from ..base.notation import format_runs
from ..base.notices import Kind, Notice
from ..model.clip import Clip

Identities = dict[int, str | None]  # by index, as first seen


class DamageRuns:
    """Told of every frame in order. It names the first of a damaged run, and then sums it up."""

    def __init__(self, name: str, fate: str) -> None:
        """`fate` is what becomes of such frames, such as "held"."""
        self._name, self._fate = name, fate
        self._numbers: list[int] = []

    def note(self, number: int, notice: str | None) -> None:
        """A good frame has no notice."""
        if not notice:
            self.close()
            return
        if self._numbers:
            log.debug("%s", notice)
        else:
            notices.post(Notice(Kind.WARNING, notice, self._name, number))
        self._numbers.append(number)

    def close(self) -> None:
        numbers, self._numbers = self._numbers, []
        if len(numbers) > 1:
            notices.warn(
                f"{len(numbers):,} frames in a row, {numbers[0]}-{numbers[-1]}, cannot be read "
                f"and are {self._fate}",
                self._name,
            )


@contextlib.contextmanager
def reporting_changes(clip: Clip, indices: Sequence[int]) -> Iterator[Identities]:
    """Yields the frames that are watched. The job adds any others that it reads."""
    paths = clip.files()
    stamps = [files.stamp(path) for path in paths] if len(paths) == 1 else []
    held = set(map(clip.held, indices)) if len(paths) > 1 else ()
    identities = {index: clip.identity(index) for index in held}

    def report() -> None:
        # An open video's identities describe the file as it was, so its file is asked.
        if stamps and stamps != [files.stamp(paths[0])]:
            what = "it"
        elif numbers := sorted({*_changed(clip, identities), *_added(clip, identities, indices)}):
            what = f"{'frames' if len(numbers) > 1 else 'frame'} {format_runs(numbers)}"
        else:
            return
        notices.warn(
            f"{what} changed on disk meanwhile, so the result may mix old and new; run this again "
            "once the source is finished",
            clip.name,
        )

    try:
        yield identities
    except Error:
        report()  # A change may be the cause.
        raise
    report()


def _changed(clip: Clip, identities: Identities) -> list[int]:
    return [clip.number(index) for index in identities if clip.identity(index) != identities[index]]


def _added(clip: Clip, identities: Identities, indices: Sequence[int]) -> Iterable[int]:
    """Frames that have filled a gap, or extended the clip, among those that the job read."""
    newer = clip.relisted()
    if newer is None or not indices:
        return ()
    first, last = min([indices[0], *identities]), max([indices[-1], *identities])
    low = clip.number(first) if first > 0 else -math.inf
    high = clip.number(last) if last < len(clip) - 1 else math.inf
    return (number for number in _present(newer) - _present(clip) if low <= number <= high)


def _present(clip: Clip) -> set[int]:
    return {clip.number(index) for index in range(len(clip)) if clip.held(index) == index}
