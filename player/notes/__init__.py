"""Notes on frames: their file, their places in a clip, and the ways to send them out."""
