"""Resolves a path or pattern to sequences, images and movies."""
