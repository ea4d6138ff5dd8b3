"""The table of settings, and all that is read or written through it."""
