"""Video files, read through FFmpeg's libraries."""
