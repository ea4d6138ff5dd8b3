"""The one table of settings, gathered from the classes that declare and hold them."""

from collections.abc import Iterable

from ..base.parameters import Parameter, Switch, Text
from ..base.setting import Saved, Setting, declared_in
from ..colour.display import DisplayTarget
from ..model.input_options import InputOptions
from ..model.selection import Selection
from ..model.sound import SoundChoice
from ..pipeline.compose.review import Review
from ..pipeline.compose.subtitle_choice import SubtitleChoice
from ..pipeline.options import PipelineOptions, RenderOptions
from ..tonemapping.look import COLOUR_PARAMETERS, built_in_parameters
from ..tonemapping.source_defaults import DEFAULTS, KINDS
from ..writers.request import ExportRequest
from . import papers
from .playing import PlayOptions


def row_of(parameter: Parameter) -> Setting:
    """For a look's parameter, which may be a user's operator's."""
    metavar = ("FILE" if parameter.is_file else "NAME") if isinstance(parameter, Text) else "VALUE"
    return Setting(parameter, parameter.default, Saved.PRESET, metavar)


_USUAL = {each.kind: each.operator for each in DEFAULTS.values()}
_OPERATOR = Text(
    "operator",
    "The tone curve: one that `hdrplay operators` lists, or your own FILE.py:FUNCTION or FILE.glsl."
    f" Default: {', '.join(f'{_USUAL[kind]} for {what}' for kind, what in KINDS.items())}.",
    has_flag=True,
)
_PRESET = Text(
    "preset",
    "Start from a saved look (a file, a name, or `last`) or a paper's method"
    f" ({', '.join(papers.NAMES)}). Flags override it.",
)
_NO_DITHER = Switch("no-dither", False, "Leave out the faint noise that hides banding.")
_WHOLE_LOOK = row_of(_OPERATOR), Setting(_PRESET, metavar="FILE"), Setting(_NO_DITHER)
_LOOK = (each for each in built_in_parameters().values() if each not in COLOUR_PARAMETERS)

# By the headings of the help and the reference.
TABLE = {
    "source": declared_in(Selection, InputOptions),
    "look": [*_WHOLE_LOOK, *map(row_of, _LOOK)],
    "colour management": [*map(row_of, COLOUR_PARAMETERS), *declared_in(DisplayTarget)],
    "review": declared_in(Review),
    "sound": declared_in(SoundChoice),
    "subtitles": declared_in(SubtitleChoice),
    "engine": declared_in(PipelineOptions),
    "play": declared_in(PlayOptions),
    "output": declared_in(RenderOptions, ExportRequest),
}


def rows(*headings: str) -> Iterable[Setting]:
    """With no heading, all."""
    return (row for heading in headings or TABLE for row in TABLE[heading])


def has_flag(row: Setting) -> bool:
    """`--set` reaches the rest of a look."""
    return row.saved is not Saved.PRESET or row.parameter.has_flag
