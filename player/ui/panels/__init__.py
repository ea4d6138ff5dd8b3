"""The panels drawn over the frame. Only these and the toolkit import slimgui."""
