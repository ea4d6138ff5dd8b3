"""The window, its event loop, input and panels."""
