"""A real-time HDR video player."""
