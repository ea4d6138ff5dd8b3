"""Keeps time, reads ahead and caches. Knows no window."""
