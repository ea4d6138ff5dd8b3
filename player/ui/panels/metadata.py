"""The panel of a source's properties, and the metadata of the frame on screen."""

from slimgui import imgui

from ...base.rectangle import Rectangle
from ...model.clip import Clip
from ...model.frame import Frame
from ..toolkit import theme
from ..toolkit.kit import Kit

_WIDTH = 460
_NAME_SHARE = 0.38
_PADDING = 10


def draw(kit: Kit, room: Rectangle[float]) -> None:
    """At the top right of `room`. It scrolls if it must."""
    clip, frame, title = kit.player.clip, None, kit.player.clip.name
    if prepared := kit.player.prepared:
        (clip, index), frame = prepared.a.clip.origin(prepared.index), prepared.frame
        is_numbered = frame.metadata is not None and clip.known_length() > 1
        title = f"{clip.name}, frame {clip.number(index)}" if is_numbered else clip.name
    rows = _rows(clip, frame)
    height = (len(rows) + 1) * theme.LINE + 2 * _PADDING + 4
    card = room._replace(left=max(room.right - _WIDTH, room.left))
    card = card._replace(bottom=min(room.top + height, room.bottom))
    with kit.window("metadata", card, rounding=theme.ROUNDING):
        top = card.top + _PADDING - imgui.get_scroll_y()
        line = Rectangle(card.left + _PADDING, top, card.right - _PADDING - 6, top + theme.LINE)
        kit.text(title, line._replace(right=line.right - theme.ROW))
        kit.close_button("metadata", line._replace(left=line.right - theme.LINE))
        split = line.left + line.width * _NAME_SHARE
        for place, (name, value) in enumerate(rows, 1):
            y = top + 4 + place * theme.LINE
            row = line._replace(top=y, bottom=y + theme.LINE)
            kit.region(f"metadata {place}", row)
            if row.bottom > card.top and row.top < card.bottom:
                kit.tooltip(f"{name}: {value}")
                kit.text(name, row._replace(right=split - 6), theme.DIM)
                kit.text(value, row._replace(left=split))


def _rows(clip: Clip, frame: Frame | None) -> list[tuple[str, str]]:
    info, decoder = clip.info, clip.decoder()
    size, nits = (frame.size, frame.nits) if frame else (info.size, info.nits)
    eotf = frame.eotf if frame and frame.eotf != "linear" else info.eotf
    metadata = info.metadata if frame is None or frame.metadata is None else frame.metadata
    stored = frame if frame and frame.format else info
    primaries = (frame and frame.primaries) or info.primaries
    return [
        ("format", f"{stored.format} ({stored.encoding})"),
        *([("decoder", decoder)] if decoder else []),
        ("size", "{} × {}".format(*size)),
        ("colour", f"{eotf}, {primaries}, 1.0 is {nits:.4g} cd/m²"),
        ("frame rate", f"{info.fps:.5g} fps"),
        *metadata.items(),
    ]
