"""Notes as one HTML page that needs no other file."""

import base64
import contextlib
import html
import itertools
from collections.abc import Callable, Iterator, Sequence

from ..base import notices
from ..base.arrays import Size, fitted_size
from ..base.errors import FrameError
from ..base.text import counted, escaped
from ..model.clip import Clip
from ..pipeline.options import PipelineOptions
from ..pipeline.pictures import pictures
from ..pipeline.track import Track, Tracks
from ..renderers.interface import Renderer
from ..tonemapping.look import Look
from ..writers import images
from . import places
from .listing import Entry, Listing

_LONGEST_SIDE = 1280  # pixels
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { margin: 0 auto; padding: 24px; max-width: 1400px; background: #1c1c1c; color: #ebebeb;
  font: 16px/1.45 system-ui, sans-serif; overflow-wrap: anywhere }
h1, h3, p, figure { margin: 0 }
h2 { margin: 32px 0 0; padding-top: 16px; border-top: 1px solid #444 }
h2 small { font-size: .6em }
h3 { font-size: 1em }
small { display: block; color: #a3a3a3; font-size: .85em; font-weight: normal }
article { display: grid; grid-template-columns: 3fr 2fr; gap: 24px; margin-top: 20px;
  align-items: start; break-inside: avoid }
figure { position: relative; margin: 0 auto; width: 100% }
img { display: block; width: 100% }
ol { margin: 0; padding: 0; list-style: none }
li { position: relative; margin-top: 12px; padding-left: 32px }
li p { white-space: pre-wrap }
b { position: absolute; left: 0; width: 22px; border-radius: 11px; background: #80e68c;
  color: #111; font: bold 13px/22px sans-serif; text-align: center; print-color-adjust: exact }
.pin { position: absolute; width: 12px; height: 12px; margin: -8px; border: 2px solid #80e68c;
  border-radius: 50%; box-shadow: 0 0 0 1px #000, inset 0 0 0 1px #000 }
.pin b { left: 11px; bottom: 11px; box-shadow: 0 0 0 1px #000 }
.lacking { padding: 48px 16px; background: #80808022; text-align: center }
@media (max-width: 760px) { article { grid-template-columns: 1fr; gap: 8px } }
@media print { body { background: none; color: #000 } small { color: #555 } }
"""


class Page:
    def __init__(self, look: Look, options: PipelineOptions, renderer: Renderer) -> None:
        self._look, self._options, self._renderer = look, options, renderer

    def of(self, listings: Sequence[Listing], advance: Callable[[], None]) -> bytes:
        """`advance` is called for each note."""
        names = [each.clip.name for each in listings]
        title = _text(f"Notes on {names[0] if len(names) == 1 else counted(len(names), 'source')}")
        count = counted(sum(len(each.entries) for each in listings), "note")
        parts = [
            '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{title}</title>\n<style>{_STYLE}</style>",
            f"<h1>{title}</h1>\n<small>{count}</small>",
        ]
        for listing in listings:
            for _, entries in itertools.groupby(listing.entries, lambda each: each.stretch.indices):
                parts += self._section(listing.clip, list(entries), advance)
        return "\n".join([*parts, "</html>\n"]).encode()

    def _section(
        self, clip: Clip, entries: Sequence[Entry], advance: Callable[[], None]
    ) -> Iterator[str]:
        stretch = entries[0].stretch
        yield f"<h2>{_text(stretch.name)}<small>{_text(stretch.source)}</small></h2>"
        indices = sorted({each.own_index for each in entries if each.own_index is not None})
        drawn = dict(self._pictures(stretch.clip, indices))
        for frame, group in itertools.groupby(entries, lambda each: each.frame):
            together = list(group)
            picture = drawn.get(-1 if together[0].own_index is None else together[0].own_index)
            yield f"<article>\n{_figure(picture, together)}"
            yield f"<div>\n<h3>Frame {frame}<small>{_remarks(clip, together[0])}</small></h3>\n<ol>"
            for number, entry in enumerate(together, 1):
                yield _item(number, entry)
                advance()
            yield "</ol>\n</div>\n</article>"

    def _pictures(self, clip: Clip, indices: list[int]) -> Iterator[tuple[int, bytes]]:
        """JPEGs by index. A frame that cannot be read gets a notice, and no picture."""
        tracks, size = Tracks(Track.of(clip, self._look)), _size_for(clip)
        while indices:
            drawn = pictures(tracks, indices.copy(), self._options, self._renderer, size)
            with contextlib.closing(drawn):
                try:
                    for pixels in drawn:
                        yield indices.pop(0), images.encode(pixels, ".jpg")
                except FrameError as error:
                    notices.warn(f"{error}; its notes have no picture")
                    indices.pop(0)


def _size_for(clip: Clip) -> Size:
    side = min(_LONGEST_SIDE, max(clip.info.display_size))
    return fitted_size(clip.info.display_size, (side, side))


def _figure(picture: bytes | None, entries: Sequence[Entry]) -> str:
    if picture is None:
        problem = "is not in the source" if entries[0].own_index is None else "cannot be read"
        return f'<p class="lacking">This frame {problem}.</p>'
    width, height = _size_for(entries[0].stretch.clip)
    data = base64.b64encode(picture).decode()
    parts = [
        f'<figure style="max-width: {80 * width / height:.0f}vh">',
        f'<img alt="Frame {entries[0].frame}" src="data:image/jpeg;base64,{data}">',
    ]
    for number, entry in enumerate(entries, 1):
        if (pin := _pin_of(entry)) and places.is_in_picture(pin):
            place = f"left: {pin[0]:.2%}; top: {pin[1]:.2%}"
            parts.append(f'<span class="pin" style="{place}"><b>{number}</b></span>')
    return "\n".join([*parts, "</figure>"])


def _pin_of(entry: Entry) -> tuple[float, float] | None:
    pin, index = entry.note.pin, entry.own_index
    return None if index is None else pin and places.shown_pin(entry.stretch.clip, index, pin)


def _remarks(clip: Clip, entry: Entry) -> str:
    remarks, own, at = [], entry.stretch.clip, entry.own_index
    if clip.shots():
        index = entry.clip_index
        remarks.append("not in the cut" if index is None else f"{clip.number(index)} in the cut")
    if at is not None and own.held(at) != at:
        remarks.append(f"missing, so frame {own.number(own.held(at))} is shown")
    return "; ".join(remarks)


def _item(number: int, entry: Entry) -> str:
    note, pin = entry.note, _pin_of(entry)
    facts = [note.author, note.created[:16].replace("T", " ")]
    if pin and not places.is_in_picture(pin):
        facts.append("pinned outside the crop")
    lines = ("\t".join(map(_text, line.split("\t"))) for line in note.text.split("\n"))
    text, byline = "\n".join(lines), _text(", ".join(filter(None, facts)))
    return f'<li><b>{number}</b><p dir="auto">{text}</p><small>{byline}</small></li>'


def _text(line: str) -> str:
    return html.escape(escaped(line))
