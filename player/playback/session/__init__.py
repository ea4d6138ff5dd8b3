"""Plays a playlist: opening, switching, saving and exporting."""
