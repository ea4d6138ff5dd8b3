"""Draws a frame through a tone, on the GPU or the CPU."""
