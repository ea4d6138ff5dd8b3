"""Measures a frame's luminance. Any thread may call these: their loops leave the GIL free."""

from .figures import meter
from .pictures import luminance, region_means

__all__ = ["luminance", "meter", "region_means"]
