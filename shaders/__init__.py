"""GLSL sources, loaded by `hdrplay.renderers.gl`."""
