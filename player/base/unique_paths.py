"""Tells sources of one name apart, by their folders."""

from collections.abc import Sequence
from pathlib import Path


def distinguishing_parts(folders: Sequence[Path]) -> list[tuple[str, ...]]:
    """Each folder's parts from the first that they do not all share, and at least its last."""
    paths = [each.resolve().parts for each in folders]
    most = min(map(len, paths)) - 1
    shared = next((at for at in range(most) if len({each[at] for each in paths}) > 1), most)
    return [each[shared:] for each in paths]
