"""Finds a time in a film that has no index, by reading a few of its timestamps."""
