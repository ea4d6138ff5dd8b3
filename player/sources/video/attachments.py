"""The fonts that a Matroska film carries for its subtitles."""

from pathlib import Path

from av.stream import AttachmentStream

from ...model.subtitles import Font
from .container.streams import open_container

_SIGNATURES = (b"\0\1\0\0", b"OTTO", b"true", b"ttcf")  # Their stated types are often wrong.


def attached_fonts(path: Path) -> list[Font]:
    with open_container(path, probe_codecs=False) as container:
        files = (each for each in container.streams if isinstance(each, AttachmentStream))
        found = (
            Font(each.name or "font", each.mimetype or "font/ttf", each.data) for each in files
        )
        return [font for font in found if font.data.startswith(_SIGNATURES)]
