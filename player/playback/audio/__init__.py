"""Audio output, which also drives the clock."""
