"""The user's own default look for each kind of source: a preset each, in the config folder."""

from dataclasses import replace
from pathlib import Path

from ..base.errors import Error
from ..base.machine import config_folder
from ..tonemapping.look import INPUT_SPACE, Look
from ..tonemapping.source_defaults import KINDS
from . import presets


def starting_look(otherwise: Look) -> Look:
    """A look that takes on the user's default for each source, or `otherwise` if there is none."""
    saved = {kind: presets.load(path, Look()) for kind in KINDS if (path := _path(kind)).is_file()}
    if not saved:
        return otherwise
    starts = dict.fromkeys(KINDS, otherwise) | saved
    return replace(starts[Look().kind], starts=starts, explicit=frozenset())


def exists(kind: str) -> bool:
    return _path(kind).is_file()


def save(look: Look) -> Look:
    """Make it the default for its kind of source. Returns it, with that as its new start."""
    if look.operator.black_box or look.own_adaptation:
        kind = "operator" if look.operator.black_box else "adaptation"
        raise Error(f"your own {kind} cannot be made the default; choose a built-in one first")
    # An input space describes one source, and would be wrong for the next.
    for_light = replace(look, data_range=None)
    kept = (each for each in for_light.active_parameters() if each is not INPUT_SPACE)
    tuned = {each: look[each] for each in kept if each in look.chosen}
    start = Look(tuned, look.operator, look.eotf)
    presets.save(start, _path(look.kind), overwrite=True, with_defaults=False)
    own = replace(look, chosen_operator=look.operator, explicit=look.explicit & {INPUT_SPACE})
    return replace(own, starts={**look.starts, look.kind: start})


def _path(kind: str) -> Path:
    return config_folder() / "defaults" / f"{kind}.toml"
