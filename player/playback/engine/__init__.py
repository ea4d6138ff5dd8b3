"""Plays one clip: the clock, the transport and the drivers."""
