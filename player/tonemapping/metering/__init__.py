"""Measures a frame's luminance. Any thread may call these: their loops release the GIL."""

from .neighbourhoods import histograms_of, local_histograms
from .picture import estimate, meter
from .regions import luminance, region_means

__all__ = ["estimate", "histograms_of", "local_histograms", "luminance", "meter", "region_means"]
