"""Turns what the user names into clips."""

from .search import demo, find, open_one
from .source import Source

__all__ = ["Source", "demo", "find", "open_one"]
