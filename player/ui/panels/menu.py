"""The menu of every action, by group, for those who do not know the keys."""

from slimgui import imgui

from ...playback.actions import GROUPS
from ..toolkit.kit import Kit, close_popup_on_escape

_NAME = "actions"


def draw(kit: Kit, *, opening: bool) -> None:
    if opening:
        imgui.open_popup(_NAME)
    if not imgui.begin_popup(_NAME):
        return
    for heading, actions in GROUPS.items():
        if imgui.begin_menu(heading):
            for action in actions:
                if imgui.menu_item(action.help, kit.keys_for(action.name))[0]:
                    kit.perform(action.name)
            imgui.end_menu()
    close_popup_on_escape()
    imgui.end_popup()
