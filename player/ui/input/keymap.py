"""Which key does what: the actions' own keys, and those that the user has rebound."""

from collections.abc import Mapping, Sequence

from ...base.errors import UsageError, hint
from ...playback.actions import ACTIONS, GROUPS, Action
from . import keys


class Keymap:
    """A rebound action loses its own keys, and takes its new ones from any action that had them."""

    def __init__(self, rebound: Mapping[str, Sequence[str]]) -> None:
        chosen: dict[str, Action] = {}
        for name, spellings in rebound.items():
            if name not in ACTIONS:
                raise UsageError(f"there is no action {name!r}; {hint(name, ACTIONS)}")
            for key in map(keys.parse, spellings):
                if (rival := chosen.setdefault(key, ACTIONS[name])).name != name:
                    both = f"both {rival.name} and {name}"
                    raise UsageError(f"the key {key} is given to {both}; keep one")
        untouched = (action for action in ACTIONS.values() if action.name not in rebound)
        self._actions = {key: each for each in untouched for key in each.keys.split()} | chosen
        self._shown: dict[str, list[str]] = {name: [] for name in ACTIONS}
        for key, action in self._actions.items():
            self._shown[action.name].append(keys.show(key))

    def action_for(self, key: str) -> Action | None:
        return self._actions.get(key)

    def keys_for(self, action: Action) -> list[str]:
        """As people know them, the chief one first."""
        return self._shown[action.name]


def key_table(rebound: Mapping[str, Sequence[str]]) -> list[tuple[str, str, str, str]]:
    """Each action's group, name, keys (with spaces between them) and help."""
    keymap = Keymap(rebound)
    return [
        (group, action.name, " ".join(keymap.keys_for(action)), action.help)
        for group, actions in GROUPS.items()
        for action in actions
    ]
