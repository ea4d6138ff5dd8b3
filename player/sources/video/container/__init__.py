"""A video file's streams and packets, with no decoding."""
