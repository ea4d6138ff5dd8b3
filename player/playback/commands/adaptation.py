"""The command that locks the adaptation."""

from ...tonemapping.adaptation import ADAPT
from ..controller import Command, Controller


class ToggleLock(Command):
    def run(self, controller: Controller) -> str:
        if ADAPT not in controller.player.look.active_parameters():
            return "this picture does not adapt, so there is nothing to lock"
        before = controller.player.look
        controller.editor.toggle_lock()
        if controller.player.look == before:
            return "this frame has no light to lock to"
        if (method := controller.player.look[ADAPT]) == "fixed":
            return "auto exposure locked: a brighter frame or source now looks brighter"
        return f"auto exposure unlocked: adaptation {method}"
