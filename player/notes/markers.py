"""Notes as the markers of an OpenTimelineIO timeline, which has a clip for each shot."""

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

from ..base.text import escaped
from ..model.clip import Clip
from ..sources.cut.otio import library
from ..sources.network.location import address_of
from . import places
from .listing import Entry, Listing
from .places import Stretch


def as_otio(listings: Sequence[Listing], output: Path) -> bytes:
    otio = library(output, "write .csv")
    first = listings[0].clip
    start = otio.opentime.RationalTime(round(first.info.start_time * first.fps), first.fps)
    timeline = otio.schema.Timeline(escaped(first.name), global_start_time=start)
    timeline.tracks.append(track := otio.schema.Track("V1"))
    for listing in listings:
        track.extend(list(_Items(listing, otio)))
    text: str = otio.adapters.write_to_string(timeline, "otio_json")
    return text.encode()


class _Items:
    """A marker's time is its source's frame number, as a clip's range is."""

    def __init__(self, listing: Listing, otio: ModuleType) -> None:
        self._listing, self._clip, self._otio = listing, listing.clip, otio

    def __iter__(self) -> Iterator[Any]:
        schema, clip = self._otio.schema, self._clip
        for stretch in self._listing.stretches:
            own, (first, last) = stretch.clip, (stretch.indices[0], stretch.indices[-1])
            seconds = clip.time(last + 1) - clip.time(first)
            if not stretch.source:
                yield schema.Gap(source_range=self._range(0, round(seconds * clip.fps), clip.fps))
                continue
            ends = [self._frame(own, clip.origin(each)[1]) for each in (first, last)]
            is_plain = ends[1] - ends[0] == last - first
            # A sequence has no rate of its own, so it takes the cut's.
            rate = clip.fps if is_plain and not own.info.has_timestamps else own.fps
            item = schema.Clip(escaped(stretch.name), self._reference(own, rate))
            item.source_range = self._range(ends[0], length := round(seconds * rate, 3), rate)
            if abs(ends[1] - ends[0] + 1 - length) > 1.5 and len(own) > 1:
                speed = (ends[1] - ends[0]) / max(length - 1, 1)
                item.effects.append(schema.LinearTimeWarp(time_scalar=speed))
            item.markers.extend([self._marker(each, rate) for each in self._entries_of(stretch)])
            yield item

    def _entries_of(self, stretch: Stretch) -> Iterable[Entry]:
        """A frame that two shots show is marked in both."""
        for entry in self._listing.entries:
            is_alike = entry.stretch.source == stretch.source
            if entry.stretch is stretch or (
                is_alike and places.indices_of(entry.note, self._clip, stretch)
            ):
                yield entry

    def _marker(self, entry: Entry, rate: float) -> Any:
        note, own, schema = entry.note, entry.stretch.clip, self._otio.schema
        frame = entry.frame if entry.own_index is None else self._frame(own, entry.own_index)
        facts = {"frame": entry.frame, "author": note.author, "created": note.created}
        metadata = {"hdrplay": facts | ({"pin": list(note.pin)} if note.pin else {})}
        marker = schema.Marker(note.text, self._range(frame, 1, rate), metadata=metadata)
        marker.color, marker.comment = schema.MarkerColor.GREEN, note.text
        return marker

    def _reference(self, own: Clip, rate: float) -> Any:
        schema, files = self._otio.schema, own.files()
        available = self._range(self._frame(own, 0), len(own), rate)
        if not files:
            return schema.MissingReference(available_range=available)
        if address := address_of(files[0]):
            return schema.ExternalReference(str(address), available)
        path = Path(os.path.realpath(files[0].parent), files[0].name)
        if len(files) == 1 or not (pattern := places.pattern_of(own)):
            return schema.ExternalReference(path.as_uri(), available)
        return schema.ImageSequenceReference(
            target_url_base=f"{path.parent.as_uri()}/",
            name_prefix=escaped(pattern.before),
            name_suffix=escaped(pattern.after),
            start_frame=own.number(0),
            rate=rate,
            frame_zero_padding=pattern.padding,
            missing_frame_policy=schema.ImageSequenceReference.MissingFramePolicy.hold,
            available_range=available,
        )

    @staticmethod
    def _frame(own: Clip, index: int) -> int:
        """A video's is by its time, since its rate may vary."""
        return round(own.time(index) * own.fps) if own.info.has_timestamps else own.number(index)

    def _range(self, start: float, length: float, rate: float) -> Any:
        time = self._otio.opentime
        return time.TimeRange(time.RationalTime(start, rate), time.RationalTime(length, rate))
