"""Video files, read through FFmpeg's libraries."""

from .clip import VideoClip

__all__ = ["VideoClip"]
