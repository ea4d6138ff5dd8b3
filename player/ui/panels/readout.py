"""The bar's bottom row: what is being tuned, and how fast it plays. Each has a fixed place."""

from collections.abc import Callable, Iterator

from ...base.parameters import Number
from ...base.rectangle import Rectangle
from ...playback import wording
from ...playback.commands.look import ChooseOperator, SetParameter
from ...playback.session.placeholder import Placeholder
from ...tonemapping import adaptation, operators
from ...tonemapping.adaptation import ADAPT
from ...tonemapping.look import Look
from ...tonemapping.operators import EXPOSURE, LDMAX
from ..toolkit import theme
from ..toolkit.kit import Kit, Option

HEIGHT = 26
CHIEF = (EXPOSURE.name, "bias", LDMAX.name, "key")
NAMED = ("operator", ADAPT.name, *CHIEF)  # The status line leaves these to the readout.

_LEAST_WIDTH = 820  # of the window, in points
_GAP = 16
_CHOOSER_PADDING = 28
_WIDEST = {"exposure": "−00.00", "Ldmax": "00000", "key": "0.00000", "fps": "0000.0 fps"}


class Readout:
    def __init__(self, kit: Kit) -> None:
        self._kit = kit
        self._widths: dict[str, float] = {}
        self._measured_at = 0.0  # the scale
        self._look: Look | None = None
        self._values: list[tuple[str, str]] = []  # of that look
        self._adapts = False

    def draw(self, box: Rectangle[float]) -> None:
        kit, look = self._kit, self._kit.player.look
        self._refresh(look)
        widths = self._widths
        # A user's operator may have a long name, which gets whatever room is spare.
        name = wording.operator_name(look.operator) if look.uses_operator else "no operator"
        spare = box.width - sum(widths.values()) - _GAP * (len(widths) - 1)
        wanted = kit.width_of(name) + _CHOOSER_PADDING if look.operator.file else 0
        width = max(min(wanted, widths["operator"] + spare), widths["operator"])
        cell = box._replace(right=box.left + width)
        kit.dropdown("readout operator", name, operator_options(kit), cell)
        kit.tooltip("The operator", kit.keys_for("operator_next"))

        shown, spare = _adaptation(look[ADAPT]), spare + widths["operator"] - width
        wanted = kit.width_of(shown) + _CHOOSER_PADDING if look.own_adaptation else 0
        width = max(min(wanted, widths["adapt"] + spare), widths["adapt"])
        cell = box._replace(left=cell.right + 6, right=cell.right + 6 + width)
        if self._adapts:
            kit.dropdown("readout adaptation", shown, adaptation_options(kit, _adaptation), cell)
            kit.tooltip(ADAPT.help, kit.keys_for("adapt_next"))
        for place, (label, value) in zip(("exposure", "Ldmax", "key"), self._values, strict=True):
            cell = box._replace(left=cell.right + _GAP, right=cell.right + _GAP + widths[place])
            if label:
                kit.text(value, cell._replace(left=kit.text(label, cell, theme.DIM) + 6))

        end = box.right - widths["backend"]
        rate = box._replace(left=end - _GAP - widths["fps"], right=end - _GAP)
        is_moving = kit.player.transport.is_moving
        kit.text(f"{kit.player.counter.fps:.1f} fps" if is_moving else "– fps", rate, align=1)
        if renderer := kit.controller.session.renderer:
            kit.text(renderer.backend, box._replace(left=end), theme.DIM)

    def _refresh(self, look: Look) -> None:
        """Only after a change, since the row is laid out for every frame."""
        kit = self._kit
        if look is not self._look:
            self._look, self._values = look, values(look)
            self._adapts = ADAPT in look.active_parameters()
        if kit.view.scale != self._measured_at:
            self._measured_at, measure = kit.view.scale, kit.width_of
            self._widths = {
                "operator": max(map(measure, (*operators.REGISTRY, "no operator"))),
                "adapt": max(measure(_adaptation(each)) for each in ADAPT.words),
            }
            self._widths = {name: width + _CHOOSER_PADDING for name, width in self._widths.items()}
            for label, widest in _WIDEST.items():
                self._widths[label] = measure(widest if label == "fps" else label + widest) + 8
            self._widths["backend"] = measure("cpu") + 1


def is_shown(kit: Kit) -> bool:
    """In a narrow window the status line stands in for it."""
    is_waiting = isinstance(kit.controller.session.source, Placeholder)
    return kit.view.size[0] >= _LEAST_WIDTH * kit.view.scale and not is_waiting


def values(look: Look) -> list[tuple[str, str]]:
    """Labels and values: exposure, Ldmax, and bias or key. Empty where the look has none."""
    active = {each.name: each for each in look.active_parameters()}
    own = "bias" if "bias" in active else "key"
    cells = []
    for name, label in ((EXPOSURE.name, "exposure"), (LDMAX.name, "Ldmax"), (own, own)):
        if (parameter := active.get(name)) is None:
            cells.append(("", ""))
        elif parameter == EXPOSURE:
            cells.append((label, f"{round(look[parameter], 2) + 0.0:+.2f}".replace("-", "−")))
        else:
            unit = parameter.unit if isinstance(parameter, Number) else ""
            cells.append((label, parameter.show(look[parameter]).removesuffix(unit).strip()))
    return cells


def operator_options(kit: Kit) -> Iterator[Option]:
    every = kit.controller.editor.operators()
    for kind, heading in operators.registry.KINDS.items():
        group = [each for each in every if kind == ("own" if each.black_box else each.kind)]
        if group:
            yield Option(heading, is_heading=True)
        for each in group:
            yield Option(wording.operator_name(each), ChooseOperator(each), each.summary)


def adaptation_options(kit: Kit, label: Callable[[str], str] = ADAPT.show) -> Iterator[Option]:
    for each in kit.controller.editor.adaptations():
        yield Option(label(each), SetParameter(ADAPT, each), adaptation.method_named(each).summary)


def _adaptation(name: str) -> str:
    """With its kind, since an operator and an adaptation may both be Drago's."""
    return f"adapt {ADAPT.show(name)}"
