"""Checks whole sources, for the command and for programs."""

from typing import Any

from ..base.errors import Error, UsageError
from ..base.machine import core_count
from ..base.progress import ProgressBar, no_bar
from ..model.clip import Clip
from ..pipeline.options import PipelineOptions
from ..sources import Source
from ..sources.images.image import NoSuchLayer
from .findings import Finding
from .judge import judge
from .survey import survey

Rows = list[dict[str, Any]]

_MOST_WORKERS = 8  # Each holds a frame.
_CONTEXT = 24  # frames each side of a selection, which tell a fade or a cut from a fault


def check_source(
    source: Source, name: str, options: PipelineOptions, progress_bar: ProgressBar = no_bar
) -> Rows:
    """One that will not open is damaged, so that it costs the others nothing."""
    try:
        clip = source.open(options.input_options)
    except (UsageError, NoSuchLayer):
        raise
    except Error as error:
        numbers = (source.group.numbers if len(source.group.names) > 1 else ()) or [0]
        whole = Finding(0, len(numbers) - 1, "damaged", str(error))
        return [whole.as_json(name, numbers.__getitem__)]
    with clip:
        return check_clip(clip, name, options, progress_bar)


def check_clip(
    clip: Clip, name: str, options: PipelineOptions, progress_bar: ProgressBar = no_bar
) -> Rows:
    chosen = clip.span(options.selection)
    read = range(max(chosen.start - _CONTEXT, 0), min(chosen.stop + _CONTEXT, len(clip)))
    records = []
    with progress_bar(f"checking {name}", len(read)) as step:
        for record in survey(clip, read, min(core_count(), _MOST_WORKERS)):
            records.append(record)
            step()
    return [
        _with_shot(clip, each).as_json(name, clip.number)
        for each in judge(clip, records)
        if each.first < chosen.stop and each.last >= chosen.start
    ]


def _with_shot(clip: Clip, finding: Finding) -> Finding:
    if not (shot := clip.shot_at(finding.first)):
        return finding
    source, own = clip.origin(finding.first)
    frame = "" if source.info.is_gap else f", frame {source.number(own)}"
    return finding._replace(text=f"{shot.name}{frame}: {finding.text}")
