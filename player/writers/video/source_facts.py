"""What a source video has besides its frames, that an export of it should keep."""

import contextlib
import math
from pathlib import Path

from ...base.arrays import Size
from ...base.errors import Error
from ...model.clip import Clip, ClipSlice, video_file
from ...model.selection import Selection
from ...pipeline.compose.burn_in import timecode
from ...sources.framing import FramedClip
from ...sources.geometry import Orientation
from ...sources.video.clip import VideoClip
from ...sources.video.container.streams import open_container, video_stream
from ...sources.video.conversion.planes import layout_for
from ...sources.video.decoding.decoder import Decoder
from ...sources.wrapped import layers
from .audio import Overhang
from .fields import Fields, is_top_first, warn_of_combing

# FFmpeg's names for when it was recorded, the most telling first. An iPhone's edit renews
# creation_time, and MXF has only the last.
_TIMES = ("com.apple.quicktime.creationdate", "creation_time", "modification_date")
_DATES = ("date", "date_recorded")  # free text, often only a year


def overhang(clip: Clip, indices: range, selection: Selection) -> Overhang:
    """Sound goes on past the ends of the source's picture, and never past a cut in it."""
    first, last = indices[0], indices[-1]
    end = (selection.end or math.inf) - clip.time(first) + clip.source_time(first)
    while isinstance(clip, ClipSlice):
        first, last, clip = clip.indices[first], clip.indices[last], clip.whole
    return Overhang(
        first == 0 and selection.start is None, -math.inf if clip.has(last + 1) else end
    )


def dates(clip: Clip) -> dict[str, str]:
    """As a container's tags."""
    tags: dict[str, str] = {}
    if path := video_file(clip):
        with contextlib.suppress(Error), open_container(path) as container:  # Reading will tell.
            stream = video_stream(container)
            stated = (stream.metadata if stream else {}) | container.metadata
            tags = {key.lower(): text for key, text in stated.items() if text.isprintable()}
    found = {
        "creation_time": next(filter(None, map(tags.get, _TIMES)), ""),
        "date": next(filter(None, map(tags.get, _DATES)), ""),
    }
    # FFmpeg joins the values of a tag that is stored twice.
    return {key: text.partition(";")[0] for key, text in found.items() if text}


def timecode_tag(clip: Clip, first: int, output: Path) -> dict[str, str]:
    """For a cut in MOV, which makes a track of it. It is the one that a burn-in shows."""
    is_wanted = clip.shots() and output.suffix.lower() == ".mov"
    return {"timecode": timecode(clip, first)} if is_wanted else {}


def fields(clip: Clip, pane: Size) -> Fields | None:
    """Those of the pictures drawn at that size. A notice tells if drawing mixes them."""
    info, (*wrappers, clip) = clip.info, layers(clip)
    top = sum(each.margins[1] for each in wrappers if isinstance(each, FramedClip))
    if not (isinstance(clip, VideoClip) and clip.info.interlaced and (path := video_file(clip))):
        return None
    options = clip.options  # A program may have opened it with others than the export's.
    if options.deinterlace in ("auto", "on"):
        return None
    with contextlib.suppress(Error), contextlib.closing(Decoder(path)) as decoder:
        picture = decoder.first_picture()
        turn = Orientation.of(picture).flipped() if options.flip else Orientation.of(picture)
        rows, (width, height) = info.size[1], info.display_size
        if turn.transpose:
            warn_of_combing(path, "is turned on its side")
        elif pane[1] != rows or pane[0] < width * rows // height:
            warn_of_combing(path, f"its {rows} rows are scaled")
        else:
            has_own_chroma = layout_for(picture.format.name).subsampling[1] == 1
            is_swapped = turn.mirror_down != bool(top % 2)
            return Fields(path, is_top_first(picture) != is_swapped, has_own_chroma)
    return None
