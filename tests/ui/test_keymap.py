import subprocess
import sys

import pytest

from hdrplay.base.errors import UsageError
from hdrplay.playback.actions import ACTIONS, GROUPS
from hdrplay.ui.input import keys
from hdrplay.ui.input.keymap import Keymap, key_table
from hdrplay.ui.panels.help_screen import sections


def test_no_two_actions_share_a_name_or_a_key():
    every = [action for group in GROUPS.values() for action in group]
    bound = [key for action in every for key in action.keys.split()]
    assert len(every) == len(ACTIONS)
    assert len(bound) == len(set(bound))
    assert [keys.parse(key) for key in bound] == bound


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("E", "E"),
        ("shift+e", "E"),
        ("Ctrl+Z", "ctrl+z"),
        ("Shift+Cmd+z", "ctrl+shift+z"),
        ("Esc", "escape"),
        ("PgUp", "page_up"),
        ("Shift+←", "shift+left"),
        (" ", "space"),
        ("+", "+"),
        ("ctrl++", "ctrl++"),
        ("é", "é"),
    ],
)
def test_spellings(spelling, name):
    assert keys.parse(spelling) == name
    assert keys.parse(keys.show(name)) == name


def test_a_rebound_key_leaves_its_old_action():
    keymap = Keymap({"quit": ["e", "Ctrl+Q"], "mute": []})
    assert keymap.action_for("e").name == keymap.action_for("ctrl+q").name == "quit"
    assert keymap.action_for("q") is keymap.action_for("u") is None
    assert keymap.keys_for(ACTIONS["exposure_up"]) == []


def test_the_table_shows_rebound_keys():
    assert ("Look", "bias_up", "F5 §", "Bias up") in key_table({"bias_up": ["f5", "§"]})


@pytest.mark.parametrize(
    ("rebound", "way_out"),
    [
        ({"exposure_upp": ["e"]}, "did you mean exposure_up"),
        ({"play": ["spcae"]}, "did you mean space"),
        ({"play": ["ctl+p"]}, "did you mean ctrl"),
        ({"play": [""]}, "choose from"),
        ({"play": ["shift+1"]}, "the character that it types"),
        ({"play": ["p"], "quit": ["p"]}, "both play and quit"),
    ],
)
def test_a_bad_binding_names_the_way_out(rebound, way_out):
    with pytest.raises(UsageError, match=way_out):
        key_table(rebound)


def test_the_table_needs_no_window_libraries():
    code = "import sys, hdrplay.ui.input.keymap; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "hdrplay.ui.input.keymap" in loaded
    assert not {"glfw", "slimgui", "moderngl"} & set(loaded)


def test_the_help_starts_with_tuning_and_writes_shared_modifiers_once():
    every = sections(Keymap({}))
    assert [keys for keys, _ in every[0][1][:4]] == ["e  E", "b  B", "d  D", "k  K"]
    assert {"Ctrl+Shift+↑ ↓", "Shift+→ ←", "+  -"} <= {row[0] for _, rows in every for row in rows}
