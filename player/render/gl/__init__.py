"""The OpenGL back end."""
