"""The values that every layer shares: clips, frames, statistics and input options."""
