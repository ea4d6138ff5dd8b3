"""The bad frames that checking has found."""
