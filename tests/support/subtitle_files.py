"""Subtitle files, and plain movies to go with them."""

import itertools
import struct

import numpy as np

from hdrplay.model.subtitles import CueText

SRT = """1
00:00:00,400 --> 00:00:00,800
Plain and <i>slanted</i>
second line

2
00:00:01,000 --> 00:00:01,400
{\\an8}At the top
"""


def ass(*events, font="DejaVu Sans"):
    """A script for 320×180. Each event is a start, an end and a text."""
    lines = (
        f"Dialogue: 0,0:00:{a:05.2f},0:00:{b:05.2f},Main,,0,0,0,,{text}\n" for a, b, text in events
    )
    return f"""[Script Info]
ScriptType: v4.00+
PlayResX: 320
PlayResY: 180
ScaledBorderAndShadow: yes
YCbCr Matrix: None

[V4+ Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, SecondaryColour, Outline, Alignment, MarginV, ScaleX, ScaleY
Style: Main,{font},18,&H0000FFFF,&H00FF0000,1,2,8,100,100

[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
{"".join(lines)}"""  # noqa: E501


def grey_movie(ffmpeg, path, *arguments, seconds=2, size="320x180", rate=25, inputs=()):
    """`inputs` are subtitle files, which become its tracks."""
    sources = [word for each in inputs for word in ("-i", each)]
    maps = [word for number in range(len(inputs) + 1) for word in ("-map", number)]
    picture = "-f", "lavfi", "-t", seconds, "-i", f"color=gray:s={size}:r={rate}"
    codec = "-c:v", "libx264", "-preset", "ultrafast", "-g", 10, "-c:s", "copy"
    ffmpeg("-copyts", *picture, *sources, *maps, *codec, *arguments, path)
    return path


def written(path, text=SRT, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def shown(track, seconds):
    """The text at a time, with * round italics, | between lines, and ^ before what is on top."""
    track.load(seconds)
    return [_spelled(cue.read()) for cue in track.cues(seconds, seconds)]


def _spelled(cue: CueText):
    lines = (
        "".join(f"*{text}*" if italic else text for text, italic, *_ in row) for row in cue.lines
    )
    return "^" * cue.at_top + "|".join(lines)


# Y', Cr, Cb and alpha: clear, white, black, a red, and half-clear white
PALETTE = (16, 128, 128, 0), (235, 128, 128, 255), (16, 128, 128, 255), (90, 200, 110, 255)
PALETTE += ((235, 128, 128, 128),)


def sign(width=200, height=24):
    """Palette indices with long runs, short runs and single pixels."""
    codes = np.zeros((height, width), np.uint8)
    codes[2:8], codes[8:12, 5:20], codes[12:16, 100:], codes[18:, ::2] = 1, 3, 4, 2
    return codes


def display_set(
    seconds, codes=None, *, at=(60, 140), canvas=(320, 180), palette=PALETTE, new=True, forced=False
):
    """PGS segments. With no codes it clears; if not `new` it reuses the object, in new colours."""

    def segment(kind, data):
        return struct.pack(">2sIIBH", b"PG", round(seconds * 90_000), 0, kind, len(data)) + data

    is_shown = codes is not None
    state = 0x80 if is_shown and new else 0
    composition = struct.pack(">HHBHBBBB", *canvas, 0x10, 0, state, 0, 0, is_shown)
    parts = [
        segment(0x16, composition + struct.pack(">HBBHH", 0, 0, 0x40 * forced, *at) * is_shown)
    ]
    if is_shown:
        entries = b"".join(bytes((number, *entry)) for number, entry in enumerate(palette))
        parts.append(segment(0x14, bytes(2) + entries))
    if is_shown and new:
        data = struct.pack(">HH", *codes.shape[::-1]) + b"".join(map(_run_lengths, codes))
        half = len(data) // 2
        parts.append(segment(0x15, b"\0\0\0\x80" + len(data).to_bytes(3) + data[:half]))
        parts.append(segment(0x15, b"\0\0\0\x40" + data[half:]))
    return b"".join(parts) + segment(0x80, b"")


def _run_lengths(row):
    data = b""
    for colour, run in itertools.groupby(row.tolist()):
        length, flag = len(list(run)), 0x80 if colour else 0
        if colour and length == 1:
            data += bytes([colour])
        else:
            count = [flag | length] if length < 64 else [flag | 0x40 | length >> 8, length & 255]
            data += bytes([0, *count, *[colour] * bool(colour)])
    return data + b"\0\0"
