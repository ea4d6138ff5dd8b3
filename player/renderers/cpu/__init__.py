"""The software back end: each row goes from stored pixels to display pixels while in the cache."""

from .renderer import CpuRenderer

__all__ = ["CpuRenderer"]
