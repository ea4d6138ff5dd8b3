"""From prepared frames to a composition: panes and overlays."""
