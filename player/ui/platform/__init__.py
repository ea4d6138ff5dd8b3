"""The window, and what differs between desktops."""
