"""The .hdrm movie: Radiance frames and their statistics in a ZIP archive."""
