"""The settings panel's menus for OpenColorIO."""

from ...base.notices import reporting_errors
from ...base.parameters import Text
from ...playback.commands.look import ChooseDisplay, SetParameter
from ...tonemapping.look import DISPLAY, INPUT_SPACE, OCIO, VIEW, Look
from ..toolkit.form import Form

_UNSET = {INPUT_SPACE: "as the file says", DISPLAY: "default", VIEW: "none"}


class ColourMenus:
    def __init__(self, form: Form) -> None:
        self._form = form
        self._listed: dict[tuple[object, ...], list[str]] = {}

    def draw(self) -> None:
        kit, look = self._form.kit, self._form.kit.player.look
        for parameter, unset in _UNSET.items():

            def choices(parameter: Text = parameter, unset: str = unset) -> list[tuple[str, str]]:
                return [(name, "") for name in (unset, *self._names(parameter, look))]

            box = self._form.labelled(parameter.label, parameter.help)
            picked = kit.dropdown(parameter.name, look[parameter] or unset, choices, box)
            if picked is not None:
                name = self._names(parameter, look)[picked - 1] if picked else None
                if name and parameter is DISPLAY:
                    kit.send(ChooseDisplay(name))
                else:
                    kit.send(SetParameter(parameter, name))

    def _names(self, parameter: Text, look: Look) -> list[str]:
        """The config is read only once a menu opens, and a broken one is reported only once."""
        key = parameter, look[OCIO], look[DISPLAY], look.target.name
        if key not in self._listed:
            from ...colour import ocio

            self._listed[key] = []
            with reporting_errors():
                config = ocio.config(look[OCIO])
                if parameter is VIEW:
                    self._listed[key] = config.views(
                        config.display(look[DISPLAY], look.target.name)
                    )
                else:
                    self._listed[key] = (
                        config.displays() if parameter is DISPLAY else config.spaces()
                    )
        return self._listed[key]
