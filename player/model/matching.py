"""Finds the same frame in another version or a later listing of a cut."""

from .clip import Clip


def have_same_shots(one: Clip, other: Clip) -> bool:
    return len(one.shots()) == len(other.shots()) > 0


def same_in_cut(old: Clip, new: Clip, index: int) -> int:
    """In the same shot, the frame with the same number of its own, or else the nearest."""
    shot = old.shot_at(index)
    assert shot
    indices = new.shots()[old.shots().index(shot)].indices
    number, usual = own_number(old, index), indices.start + index - shot.indices.start
    return min(indices, key=lambda at: (abs(own_number(new, at) - number), abs(at - usual)))


def own_number(clip: Clip, index: int) -> int:
    """What the frame's own source calls it."""
    source, at = clip.origin(index)
    return source.number(at)
