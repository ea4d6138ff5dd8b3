"""The `Operator` record, and the registry of built-in operators."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Number, Parameter, Value
from ..baking import FixedColours
from ..scene import Scene
from ..surrounds import Surround
from ..tone_map import Shoulder, UserShader

EXPOSURE = Number(
    "exposure", 0.0, "Brightens or darkens, after metering, so adaptation cannot undo it.",
    low=-32, high=32, step=1 / 3, unit="stops", has_flag=True,
)  # fmt: skip
LDMAX = Number(
    "ldmax", 100.0,
    "The display's peak. Raising it brightens, but darkens operators that model the display.",
    low=10, high=10_000, step=10, unit="cd/m²", label="display peak (Ldmax)", has_flag=True,
)  # fmt: skip
CONTRAST = Number(
    "contrast", 100.0, "The display's white over its black.",
    low=2, high=10_000, step=1 / 3, logarithmic=True, label="display contrast",
)  # fmt: skip

CEILING = "ceiling"  # the display's peak over reference white

Values = Mapping[str, Value]

KINDS = {  # and their headings, in the order of the menu
    "global": "Global",
    "local": "Local",
    "graded": "For graded video",
    "film": "Film looks",
    "perceptual": "Models of the eye",
    "own": "Your own",
}


@dataclass(frozen=True)
class Operator:
    """Each function takes a scene and then the operator's `parameters` as keywords."""

    name: str
    summary: str
    curve: Callable[..., Floats]  # (luminance, scene) to display luminance
    parameters: tuple[Parameter, ...] = ()
    uniforms: Callable[..., Mapping[str, float]] | None = None  # for shaders/operators/<name>.glsl
    automatic: Callable[..., Mapping[str, float]] | None = None  # what each "auto" now stands for
    saturation: Callable[..., float] | None = None  # multiplies the look's own
    corrections: Callable[..., Floats] | None = None  # (luminance, scene) to those of its `Lut`
    # (local histograms, scene) to the stops that detail adds to `curve` at each node of the grid
    detail: Callable[..., Floats] | None = None
    # What a `local` one compares each pixel with. With that and `uniforms`, it runs as shaders.
    surround: Callable[..., Surround | None] | None = None
    colours: Callable[..., FixedColours] | None = None  # An `rgb` one's, if it can be baked once.
    advice: Callable[..., str] | None = None  # for a scene that will not look as meant, or empty
    kind: str = "global"  # among KINDS
    shoulder: Callable[..., Shoulder] | None = None  # With one, gamut is "soft" by default.
    # What it does with an HDR display. "expanded": its highlights are stretched up to the peak.
    # "unbounded": it goes past white by itself. "fitted": it takes `ceiling`, and returns 1 there.
    headroom: Literal["expanded", "unbounded", "fitted"] = "expanded"
    rgb: bool = False  # `curve` maps (n, 3) colours to colours.
    encoded: bool = False  # It returns code values, so no inverse EOTF follows.
    local: bool = False  # `curve` takes the whole image: (H, W), or with `rgb` (H, W, 3).
    black_box: bool = False  # a user's function, which may compute statistics of its input
    file: Path | None = None  # where a user's function was loaded from
    shader: Callable[..., UserShader] | None = None  # a user's GLSL, in place of `curve`

    @property
    def tunable(self) -> tuple[Parameter, ...]:
        """Its own parameters, and the two that every operator has."""
        own = {parameter.name for parameter in self.parameters}
        return (*(each for each in (EXPOSURE, LDMAX) if each.name not in own), *self.parameters)

    def keywords(self, values: Values) -> dict[str, Any]:
        own = {parameter.name: values[parameter.name] for parameter in self.parameters}
        return own | {CEILING: values.get(CEILING, 1.0)} if self.headroom == "fitted" else own

    def gains(self, values: Values) -> tuple[float, float]:
        """Factors for Y and for Ld: exposure and ldmax, where the formula has no place for them."""
        own = self.keywords(values)
        before = 1.0 if EXPOSURE.name in own else 2 ** float(values[EXPOSURE.name])
        after = 1.0 if LDMAX.name in own else float(values[LDMAX.name]) / 100
        return before, after

    def apply(self, luminance: Floats, scene: Scene, values: Values) -> Floats:
        """Display luminance, not negative and not yet clipped to 1. `values` covers `tunable`."""
        before, after = self.gains(values)
        display = self.curve(luminance * before, scene, **self.keywords(values))
        return np.maximum(display, 0) * after


REGISTRY: dict[str, Operator] = {}


def shared(own: Parameter) -> Parameter:
    """A user's plain `exposure=0` or `ldmax=100` is the usual one, so its value carries over."""
    is_plain = isinstance(own, Number) and min(-own.low, own.high) > 1e300
    usual = (each for each in (EXPOSURE, LDMAX) if each.name == own.name and is_plain)
    return next((each for each in usual if each.default == own.default), own)


def operator(name: str, **traits: Any) -> Callable[[Callable[..., Floats]], Callable[..., Floats]]:
    """Register the decorated curve. The first line of its docstring is the summary."""

    def register(curve: Callable[..., Floats]) -> Callable[..., Floats]:
        summary = (curve.__doc__ or name).splitlines()[0]
        REGISTRY[name] = Operator(name, summary, curve, **traits)
        return curve

    return register
