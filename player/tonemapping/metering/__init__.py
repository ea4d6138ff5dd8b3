"""Measures a frame's luminance. Any thread may call these: their loops release the GIL."""

from .estimates import estimate
from .neighbourhoods import histograms_of, local_histograms
from .regions import luminance, region_means
from .statistics import meter

__all__ = ["estimate", "histograms_of", "local_histograms", "luminance", "meter", "region_means"]
