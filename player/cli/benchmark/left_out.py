"""The cases that a run did not measure, and why."""

import math

from ...base.arrays import Size


class LeftOut:
    def __init__(self) -> None:
        self._by_reason: dict[str, dict[str, list[Size]]] = {}

    def add(self, name: str, size: Size, reason: str) -> None:
        self._by_reason.setdefault(reason, {}).setdefault(name, []).append(size)

    def lines(self) -> list[str]:
        """One for each reason, with the smallest size that it applied to."""
        lines = []
        for reason, sizes in self._by_reason.items():
            width, height = min((each for own in sizes.values() for each in own), key=math.prod)
            lines.append(f"{', '.join(sizes)}, from {width}×{height}: {reason}")
        return lines
