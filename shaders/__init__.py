"""GLSL sources, loaded by `hdrplay.render.gl`."""
