"""From a clip to pictures: reading ahead, caching, and working out each frame's tone."""
