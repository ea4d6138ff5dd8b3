"""Measures frame rates on this machine."""
