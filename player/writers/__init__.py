"""Writes tone-mapped images and video, and packed movies."""
