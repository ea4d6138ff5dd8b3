"""A window's kernels compile in another process, and it plays on estimates meanwhile."""

import ctypes
import importlib
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from movies import CountingClip, Rig, eventful, picture
from numba.core import event

import hdrplay
from hdrplay.base.errors import Pending
from hdrplay.cli.commands import keys
from hdrplay.cli.main import main
from hdrplay.kernels import background
from hdrplay.model.frame import Float, Frame
from hdrplay.pipeline.prefetch.frame_sets import PLAIN, FrameSet, Record, TrackFrame
from hdrplay.pipeline.prefetch.loading import LoadJob
from hdrplay.tonemapping import metering
from hdrplay.tonemapping.metering.estimates import in_numpy


@pytest.fixture
def double(doubling, monkeypatch):
    monkeypatch.syspath_prepend(doubling.parent)
    yield importlib.import_module("doubling").double
    del sys.modules["doubling"]


def test_this_process_only_loads_what_the_other_has_compiled(double):
    with background.compiling_in_background():
        with pytest.raises(Pending), background.without_waiting():
            double(21)
        assert background.is_compiling()
        assert double(21) == 42
        assert not background.is_compiling()
    assert double.stats.cache_hits
    assert not double.stats.cache_misses


def test_it_compiles_here_if_the_other_process_cannot_start(double, monkeypatch):
    monkeypatch.setattr(sys, "executable", "no such program")
    with background.compiling_in_background():
        assert double(21) == 42
    assert double.stats.cache_misses


def test_a_command_that_is_stopped_does_not_wait_for_a_worker_to_compile(double, monkeypatch):
    def run(_):
        try:
            signal.raise_signal(signal.SIGTERM)
        finally:
            with ThreadPoolExecutor(1) as reader:
                reader.submit(double, 21).result()

    monkeypatch.setattr(keys, "run", run)
    assert main(["keys"]) == 130
    assert not double.signatures
    assert double(21) == 42


def test_a_signal_inside_one_of_the_compilers_callbacks_stops_the_command(double, monkeypatch):
    class Signalling(event.RecordingListener):
        def on_start(self, _):
            ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGTERM))()

    monkeypatch.setattr(keys, "run", lambda _: double(21))
    with event.install_listener("numba:compile", Signalling()):
        assert main(["keys"]) == 130
    assert not double.signatures


def test_closing_does_not_wait_for_the_compiler(double):
    with background.compiling_in_background(), background.if_ready():
        double(21)
    for thread in threading.enumerate():
        if thread.name.startswith("hdrplay-compiler"):
            thread.join()
    assert not double.signatures


def pending(*_):
    raise Pending(background.NOTICE)


@pytest.mark.parametrize("operator", ["drago", "natural"])
@pytest.mark.parametrize("keyframe_every", [None, 5])
def test_estimates_are_close_and_give_way_to_the_exact_picture(
    monkeypatch, operator, keyframe_every
):
    def rig():
        clip = CountingClip(eventful(20), keyframe_every=keyframe_every)
        return Rig(clip, {"operator": operator}, paused=True)

    with rig() as warm:
        exact = warm.settle()
    monkeypatch.setattr(background, "is_compiling", lambda: True)
    monkeypatch.setattr(metering, "meter", pending)
    monkeypatch.setattr(metering.statistics, "meter", pending)
    monkeypatch.setattr(metering, "local_histograms", pending)
    with rig() as cold:
        cold.fill()
        assert not cold.player.is_settled
        assert cold.pixels().mean() == pytest.approx(exact.mean(), abs=0.04)
        monkeypatch.undo()
        assert np.array_equal(cold.settle(), exact)


def test_an_estimate_leaves_out_the_pixels_that_metering_does():
    rgb = picture(size=(640, 360))
    rgb[:90], rgb[90:100], rgb[100:110] = 0, np.nan, np.inf
    rough, exact = (way(Frame(Float(rgb))) for way in (in_numpy, metering.meter))
    assert (rough.average, rough.lit) == pytest.approx((exact.average, exact.lit), rel=0.03)
    assert in_numpy(Frame(Float(np.zeros((2, 2, 3), np.float32)))).lit == 0


def test_openexr_opens_the_same_without_its_kernels(data, monkeypatch):
    paths = sorted((data / "exr" / "compression").glob("*.exr"))
    fast = [hdrplay.open(path)[0].rgb() for path in paths]
    monkeypatch.setattr("hdrplay.sources.images.exr.interleave._pack", pending)
    monkeypatch.setattr("hdrplay.sources.images.exr.zip_scanlines.pixels", pending)
    assert paths
    for path, wanted in zip(paths, fast, strict=True):
        np.testing.assert_array_equal(hdrplay.open(path)[0].rgb(), wanted)


def test_a_frame_that_changed_since_its_estimate_is_read_again():
    clip, old = CountingClip([picture(100)]), Frame(Float(picture(1)))
    clip.identity = lambda _: "new"
    rough = Record("old", in_numpy(old), is_estimate=True)
    cached = FrameSet(TrackFrame(clip, 0, rough, old), PLAIN)
    record, frames = LoadJob(clip, 0, "reader", record=rough, cached=cached, request=PLAIN).run()
    assert frames.a.frame is not old
    assert record.stats.average == pytest.approx(100 * rough.stats.average, rel=0.01)
