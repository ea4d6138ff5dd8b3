"""Encodes and muxes an exported video."""
