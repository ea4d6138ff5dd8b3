"""Names of keys: "e", "E", "?", "space", "shift+left", "ctrl+z"."""

import sys
from collections.abc import Collection

from ...base.errors import UsageError, hint

# Keys that type nothing, and how each is shown.
NAMED_KEYS = {
    "space": "Space", "tab": "Tab", "enter": "Enter", "escape": "Esc",
    "backspace": "Backspace", "delete": "Delete", "insert": "Insert",
    "left": "←", "right": "→", "up": "↑", "down": "↓",
    "home": "Home", "end": "End", "page_up": "PgUp", "page_down": "PgDn",
} | {f"f{number}": f"F{number}" for number in range(1, 13)}  # fmt: skip
MODIFIERS = ("ctrl", "alt", "shift")

_OTHER_SPELLINGS = {shown.lower(): name for name, shown in NAMED_KEYS.items()} | {
    " ": "space", "return": "enter", "pageup": "page_up", "pagedown": "page_down",
    "control": "ctrl", "cmd": "ctrl", "option": "alt",
}  # fmt: skip


def chord(key: str, modifiers: Collection[str]) -> str:
    """The one name of a key that is pressed with these modifiers."""
    return "+".join([*(each for each in MODIFIERS if each in modifiers), key])


def parse(text: str) -> str:
    """The one name of a key, from any spelling that a settings file may use."""
    *words, key = _split(text)
    modifiers = {_respelt(word.strip()) for word in words}
    if unknown := sorted(modifiers - set(MODIFIERS)):
        raise UsageError(f"there is no key {text!r}; {hint(unknown[0], MODIFIERS)}")
    if (name := _respelt(key)) in NAMED_KEYS:
        return chord(name, modifiers)
    if len(key) != 1 or not key.isprintable():
        raise UsageError(f"there is no key {text!r}; {hint(key, NAMED_KEYS)}")
    if modifiers != {"shift"}:
        return chord(key.lower() if modifiers else key, modifiers)
    if not key.isalpha():  # What Shift makes of it depends on the keyboard.
        raise UsageError(f"there is no key {text!r}; give the character that it types")
    return key.upper()


def show(name: str) -> str:
    """A key as people know it, such as "Shift+←"."""
    *modifiers, key = _split(name)
    if sys.platform == "darwin":
        modifiers = ["cmd" if each == "ctrl" else each for each in modifiers]
    shown = NAMED_KEYS.get(key, key.upper() if modifiers else key)
    return "+".join([*(each.capitalize() for each in modifiers), shown])


def _split(text: str) -> list[str]:
    """Modifiers and then the key, which may itself be a plus sign."""
    *modifiers, start = text[:-1].split("+")
    return [*modifiers, start + text[-1:]]


def _respelt(word: str) -> str:
    return _OTHER_SPELLINGS.get(word.lower(), word.lower())
