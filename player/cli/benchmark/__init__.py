"""Measures frame rates through the player's own playback path."""
