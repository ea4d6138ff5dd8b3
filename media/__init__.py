"""The demo movie, which plays when no source is given."""
