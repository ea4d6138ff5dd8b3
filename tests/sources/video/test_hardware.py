"""What a hardware decoder gives, made here in software."""

import av
import numpy as np
import pytest
import videos

from hdrplay.model.input_options import InputOptions
from hdrplay.sources.video.container import streams
from hdrplay.sources.video.conversion.converter import FrameConverter
from hdrplay.sources.video.decoding import codec, hardware


@pytest.mark.parametrize(
    ("planar", "interleaved"),
    [
        ("yuv420p", "nv12"),
        ("yuv444p", "nv24"),
        ("yuv420p10le", "p010le"),
        ("yuv420p12le", "p012le"),
        ("yuv422p10le", "p210le"),
    ],
)
def test_interleaved_chroma_gives_the_same_light(ffmpeg, tmp_path, planar, interleaved):
    path = tmp_path / "a.mkv"
    ffmpeg(*videos.pattern(1, "70x38"), "-vf", f"format={planar},gblur", "-c:v", "ffv1", path)
    raw = ffmpeg("-i", path, "-pix_fmt", interleaved, "-f", "rawvideo", "-")
    decoder = av.CodecContext.create("rawvideo", "r")
    decoder.width, decoder.height, decoder.pix_fmt = 70, 38, interleaved
    (picture,) = decoder.decode(av.Packet(raw))
    with av.open(path) as file:
        truth = next(file.decode(video=0))
        converter = FrameConverter(path, file.streams.video[0], truth, InputOptions())
    frame = converter.frame(picture)
    np.testing.assert_allclose(frame.rgb(), converter.frame(truth).rgb(), atol=1e-6)
    assert videos.luma(frame).tobytes() == raw[: videos.luma(frame).nbytes]  # not converted
    assert all(plane.flags.c_contiguous for plane in frame.pixels.planes)
    picture.pts = truth.pts
    assert hardware.same_pixels(picture, truth)


def test_a_hardware_decoder_has_few_threads(ffmpeg, tmp_path):
    ffmpeg(*videos.pattern(1), tmp_path / "a.mp4")
    counts = {}
    for device in (None, "cuda"):
        with streams.open_container(tmp_path / "a.mp4") as file:
            codec.Codec(file.streams.video[0], device)
            counts[device] = file.streams.video[0].codec_context.thread_count
    assert counts["cuda"] <= 2 < counts[None]
