"""Draws subtitle cues as overlays."""
