"""The settings panel's menus for OpenColorIO."""

from collections.abc import Iterator

from ...base.notices import reporting_errors
from ...base.parameters import Text
from ...playback.commands.look import ChooseDisplay, SetParameter
from ...tonemapping.look import DISPLAY, INPUT_SPACE, OCIO, VIEW, Look
from ..toolkit.form import Form
from ..toolkit.kit import Option

_UNSET = {INPUT_SPACE: "as the file says", DISPLAY: "default", VIEW: "none"}


class ColourMenus:
    def __init__(self, form: Form) -> None:
        self._form = form
        self._listed: dict[tuple[object, ...], list[str]] = {}

    def draw(self) -> None:
        kit, look = self._form.kit, self._form.kit.player.look
        for each, unset in _UNSET.items():
            box = self._form.labelled(each.label, each.help)
            kit.dropdown(each.name, look[each] or unset, self._options(each, look), box)

    def _options(self, parameter: Text, look: Look) -> Iterator[Option]:
        """The config is read only once a menu opens, and a broken one is reported only once."""
        key = parameter, look[OCIO], look[DISPLAY], look.target.name
        if key not in self._listed:
            self._listed[key] = []
            with reporting_errors():
                self._listed[key] = _names(parameter, look)
        yield Option(_UNSET[parameter], SetParameter(parameter))
        for name in self._listed[key]:
            pick = ChooseDisplay(name) if parameter is DISPLAY else SetParameter(parameter, name)
            yield Option(name, pick)


def _names(parameter: Text, look: Look) -> list[str]:
    from ...colour import ocio

    config = ocio.config(look[OCIO])
    if parameter is VIEW:
        return config.views(config.display(look[DISPLAY], look.target.name))
    return config.displays() if parameter is DISPLAY else config.spaces()
