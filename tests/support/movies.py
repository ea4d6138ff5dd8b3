"""Small movies for tests of the pipeline, and a player driven by a fake clock."""

import contextlib
import threading
import time

import numpy as np
import OpenEXR

from hdrplay import sources
from hdrplay.base.errors import FrameError
from hdrplay.model.clip import Clip, ClipInfo
from hdrplay.model.frame import Float, Frame
from hdrplay.pipeline.prefetch.prefetcher import DEFAULT_CACHE_BYTES, Prefetcher
from hdrplay.pipeline.preparing import FramePreparer
from hdrplay.pipeline.settled import settled_frames
from hdrplay.pipeline.track import Track, Tracks
from hdrplay.playback.actions import ACTIONS
from hdrplay.playback.controller import Controller
from hdrplay.playback.engine.driver import State
from hdrplay.playback.engine.player import Player
from hdrplay.playback.session.session import Session
from hdrplay.renderers.cpu import CpuRenderer
from hdrplay.settings.playing import PlayOptions
from hdrplay.tonemapping.look import Look

SIZE = 48, 32


def picture(level=1.0, seed=0, size=SIZE):
    """Coloured light over about ten stops, which differs with the seed."""
    random = np.random.default_rng(seed)
    light = np.exp2(random.normal(0, 1.6, (size[1], size[0], 1)))
    return (level * light * random.uniform(0.4, 1.6, (size[1], size[0], 3))).astype(np.float32)


def eventful(count=60):
    """A drift of light, a flash, and a cut."""
    levels = [
        1.03**i * (8 if i == 12 else 1) * (200 if i >= count // 2 else 1) for i in range(count)
    ]
    return [picture(level, seed) for seed, level in enumerate(levels)]


def write_exr(path, rgb):
    path.parent.mkdir(parents=True, exist_ok=True)
    OpenEXR.File({}, {"RGB": np.ascontiguousarray(rgb, np.float32)}).write(str(path))
    return path


def write_sequence(folder, arrays, first=1):
    for number, rgb in enumerate(arrays, first):
        write_exr(folder / f"shot.{number:04d}.exr", rgb)
    return folder


class CountingClip(Clip):
    """Notes each read. A frame in `damaged` fails, and one in `stuck` waits for `release`."""

    name = "counted"

    def __init__(self, arrays, *, damaged=(), stuck=(), keyframe_every=None, fps=24.0):
        self.arrays, self.damaged, self.stuck = arrays, set(damaged), set(stuck)
        self.info = ClipInfo(arrays[0].shape[1::-1], "array", "float", fps=fps)
        self.sequential = keyframe_every is not None
        self.keyframe_every = keyframe_every or 1
        self.reads = []
        self.release = threading.Event()

    def __len__(self):
        return len(self.arrays)

    def keyframe_before(self, index):
        return index - index % self.keyframe_every

    def read(self, index):
        if index in self.stuck:
            self.release.wait()
        self.reads.append(index)
        if index in self.damaged:
            raise FrameError(f"frame {index}: it is damaged")
        return Frame(Float(self.arrays[index]))


def settled(clip, indices, look, *, cache_bytes=DEFAULT_CACHE_BYTES, hold_errors=False):
    """Each frame, prepared as for an export."""
    with contextlib.closing(Prefetcher(clip, cache_bytes, keep_shown=False)) as prefetcher:
        preparer, track = FramePreparer(prefetcher), Track.of(clip, look)
        yield from settled_frames(preparer, track, indices, CpuRenderer(), hold_errors=hold_errors)


class Rig:
    """A player whose clock moves only when the test says. Its workers are real threads."""

    def __init__(self, clip, settings=None, renderer=None, sound=None, **options):
        self.now = 0.0
        self.shown = []
        self.renderer = renderer or CpuRenderer()
        look = Look().changed(settings or {})
        options = PlayOptions(**{"headless": True} | options)
        self.player = Player(
            Tracks(Track.of(clip, look)), options, now=lambda: self.now, audio=sound
        )
        self.transport = self.player.transport

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if isinstance(self.player.clip, CountingClip):
            self.player.clip.release.set()
        self.player.close()

    def turn(self, seconds=0.0):
        self.now += seconds
        count = self.player.counter.shown
        is_new = self.player.update(self.renderer)
        self.player.presented()
        if self.player.counter.shown > count:
            self.shown.append(self.player.shown_index)
        return is_new

    def until(self, condition, seconds=0.0):
        """Turn the loop, moving the fake clock by `seconds` each time, until it holds."""
        give_up = time.monotonic() + 120  # only against a hang
        while self.turn(seconds) is None or not condition():
            assert time.monotonic() < give_up, "it never happened"
            time.sleep(0.001)

    def fill(self):
        """Let the workers catch up, with the clock standing still."""
        self.until(lambda: self.player.prepared and self.player.prefetcher.is_idle())
        self.turn()

    def settle(self):
        self.transport.pause()
        player = self.player
        self.until(
            lambda: player.shown_index == self.transport.index and player.prepared.settled, 0.1
        )
        return self.pixels()

    def pixels(self):
        shown = self.player.prepared
        return self.renderer.render(shown.frame, shown.tone_map, shown.frame.size, 32)


class Remote:
    """A session and its controller, with no window. `said` holds the on-screen messages."""

    def __init__(self, *paths, settings=None, **options):
        is_cut = "input_options" in options and options["input_options"].cut
        playlist = sources.find(paths, whole_sequence=True, cut=is_cut)
        look = Look().changed(settings or {})
        self.session = Session(playlist, look, PlayOptions(**{"paused": True} | options))
        self.said, self.copied, self.renderer = [], [], CpuRenderer()
        self.controller = Controller(self.session, self.said.append, self.copied.append)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.session.__exit__()

    @property
    def player(self):
        return self.session.player

    def run(self, *commands):
        """Each is a command or an action's name, and one gesture. Returns the look's settings."""
        for command in commands:
            self.controller.editor.begin_gesture()
            self.controller.run(ACTIONS[command].command if isinstance(command, str) else command)
            self.session.wait_until_open()
        return self.player.look.settings()

    def settle(self):
        give_up = time.monotonic() + 120  # only against a hang
        while not (self.session.state is State.PAUSED and self.session.is_settled):
            assert time.monotonic() < give_up, "it never settled"
            self.session.update(self.renderer)
            self.session.presented()
            time.sleep(0.001)
        return self.player.prepared


def until(remote, condition):
    give_up = time.monotonic() + 120  # only against a hang
    while not condition():
        assert time.monotonic() < give_up
        remote.session.update(remote.renderer)
        remote.session.presented()
        time.sleep(0.001)
