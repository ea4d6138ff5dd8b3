"""The panels of the watch layout."""
