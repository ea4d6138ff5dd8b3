"""Where a video's chapters start, and a notice if they ask for another order of play."""

import av

from ...base import notices
from ...base.text import counted
from .container.editions import Edition, default_edition
from .container.streams import title_of
from .decoding.decoder import Decoder

_END_SLACK = 0.25  # seconds. A file's duration counts its sound, which may outlast the picture.
_MOST_NAMED = 4  # parts, in a notice


def chapter_starts(decoder: Decoder, fps: float) -> list[tuple[float, str]]:
    """Each one's seconds from the first frame, and its title."""
    container, origin = decoder.container, decoder.first_time()
    if "matroska" in container.format.name and (edition := default_edition(decoder.path)):
        if edition.is_ordered:
            _warn_about_order(edition, decoder, fps)
        listed = (part for part in edition.parts if not (part.is_hidden or part.is_elsewhere))
        starts = [(part.start, part.title) for part in listed]
    else:
        starts = [
            (float(each["start"] * (each["time_base"] or 0)), title_of(each["metadata"]) or "")
            for each in container.chapters()
        ]
    return sorted(
        (seconds - origin, title or f"Chapter {number}")
        for number, (seconds, title) in enumerate(starts, 1)
    )


def _warn_about_order(edition: Edition, decoder: Decoder, fps: float) -> None:
    """Not where its chapters only play the whole file through."""
    origin, end = decoder.first_time(), (decoder.container.duration or 0) / av.time_base
    runs, slack = edition.runs(end, 0.5 / fps), 1.5 / fps
    linked = sum(part.is_elsewhere for part in edition.parts)
    is_whole = len(runs) == 1 and runs[0][0] < origin + slack and runs[0][1] > end - _END_SLACK
    if not linked and (is_whole or not runs):
        return
    times = [[round(max(each - origin, 0), 3) for each in run] for run in runs[:_MOST_NAMED]]
    asked = [f"{start:.10g} to {stop:.10g} s" for start, stop in times]
    if len(runs) > _MOST_NAMED:
        asked.append(f"{len(runs) - _MOST_NAMED} more")
    if linked:
        asked.append(f"{counted(linked, 'part')} from other files")
    notices.warn(
        f"its ordered chapters ask for {', '.join(asked)}, but it is read whole, in its stored "
        "order; choose a part with --start and --end",
        decoder.path,
    )
