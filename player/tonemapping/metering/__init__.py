"""Measures a frame's luminance. Any thread may call these: their loops release the GIL."""

from .regions import luminance, region_means
from .statistics import meter

__all__ = ["luminance", "meter", "region_means"]
