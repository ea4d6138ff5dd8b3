"""The command that locks the adaptation."""

from ...tonemapping.adaptation import ADAPT
from ..controller import Command, Controller


class ToggleLock(Command):
    def run(self, controller: Controller) -> str:
        controller.editor.toggle_lock()
        if (method := controller.player.look[ADAPT]) == "fixed":
            return "adaptation locked: a brighter frame or source now looks brighter"
        return f"adapt {method}"
