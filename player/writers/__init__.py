"""Writes tone-mapped pictures and video."""
