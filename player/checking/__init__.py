"""Finds bad frames. `survey` reads each frame once, and `judge` works from what that leaves."""
