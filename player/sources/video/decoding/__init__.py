"""From packets to pictures, at exact frames."""
