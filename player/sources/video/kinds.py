"""Tells a video file by its name or its first bytes, without loading FFmpeg."""

import re

SUFFIXES = frozenset({
    ".av1", ".avi", ".h264", ".h265", ".hevc", ".ivf", ".m2ts", ".m4v", ".mkv", ".mov",
    ".mp4", ".mpeg", ".mpg", ".mts", ".mxf", ".nut", ".ts", ".webm", ".y4m",
})  # fmt: skip
# These open when they are named, but are not picked out of a folder.
OTHER_SUFFIXES = frozenset({
    ".aac", ".ac3", ".aif", ".aiff", ".asf", ".dv", ".flac", ".flv", ".m4a", ".mp3", ".ogg",
    ".ogv", ".opus", ".vob", ".wav", ".wmv",
})  # fmt: skip
# MP4 and MOV, Matroska and WebM, AVI, MXF, transport streams of both packet sizes, and then
# programme streams, Y4M, IVF, NUT and FLV
SIGNATURE = re.compile(
    rb"....(?:ftyp|moov|mdat|wide)|\x1a\x45\xdf\xa3|RIFF....AVI |\x06\x0e\x2b\x34"
    rb"|(?:G.{187}){3}|(?:....G.{187}){3}"
    rb"|\x00\x00\x01\xba|YUV4MPEG2|DKIF|nut/multimedia|FLV\x01",
    re.DOTALL,
)
