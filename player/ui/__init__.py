"""The window, its actions and its panels."""
