"""Colour science: primaries, transfer functions and ITU-T H.273 code points."""
