"""From FFmpeg's pictures to frames."""
