"""Turns what the user names into clips."""
