"""Gain maps, whichever format holds them: a second image that leads from SDR to HDR, or back."""
