"""For `hdrplay score`: a user's function that costs 0.5 µs a pixel, and takes its own average."""

from hdrplay.cli.benchmark.cases import slow_curve as curve

__all__ = ["curve"]
