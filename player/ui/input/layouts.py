"""Where a keyboard layout has no Latin letters, a key stands for its place on a US keyboard."""

import glfw

_US_SIGNS = "`1234567890-=[]\\;',./"  # GLFW's code for each of these keys is its ASCII code.
_US_SHIFTED = dict(zip(_US_SIGNS, '~!@#$%^&*()_+{}|:"<>?', strict=True))
_LAST_LATIN = "\u02ff"  # Greek, Cyrillic and the other scripts come after it.
_HOME_ROW = (glfw.KEY_A, glfw.KEY_S, glfw.KEY_D, glfw.KEY_F)


def stand_in(key: int, typed: str = "", *, shift: bool = False) -> str | None:
    """What the key types on a US keyboard, or None if the layout's own character should count."""
    is_letter = glfw.KEY_A <= key <= glfw.KEY_Z
    if not (is_letter or (0 < key < 128 and chr(key) in _US_SIGNS)):
        return None
    # What was typed counts first: just after a switch of layout, the keys' names may be stale.
    is_latin = typed <= _LAST_LATIN and any(own_character(each).isascii() for each in _HOME_ROW)
    # A Latin layout may still have a letter of its own in place of one, as Turkish has ı.
    if is_latin and (not is_letter or own_character(key).isascii()):
        return None
    return _US_SHIFTED.get(chr(key), chr(key)) if shift else chr(key).lower()


def own_character(key: int, scancode: int = 0) -> str:
    """What the key types with no modifier, or "" if nothing."""
    return str(glfw.get_key_name(key, scancode) or "").lower()
