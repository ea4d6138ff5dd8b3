"""Videos whose pictures show their own numbers, in twelve bars across the top, lowest bit first."""

import re
from pathlib import Path

import av
import numpy as np
import pytest
import videos

from hdrplay.model.input_options import InputOptions

WATCHING = InputOptions(may_estimate=True)
BIT = "mod(floor(N/pow(2,floor(X/8))),2)"
BARS = f"geq=lum='if(lt(Y,32),16+219*{BIT},128+40*sin(X*Y+N/3))':cb=128:cr=128"
X264 = "-c:v", "libx264", "-x264-params"
CODECS = {
    "h264": (*X264, "keyint=20:scenecut=0"),
    "open-h264": (*X264, "keyint=22:bframes=3:b-adapt=0:scenecut=0:open-gop=1"),
    "hevc": (*videos.X265, "keyint=22:bframes=3:b-adapt=0:open-gop=1:log-level=none"),
    "vp8": ("-c:v", "libvpx", "-g", 20),
    "vp9": ("-c:v", "libvpx-vp9", "-g", 20, "-cpu-used", 8),
    "av1": ("-c:v", "libaom-av1", "-g", 20, "-cpu-used", 8, "-usage", "realtime"),
    "mpeg4": ("-c:v", "mpeg4", "-g", 20),
    "mpeg2": ("-c:v", "mpeg2video", "-g", 20, "-bf", 2),
}
# By the case's own notes: the numbers of its pictures, and its seconds.
CASES = {
    "altref.webm": (range(100), 4),
    "browser.webm": (range(100), 3.44),
    "fragmented.mp4": (range(100), 4),
    "gap.mkv": ([*range(40), *range(50, 100)], 4),
    "jump.ts": (range(100), 4),
    "no-ctts.mp4": (range(100), 4),
    "open-gop-cut.mkv": (range(24, 100), 3.04),
    "phone.mov": (range(100), 3.67),
    "restart.ts": (range(100), 4),
    "says-24.mkv": (range(1200), 50.05),
    "trimmed.mp4": (range(40, 100), 2.4),
    "wrap.ts": (range(100), 4),
    "wrong-cues.mkv": (range(500), 20),
    "zero-cues.mkv": (range(500), 20),
}


def pictures(frames, rate=25):
    """Input arguments."""
    source = f"color=s=96x64:r={rate},format=yuv420p,{BARS},trim=end_frame={frames}"
    return "-f", "lavfi", "-i", source


def number(frame):
    bits = videos.luma(frame)[12, 4:96:8] > 128
    return int(bits @ 2 ** np.arange(12))


def misplace_cues(path, cues):
    """Point these of a Matroska file's cues, counted from 64 KiB on, at its last cluster."""
    data = bytearray(path.read_bytes())
    start = data.rindex(b"\x1c\x53\xbb\x6b")
    places = list(re.finditer(rb"\xf7\x81\x01\xf1\x83(...)", data[start:], re.DOTALL))
    for place in (places[each] for each in cues):
        data[start + place.start(1) : start + place.end(1)] = places[-1][1]
    path.write_bytes(data)


def remuxed(source, target, change, **options):
    """A copy of the video, with `change(serial, packet)` done to each packet."""
    with av.open(source) as given, av.open(target, "w", options=options) as output:
        stream = output.add_stream_from_template(given.streams.video[0], opaque=True)
        for serial, packet in enumerate(each for each in given.demux(video=0) if each.size):
            change(serial, packet)
            packet.stream = stream
            output.mux(packet)
    return target


def bytes_read():
    if not (counts := Path("/proc/self/io")).exists():
        pytest.skip("this system does not count the bytes that a process reads")
    return int(counts.read_text().split()[1])
