"""The one table of settings, gathered from the classes that declare and hold them."""

from collections.abc import Iterable

from ..base.parameters import Parameter, Text
from ..base.setting import Saved, Setting, declared_in
from ..colour.display import DisplayTarget
from ..model.input_options import InputOptions
from ..model.selection import Selection
from ..pipeline.compose.review import Review
from ..pipeline.compose.subtitles import SubtitleChoice
from ..pipeline.options import PipelineOptions, RenderOptions
from ..tonemapping.look import COLOUR_PARAMETERS, built_in_parameters
from ..writers.request import ExportRequest
from .playing import PlayOptions


def row_of(parameter: Parameter) -> Setting:
    """For a look's parameter, which may be a user's operator's."""
    metavar = ("FILE" if parameter.is_file else "NAME") if isinstance(parameter, Text) else "VALUE"
    return Setting(parameter, parameter.default, Saved.PRESET, metavar)


def _rows(*owners: type) -> list[Setting]:
    return [row for owner in owners for row in declared_in(owner)]


_LOOK = (each for each in built_in_parameters().values() if each not in COLOUR_PARAMETERS)

# By the headings of the help and the reference.
TABLE = {
    "source": _rows(Selection, InputOptions),
    "look": [*map(row_of, _LOOK)],
    "colour management": [*map(row_of, COLOUR_PARAMETERS), *_rows(DisplayTarget)],
    "review": _rows(Review),
    "subtitles": _rows(SubtitleChoice),
    "engine": _rows(PipelineOptions),
    "play": _rows(PlayOptions),
    "output": _rows(RenderOptions, ExportRequest),
}


def rows(*headings: str) -> Iterable[Setting]:
    """With no heading, all."""
    return (row for heading in headings or TABLE for row in TABLE[heading])


def has_flag(row: Setting) -> bool:
    """`--set` reaches the rest of a look."""
    return row.saved is not Saved.PRESET or row.parameter.has_flag
