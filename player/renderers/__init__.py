"""Draws a frame through a tone map, on the GPU or the CPU."""
