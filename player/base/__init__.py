"""Errors, safe writing, folders, notation, TOML and parameter declarations."""
