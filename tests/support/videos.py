"""Small videos made and read by an ffmpeg that shares no code with ours."""

import re
import subprocess

import imageio_ffmpeg
import numpy as np

X265 = ("-c:v", "libx265", "-preset", "ultrafast", "-x265-params")
LOSSLESS_HEVC = (*X265, "lossless=1:log-level=none")
RATE = 48_000


def pattern(frames, size="64x48", rate=25):
    """Input arguments for a moving picture whose every frame differs."""
    return "-f", "lavfi", "-t", frames / rate, "-i", f"testsrc2=s={size}:r={rate}"


def from_planes(ffmpeg, path, planes, pixel_format, *arguments, tags=None):
    """Encode one frame of exactly these codes. `tags` are options of the setparams filter."""
    height, width = planes[0].shape
    kind = "<u2" if pixel_format.endswith("le") else "u1"
    ffmpeg(
        *("-f", "rawvideo", "-pix_fmt", pixel_format, "-s", f"{width}x{height}", "-i", "-"),
        *(("-vf", f"setparams={tags}") if tags else ()),
        *arguments,
        path,
        stdin=b"".join(plane.astype(kind).tobytes() for plane in planes),
    )
    return path


def lumas(ffmpeg, path, size=(64, 48), kind="u1"):
    """Every frame's luma codes, in the order of showing."""
    arguments = "-fps_mode", "passthrough", "-vf", "extractplanes=y", "-f", "rawvideo", "-"
    return np.frombuffer(ffmpeg("-i", path, *arguments), kind).reshape(-1, size[1], size[0])


def luma(frame):
    return frame.pixels.planes[0][:, : frame.size[0]]


def times(ffmpeg, path):
    """Every frame's time in seconds from the first."""
    arguments = "-map", "0:v", "-fps_mode", "passthrough", "-enc_time_base", "1/1000000"
    lines = ffmpeg("-i", path, *arguments, "-f", "framecrc", "-").decode().splitlines()
    stamps = np.array([int(line.split(",")[2]) for line in lines if not line.startswith("#")])
    return (stamps - stamps[0]) / 1e6


def samples(ffmpeg, path, track=0):
    """A track as mono, from the file's time 0."""
    filters = f"aresample={RATE}:async=1:first_pts=0:min_hard_comp=0.01,pan=mono|c0=c0"
    arguments = "-map", f"0:a:{track}", "-af", filters, "-f", "f32le", "-"
    return np.frombuffer(ffmpeg("-copyts", "-i", path, *arguments), "<f4")


def beep(at, seconds=4, pitch=1000):
    """Input arguments for silence with a tenth of a second of tone in it."""
    wave = f"0.5*cos(2*PI*{pitch}*t)*between(t,{at},{at + 0.1})"
    return "-f", "lavfi", "-i", f"aevalsrc='{wave}':s={RATE}:d={seconds}"


def onset(audio):
    """The time of the first loud sample."""
    return np.flatnonzero(np.abs(audio) > 0.15)[0] / RATE


def summary(path):
    """What ffmpeg says of a file's length and streams."""
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-hide_banner", "-i", path]
    text = subprocess.run(command, capture_output=True, text=True).stderr
    return "\n".join(re.findall(r"(?:Duration|Stream).*", text))


def one_channel_at_a_time(ffmpeg, path, count, codec="pcm_s16le"):
    """A tenth of a second of tone in each channel in turn. Matroska stores no layout for PCM."""
    tone = 0.5 * np.sin(2 * np.pi * 1000 * np.arange(RATE // 10) / RATE)
    data = np.kron(np.identity(count), tone[:, None]).astype("<f4").tobytes()
    source = "-f", "f32le", "-ar", RATE, "-ch_layout", f"{count}C", "-i", "-"
    ffmpeg(*source, "-c:a", codec, path, stdin=data)
    return path
