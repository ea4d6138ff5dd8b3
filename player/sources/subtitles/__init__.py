"""Reads subtitles: SRT, WebVTT, ASS, MP4 text and PGS."""
