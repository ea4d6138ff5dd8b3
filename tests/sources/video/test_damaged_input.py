"""Seeded damage for each of our own parsers. None may raise anything but its own error."""

import contextlib
import random

import av
import pytest
import videos
from matroska import chapter, edition, with_editions
from PIL import Image

import hdrplay
from hdrplay.base.errors import Error
from hdrplay.sources.video.container import (
    animations,
    bitstream,
    ebml,
    editions,
    hevc_layers,
    programmes,
)
from hdrplay.sources.video.container.pid_changes import in_order
from hdrplay.sources.video.container.truncation import is_short_matroska


def damaged(data, count=300, within=None):
    """Copies with bytes changed, runs overwritten, dropped or repeated, and perhaps cut short."""
    dice = random.Random(len(data))
    for _ in range(count):
        copy = bytearray(data)
        for _ in range(dice.randint(1, 8)):
            at, length = dice.randrange(within or len(data)), dice.choice((1, 1, 1, 2, 4, 8))
            runs = dice.randbytes(length), dice.randbytes(length), bytes(length), b"\xff" * length
            odd = b"", copy[at : at + length] * 2
            copy[at : at + length] = dice.choice(runs if dice.random() < 0.9 else odd)
        yield bytes(copy[: dice.randrange(len(copy) + 1)] if dice.random() < 0.2 else copy)


def rewritten(path, **how):
    for data in damaged(path.read_bytes(), **how):
        path.write_bytes(data)
        yield data


def alpha_hevc(ffmpeg, path):
    ffmpeg(*videos.pattern(4), "-pix_fmt", "yuva420p", *videos.X265, "log-level=none:info=0", path)
    return path


def animation(path):
    first, second = (Image.new("RGBA", (16, 16), (9, 9, 9, alpha)) for alpha in (50, 200))
    first.save(path, save_all=True, append_images=[second])
    return path


def packets(path):
    with av.open(path) as container:
        stream = container.streams.video[0]
        found = [bytes(packet) for packet in container.demux(stream) if packet.size]
        return stream.codec_context.name, stream.codec_context.extradata or b"", found


@pytest.mark.parametrize(
    ("encoder", "suffix"),
    [
        ("libx264", ".mp4"),
        ("libx264", ".ts"),
        ("libx265", ".mp4"),
        ("libx265", ".ts"),
        ("libvpx", ".webm"),
        ("libvpx-vp9", ".webm"),
        ("mpeg2video", ".ts"),
        ("mpeg4", ".mp4"),
    ],
)
def test_packet_headers(ffmpeg, tmp_path, encoder, suffix):
    ffmpeg(*videos.pattern(3), "-c:v", encoder, path := tmp_path / f"a{suffix}")
    codec, extradata, found = packets(path)
    records = [extradata, *damaged(extradata or b"\0", 9)]
    for packet in found:
        for number, data in enumerate(filter(None, damaged(packet, within=48))):
            arguments = codec, records[number % 10 * (number % 3 == 0)], memoryview(data)
            bitstream.sequence_header(*arguments)
            bitstream.layering(*arguments)
            bitstream.entry_point(*arguments)
            bitstream.is_skipped_leading(*arguments)
            bitstream.is_hidden(codec, memoryview(data))
            list(bitstream.sei_messages(data))


@pytest.mark.parametrize("suffix", [".mov", ".ts"])
def test_hevc_layers(ffmpeg, tmp_path, suffix):
    _, extradata, found = packets(alpha_hevc(ffmpeg, tmp_path / f"a{suffix}"))
    assert hevc_layers.has_layers(extradata)
    for record, packet in zip(damaged(extradata), damaged(found[0], within=200), strict=True):
        hevc_layers.has_layers(record)
        hevc_layers.AlphaSplitter(record).alpha_of(memoryview(packet))


def test_matroska(ffmpeg, tmp_path):
    parts = chapter(0, 1, "A"), chapter(1.5, 2, "B", link=b"x" * 16)
    path = with_editions(ffmpeg, tmp_path / "a.mkv", edition(*parts, ordered=1))
    for data in rewritten(path, count=600, within=1000):
        list(ebml.children(data, within=(ebml.SEGMENT,)))
        is_short_matroska(path)
        if found := editions.default_edition(path):
            found.runs(2, 0.02)


def test_animations(tmp_path):
    path = animation(tmp_path / "a.avif")
    assert animations.alpha_track(path, 1) == 2
    for _ in rewritten(path, count=600):
        animations.is_animation(path)
        animations.alpha_track(path, 1)


def test_programme_tables(ffmpeg, tmp_path):
    ffmpeg(*videos.pattern(3), *videos.beep(0, 0.12), path := tmp_path / "a.ts")
    for _ in rewritten(path, count=600, within=600):
        programmes.leaves_early(path, 256)


def test_a_change_of_pid(ffmpeg, tmp_path):
    path, parts = tmp_path / "a.ts", []
    for pid in (256, 300):
        ffmpeg(*videos.pattern(3, "16x16"), "-c:v", "libx264", "-streamid", f"0:{pid}", path)
        parts.append(path.read_bytes())
    path.write_bytes(b"".join(parts))
    with av.open(path, options={"merge_pmt_versions": "1"}) as container:
        found = [packet for packet in container.demux(video=0) if packet.size]
    assert list(in_order(iter(found), path)) != found  # It has recovered a frame.
    for _ in rewritten(path, count=600):
        list(in_order(iter(found), path))


@pytest.mark.parametrize("name", ["a.mov", "a.avif", "a.mkv", "a.ts"])
def test_whole_files(ffmpeg, tmp_path, name):
    path = tmp_path / name
    if name == "a.mkv":
        with_editions(ffmpeg, path, edition(chapter(0, 1, "A"), ordered=1))
    else:
        animation(path) if name == "a.avif" else alpha_hevc(ffmpeg, path)
    for _ in rewritten(path, count=40, within=1000 if name == "a.mkv" else None):
        with contextlib.suppress(Error), hdrplay.open(path) as clip:
            clip.chapters()
            for index in (len(clip) - 1, 0):
                clip.read(index)
