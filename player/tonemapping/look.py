"""A look: every setting that changes the picture."""

import enum
import functools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

from ..base.errors import UsageError, did_you_mean
from ..base.parameters import Number, Parameter, Value
from ..base.setting import settings_of
from ..colour import inverse_eotfs
from ..colour.display import DisplayTarget
from ..colour.eotfs import Eotf
from ..model.clip import ClipInfo
from ..model.input_options import InputOptions
from . import adaptation, data_view, operators, output_lut
from .adaptation import ADAPT, OwnAdaptation
from .look_parameters import (
    COLOUR_PARAMETERS,
    DISPLAY,
    DISPLAY_PARAMETERS,
    DITHER,
    GAMMA,
    GAMUT,
    INPUT_SPACE,
    LUT,
    OCIO,
    PATH,
    PATH_PARAMETERS,
    REUSE,
    SAMPLES,
    SAMPLING,
    SATURATION,
    SHADOWS,
    TRANSFER,
    VIEW,
)  # fmt: skip
from .operators import Operator
from .operators.registry import CEILING
from .plugins.loading import needs_opengl
from .source_defaults import DEFAULTS

__all__ = [
    "COLOUR_PARAMETERS", "DISPLAY", "DISPLAY_PARAMETERS", "DITHER", "GAMMA", "GAMUT", "INPUT_SPACE",
    "LUT", "OCIO", "PATH", "PATH_PARAMETERS", "REUSE", "SAMPLES", "SAMPLING", "SATURATION",
    "SHADOWS", "TRANSFER", "VIEW", "CurvePath", "Look", "built_in_parameters",
]  # fmt: skip


class CurvePath(enum.StrEnum):
    """How the curve is drawn. The user can choose among the first three."""

    SHADER = "shader"
    TABLE = "table"
    SAMPLED = "sampled"
    LOCAL = "local"
    GRID = "grid"
    CUBE = "cube"
    VIEW = "view"
    DATA = "data"


class Needs(NamedTuple):
    """What a tone map is made from, besides the statistics."""

    samples: bool  # of this frame and those before it
    luminance: bool  # of every pixel, or its colour
    histograms: bool  # local ones


@dataclass(frozen=True)
class Look:
    """Holds only what was chosen. The rest is the default for the kind of source."""

    chosen: Mapping[Parameter, Value] = field(default_factory=dict)
    chosen_operator: Operator | None = None
    eotf: Eotf = "linear"  # the source's
    target: DisplayTarget = field(default_factory=DisplayTarget)  # Like `eotf`, it is never saved.
    data_range: tuple[float, float] | None = None  # the source's, if it is not light
    # Whether the operator is meant for data too. None until it meets a layer, which decides that.
    maps_data: bool | None = None
    # The user's own default for each kind of source. It fills in all but the `explicit` choices.
    starts: Mapping[str, "Look"] = field(default_factory=dict, compare=False)
    explicit: frozenset[Parameter] = field(default=frozenset(), compare=False)

    def __getitem__(self, parameter: Parameter) -> Any:
        chosen = self.chosen
        return chosen[parameter] if parameter in chosen else self.default(parameter)

    def values(self, parameters: Iterable[Parameter]) -> dict[str, Value]:
        return {parameter.name: self[parameter] for parameter in parameters}

    def default(self, parameter: Parameter) -> Value:
        # Drago's paper has its own transfer function, and a user's operator may reuse a name.
        is_dragos = parameter is GAMMA and self.operator.name == "drago"
        if is_dragos or id(parameter) not in map(id, DISPLAY_PARAMETERS):
            return parameter.default
        if parameter is GAMUT and self.operator.shoulder:
            return "soft"
        return DEFAULTS[self.eotf].parameters.get(parameter.name, parameter.default)

    @functools.cached_property
    def operator(self) -> Operator:
        if self.chosen_operator:
            return self.chosen_operator
        defaults = DEFAULTS[self.eotf]
        usual = operators.REGISTRY[defaults.operator]
        other = operators.REGISTRY[defaults.alternative or defaults.operator]
        only_its = (each for each in other.parameters if each not in usual.parameters)
        wants_other = any(each in self.chosen for each in only_its)
        return other if wants_other or self.chosen.get(PATH, "auto") != "auto" else usual

    @functools.cached_property
    def operator_values(self) -> Mapping[str, Value]:
        return {CEILING: self.target.ceiling, **self.values(self.operator.tunable)}

    @property
    def kind(self) -> str:
        return DEFAULTS[self.eotf].kind

    @functools.cached_property
    def adaptation(self) -> Mapping[str, Value]:
        values = self.values((*adaptation.PARAMETERS, *self.own_adaptation_parameters))
        return values | {ADAPT.name: "none"} if self.data_limits else values

    @property
    def own_adaptation(self) -> OwnAdaptation | None:
        return own if isinstance(own := self.chosen.get(ADAPT), OwnAdaptation) else None

    @property
    def own_adaptation_parameters(self) -> tuple[Parameter, ...]:
        return own.method.parameters if (own := self.own_adaptation) else ()

    def without_own_adaptation(self) -> Self:
        return self.without(ADAPT) if self.own_adaptation else self

    @property
    def data_limits(self) -> tuple[float, float] | None:
        """Black and white, if the source is shown as data: it is that, with no operator for it."""
        if self.data_range is None:
            return None
        usual = None, self.starts.get(self.kind, Look()).chosen_operator
        if self.chosen_operator not in usual and self.maps_data is not False:
            return None
        given = zip(map(self.__getitem__, data_view.PARAMETERS), self.data_range, strict=True)
        black, white = (own if chosen == "auto" else chosen for chosen, own in given)
        return black, white

    @property
    def has_focus(self) -> bool:
        return adaptation.FOCUS_X in self.active_parameters()

    @functools.cached_property
    def path(self) -> CurvePath:
        operator, chosen = self.operator, self[PATH]
        if self.data_limits:
            return CurvePath.DATA
        if self[VIEW]:
            return CurvePath.VIEW
        if operator.shader:
            return CurvePath.SHADER
        if operator.local:
            return CurvePath.LOCAL
        if operator.detail or operator.rgb:
            return CurvePath.GRID if operator.detail else CurvePath.CUBE
        if chosen == "auto" and operator.black_box:
            return CurvePath.SAMPLED
        if chosen in ("auto", CurvePath.SHADER):
            return CurvePath.SHADER if operator.uniforms else CurvePath.TABLE
        return CurvePath(chosen)

    @functools.cached_property
    def needs(self) -> Needs:
        path = self.path
        return Needs(path is CurvePath.SAMPLED, path is CurvePath.LOCAL, path is CurvePath.GRID)

    @property
    def uses_operator(self) -> bool:
        """False for data, and under a view."""
        return self.path not in (CurvePath.VIEW, CurvePath.DATA)

    @property
    def needs_shader(self) -> bool:
        """Whether the user asked for the shader path, which only OpenGL has."""
        return self[PATH] == "shader" or bool(self.operator.shader and self.uses_operator)

    def check_backend(self, backend: str) -> None:
        if backend == "cpu" and self.operator.shader and self.uses_operator:
            raise UsageError(needs_opengl(self.operator.file))

    @property
    def transfer_name(self) -> str:
        """The transfer function in use, with "auto" worked out."""
        if self[VIEW] or self.data_limits:
            return "srgb"  # as near as a tag can say
        if self.operator.encoded:
            return "linear"
        if self[TRANSFER] != "auto":
            return str(self[TRANSFER])
        return "drago" if self.operator.name == "drago" else DEFAULTS[self.eotf].transfer

    @functools.cached_property
    def transfer(self) -> inverse_eotfs.InverseEotf:
        match self.transfer_name:
            case "drago":
                return inverse_eotfs.drago(self[GAMMA])
            case "gamma":
                return inverse_eotfs.power_law(self[GAMMA])
            case name:
                return inverse_eotfs.SRGB if name == "srgb" else inverse_eotfs.LINEAR

    @property
    def artistic_transfer(self) -> inverse_eotfs.InverseEotf:
        """The transfer where it is part of the look, and sRGB where it only passes a source on."""
        is_own = self.operator.encoded or self.transfer_name == "drago"
        return self.transfer if is_own else inverse_eotfs.SRGB

    @property
    def view_names(self) -> tuple[str, str, str, str]:
        return self[OCIO], self[DISPLAY], self[VIEW], self[INPUT_SPACE]

    @property
    def files(self) -> list[Path]:
        """All that it reads."""
        adapting = own.file if (own := self.own_adaptation) else None
        named = (self.operator.file, adapting, self[OCIO], self[LUT], self.target.profile)
        return [Path(each) for each in named if each]

    def input_options(self, options: InputOptions) -> InputOptions:
        """The input options, with the look's input space and config. $OCIO alone has no say."""
        is_managed = self[VIEW] or self[OCIO] or self[INPUT_SPACE]
        config = self[OCIO] if is_managed else None
        space, is_hdr = self[INPUT_SPACE] or None, self.target.is_hdr
        return replace(options, input_space=space, ocio=config, for_hdr_target=is_hdr)

    def active_parameters(self) -> tuple[Parameter, ...]:
        """Those that have an effect on this look."""
        if self.data_limits:
            return data_view.PARAMETERS
        named = tuple(each for each in COLOUR_PARAMETERS if self[each])
        if self[VIEW]:
            return (operators.EXPOSURE, SHADOWS, DITHER, *named)
        return (*self._active_with_operator(), *(each for each in named if each is not DISPLAY))

    def _active_with_operator(self) -> tuple[Parameter, ...]:
        idle: set[Parameter] = set()
        if self.transfer_name not in ("drago", "gamma"):
            idle.add(GAMMA)
        if self.operator.encoded:
            idle.add(TRANSFER)
        if not self.needs.samples:
            has_choice = self.path in PATH.words and not self.operator.shader
            idle.update((SAMPLING, SAMPLES, REUSE) if has_choice else PATH_PARAMETERS)
        adapting = adaptation.active_parameters(self.adaptation)
        every = (*self.operator.tunable, *adapting, *DISPLAY_PARAMETERS, *PATH_PARAMETERS)
        for each in every:
            if isinstance(each, Number) and each.only_with:
                other, word = each.only_with
                idle.update([each] if self[other] != word else [])
        known = self.known_parameters()
        return tuple(each for each in every if each not in idle and known[each.name] == each)

    def known_parameters(self) -> dict[str, Parameter]:
        """Every parameter by name. A user's operator or adaptation takes any that it wants."""
        own = self.operator.parameters if self.operator.black_box else ()
        in_use = *self.operator.tunable, *self.own_adaptation_parameters, *own
        return built_in_parameters() | {each.name: each for each in in_use}

    def settings(self) -> dict[str, Value]:
        """The operator and each active parameter, by name."""
        return {"operator": self.operator.name} | self.values(self.active_parameters())

    def changed(self, settings: Mapping[str, object]) -> Self:
        """A look with these settings, which are checked. They may name the operator too."""
        look = self
        if "operator" in settings:
            look = look.with_operator(operators.find(settings["operator"])).without(VIEW)
        if ADAPT.name in settings and look.known_parameters()[ADAPT.name] is ADAPT:
            method = ADAPT.parse(settings[ADAPT.name])  # first, since it may bring parameters
            look = replace(look, chosen={**look.chosen, ADAPT: method})
            settings = {**settings, ADAPT.name: method}
        known = look.known_parameters()
        if taken := [p.name for p in look.own_adaptation_parameters if known[p.name] != p]:
            raise UsageError(f"your operator and adaptation both have {taken[0]}; rename one")
        chosen, of_target = {}, {}
        for name, given in settings.items():
            if name == "operator":
                continue
            parameter = known.get(name) or known.get(name.lower().replace("-", "_"))
            if parameter is None and name in (row.key for row in settings_of(DisplayTarget)):
                of_target[name] = given
                continue
            if parameter is None:
                guess = did_you_mean(name, [*known, "operator"])
                remedy = guess or f"this look has {', '.join(look.settings())}"
                raise UsageError(f"there is no setting {name!r}; {remedy}")
            chosen[parameter] = parameter.parse(given)
        look = replace(look, chosen={**look.chosen, **chosen}, explicit=look.explicit.union(chosen))
        if of_target or chosen.keys() & set(COLOUR_PARAMETERS):
            return look.for_target(look.target.changed(of_target))
        return look

    def with_operator(self, operator: Operator) -> Self:
        """A new choice, which is meant for whichever layer is shown next."""
        return replace(self, chosen_operator=operator, maps_data=None)

    def for_target(self, target: DisplayTarget) -> Self:
        """Raises if its config, view, LUT or profile cannot be used."""
        if self[VIEW] or self[OCIO] or self[INPUT_SPACE] or self[DISPLAY]:
            from . import views

            views.check(self.view_names, target)
        output_lut.load(self[LUT], target)
        return replace(self, target=target)

    def without(self, *parameters: Parameter) -> Self:
        """A look with these parameters back at their defaults."""
        kept = {each: value for each, value in self.chosen.items() if each not in parameters}
        return replace(self, chosen=kept)

    def for_clip(self, info: ClipInfo) -> Self:
        look = self.for_source(info.eotf)
        if look.chosen_operator and look.maps_data is None and len(info.layers) > 1:
            look = replace(look, maps_data=bool(info.data))
        is_same = look.data_range == info.data_range
        return look if is_same else replace(look, data_range=info.data_range)

    def for_source(self, eotf: Eotf) -> Self:
        look = self if eotf == self.eotf else replace(self, eotf=eotf)
        if look.kind == self.kind or not self.starts:
            return look
        before, after = (self.starts.get(each.kind, Look()) for each in (self, look))
        own = {each: value for each, value in self.chosen.items() if each in self.explicit}
        is_own = self.chosen_operator != before.chosen_operator
        operator = self.chosen_operator if is_own else after.chosen_operator
        return replace(look, chosen={**after.chosen, **own}, chosen_operator=operator)


def built_in_parameters() -> dict[str, Parameter]:
    of_operators = (each for operator in operators.REGISTRY.values() for each in operator.tunable)
    general = (*adaptation.PARAMETERS, *DISPLAY_PARAMETERS, *PATH_PARAMETERS, *COLOUR_PARAMETERS)
    every = (*of_operators, *general, *data_view.PARAMETERS)
    return {parameter.name: parameter for parameter in every}
