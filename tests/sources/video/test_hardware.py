"""What a hardware decoder gives, made here in software."""

import av
import numpy as np
import pytest
import videos

import hdrplay
from hdrplay.base.errors import FrameError
from hdrplay.model.input_options import InputOptions
from hdrplay.sources.video.conversion.converter import FrameConverter
from hdrplay.sources.video.decoding import codec, hardware

CREATE = codec.create_context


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
    picture.pts = truth.pts
    assert hardware.same_pixels(picture, truth)


class Device:
    """A stand-in: software decoding, behind a device's name and in a device's layout."""

    def __init__(self):
        self.asked_for, self.pictures, self.contexts = [], 0, []
        self.layout = "nv12"
        self.refuses = lambda packet: False

    def create_context(self, name, hardware):
        if not hardware:
            return CREATE(name, None)
        self.asked_for.append(name)
        self.contexts.append(CREATE({"av1": "libdav1d"}.get(name, name), None))
        return DeviceContext(self, self.contexts[-1])


class DeviceContext:
    def __init__(self, device, context):
        vars(self).update(device=device, context=context)

    def __getattr__(self, name):
        return getattr(self.context, name)

    def __setattr__(self, name, value):
        setattr(self.context, name, value)

    def decode(self, packet):
        if packet is not None and self.device.refuses(packet):
            raise av.error.ExternalError(-1, "the device refused it")
        pictures = self.context.decode(packet)
        self.device.pictures += len(pictures)
        return [each.reformat(format=self.device.layout) for each in pictures]


@pytest.fixture
def device(monkeypatch):
    monkeypatch.setattr(codec, "create_context", (device := Device()).create_context)
    monkeypatch.setattr(hardware, "hwdevices_available", lambda: ["cuda"])
    return device


@pytest.fixture
def movie(ffmpeg, tmp_path, monkeypatch):
    """Six groups of ten frames, which count as large."""
    monkeypatch.setattr(hardware, "_MAX_SOFTWARE_PIXELS", 0)
    ffmpeg(*videos.pattern(60), "-g", 10, "-bf", 0, "-sc_threshold", 0, tmp_path / "a.mp4")
    return tmp_path / "a.mp4"


@pytest.mark.parametrize(
    ("name", "encoder"),
    [("h264", ("libx264", "-preset", "ultrafast")), ("av1", ("libaom-av1", "-usage", "realtime"))],
)
def test_1080p_goes_to_a_device(ffmpeg, tmp_path, device, name, encoder):
    ffmpeg(*videos.pattern(2, "1920x1080"), "-c:v", *encoder, "-cpu-used", 8, tmp_path / "a.mkv")
    with hdrplay.open(tmp_path / "a.mkv") as clip:
        truth = videos.lumas(ffmpeg, tmp_path / "a.mkv", (1920, 1080))
        assert (videos.luma(clip[1]) == truth[1]).all()
        assert clip.decoder() == "hardware: cuda"
    assert (set(device.asked_for), device.pictures) == ({name}, 2)
    assert device.contexts[0].thread_count <= 2  # Each holds video memory.


def test_software_says_why(movie, device, monkeypatch):
    def reason():
        with hdrplay.open(movie) as clip:
            return clip.decoder()

    device.layout = "p010le"
    assert reason() == "software: cuda gives other pixels"
    device.refuses = lambda packet: True
    assert reason() == "software: cuda cannot decode this stream"
    monkeypatch.setattr(codec, "create_context", CREATE)
    monkeypatch.setattr(hardware, "_DEVICES", ("no such device",))
    monkeypatch.setattr(hardware, "hwdevices_available", lambda: ["no such device"])
    assert reason() == "software: no such device is not available"
    monkeypatch.setattr(hardware, "hwdevices_available", list)
    assert reason() == "software: this PyAV has no hardware decoders"
    monkeypatch.setattr(hardware, "_MAX_SOFTWARE_PIXELS", 64 * 48)
    assert reason() == "software: the picture is small"


def test_a_damaged_frame_does_not_cost_the_device(ffmpeg, movie, device):
    truth, data = videos.lumas(ffmpeg, movie), bytearray(movie.read_bytes())
    with av.open(movie) as file:
        for packet in list(file.demux(video=0))[9:50:10]:
            data[packet.pos : packet.pos + packet.size] = b"\xff" * packet.size
    movie.write_bytes(data)
    with hdrplay.open(movie) as clip:
        for at in range(9, 50, 10):
            with pytest.raises(FrameError, match=f"frame {at}"):
                clip[at]
        before = device.pictures
        assert (videos.luma(clip[55]) == truth[55]).all()
        assert device.pictures > before
        assert clip.decoder() == "hardware: cuda"


@pytest.mark.parametrize(
    ("refused", "decoder"),
    [({15, 25, 35}, "hardware: cuda"), (range(15, 60), "software: cuda stopped working")],
)
def test_software_decodes_what_a_device_refuses(ffmpeg, movie, device, refused, decoder):
    device.refuses = lambda packet: packet.pts in refused
    with hdrplay.open(movie) as clip:
        assert (np.array([*map(videos.luma, clip)]) == videos.lumas(ffmpeg, movie)).all()
        assert clip.decoder() == decoder
