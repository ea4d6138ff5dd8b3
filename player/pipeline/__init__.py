"""From a clip to prepared frames: prefetching, caching, and each frame's tone map."""
