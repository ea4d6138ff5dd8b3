"""Resolves paths and patterns to clips, and decodes them."""

from .discovery.search import demo, directly_in, find, open_one
from .discovery.source import Source

__all__ = ["Source", "demo", "directly_in", "find", "open_one"]
