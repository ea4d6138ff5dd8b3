"""Clean shots of many kinds, and faults to plant in them. A shot is a list of float32 frames."""

import numpy as np

LENGTH = 24


def scenery(rng, width, height):
    """Detail at every scale, over about six stops."""
    down, across = np.fft.fftfreq(height)[:, None], np.fft.rfftfreq(width)
    slope = np.maximum(np.hypot(down, across), 1 / height) ** -1.6
    field = np.fft.irfft2(slope * np.fft.rfft2(rng.normal(size=(height, width))), (height, width))
    return 0.18 * 2 ** (1.3 * field / field.std())[..., None] * rng.uniform(0.6, 1.2, 3)


class Shots:
    def __init__(self, seed, size=(96, 54)):
        self.rng, self.size = np.random.default_rng(seed), size
        self.y, self.x = np.mgrid[: size[1], : size[0]]

    def make(self, name):
        return [frame.astype(np.float32) for frame in CLEAN[name](self)]

    def pan(self, speed=1):
        width, height = self.size
        wide = scenery(self.rng, width + speed * LENGTH, height)
        return [wide[:, speed * n :][:, :width] for n in range(LENGTH)]

    def noisy(self, samples, speed=0):
        shape = (*self.size[::-1], 1)
        return [f * self.rng.gamma(samples, 1 / samples, shape) for f in self.pan(speed)]

    def heavy_tailed(self):
        return [f * self.rng.lognormal(-0.32, 0.8, (*self.size[::-1], 1)) for f in self.pan(0)]

    def blob(self, x, y, radius):
        return np.exp(-((self.x - x) ** 2 + (self.y - y) ** 2) / (2 * radius**2))[..., None]

    def lamp(self, radius, speed):
        """It lights the set as it crosses the frame."""
        (width, height), frames = self.size, []
        for n, frame in enumerate(self.pan(0)):
            x, y = width / 2 + speed * (n - LENGTH / 2), height * (0.5 + 0.2 * np.sin(n / 5))
            light = 0.3 + 2 * self.blob(x, y, width / 4)
            frames.append(frame * light + 500 * self.blob(x, y, radius))
        return frames

    def stars(self, count, speed, twinkle=0.0):
        width, height = self.size
        x, y = (self.rng.integers(0, side, count) for side in self.size)
        light, frames = self.rng.lognormal(1, 1, count), []
        for n in range(LENGTH):
            frames.append(np.full((height, width, 3), 0.01))
            now = light * self.rng.lognormal(0, twinkle, count)
            frames[-1][y, (x + speed * n) % width] += now[:, None]
        return frames

    def glints(self):
        """Points that flare up and die away over a few frames."""
        frames = [frame.copy() for frame in self.pan()]
        for peak in self.rng.integers(2, LENGTH - 2, 4):
            x, y = (self.rng.integers(4, side - 4) for side in self.size)
            for n, frame in enumerate(frames):
                frame[y, x] += 200 * np.exp(-((n - peak) ** 2) / 0.8)
        return frames

    def sparkle(self):
        """Sun on water: every frame has new points."""
        return [f + 60 * (self.rng.random((*f.shape[:2], 1)) < 0.005) for f in self.pan()]

    def element(self):
        """A ball on black, which leaves the frame."""
        (width, height), skin = self.size, self.pan(0)[0]
        balls = (self.blob(width * (0.3 + n / 25), height / 2, height / 5) for n in range(LENGTH))
        return [skin**0.3 * (ball > 0.5) for ball in balls]

    def cuts(self):
        shots = self.pan(), self.noisy(8), self.pan(0), self.pan(3)
        return [
            gain * f for gain, shot in zip((1, 3, 2, 0.3), shots, strict=True) for f in shot[:6]
        ]

    def lit_by(self, gains, frames=None):
        return [frame * gain for frame, gain in zip(frames or self.pan(), gains, strict=True)]

    def timed(self, times):
        frames = self.pan()
        return [frames[at] for at in times]


_N = np.arange(LENGTH)
_OUT_AND_IN = np.clip((np.abs(_N - 12) - 1) / 7, 0, 1)

# Faults must be found in these too.
STEADY = {
    "static": lambda s: s.pan(0),
    "pan": lambda s: s.pan(),
    "fast pan": lambda s: s.pan(4),
    "1 sample": lambda s: s.noisy(1),
    "4 samples": lambda s: s.noisy(4, 1),
    "64 samples": lambda s: s.noisy(64),
    "moving lamp": lambda s: s.lamp(2, 2),
    "stars": lambda s: s.stars(30, 1),
    "slow fade": lambda s: s.lit_by(2 ** (-0.1 * _N)),
}
CLEAN = STEADY | {
    "heavy-tailed noise": Shots.heavy_tailed,
    "fast spark": lambda s: s.lamp(0.5, 9),
    "fast stars": lambda s: s.stars(30, 11),
    "one fast star": lambda s: [
        0.01 + 20 * s.blob(7 * n - 40, n, 0.4) * np.ones(3) for n in range(LENGTH)
    ],
    "twinkling stars": lambda s: s.stars(30, 0, 0.6),
    "glints": Shots.glints,
    "sparkle": Shots.sparkle,
    "element leaving": Shots.element,
    "cuts": Shots.cuts,
    "through black": lambda s: s.lit_by(_OUT_AND_IN),
    "through black in codes": lambda s: s.lit_by(_OUT_AND_IN**2.4, s.noisy(4)),
    "static through black": lambda s: s.lit_by(_OUT_AND_IN, s.pan(0)),
    "from black": lambda s: s.lit_by(np.clip((_N - 2) / 4, 0, 1)),
    "to black at the end": lambda s: s.lit_by(1 - _N / (LENGTH - 1)),
    "fade and cut": lambda s: s.lit_by(np.clip((10 - _N) / 5, 0, 1))[:13] + s.pan()[:9],
    "sunrise": lambda s: s.lit_by(2 ** np.clip(0.5 * (_N - 8), 0, 4)),
    "swell": lambda s: s.lit_by(2 ** np.sin(_N / 2)),
    "dissolve": lambda s: [
        a + (4 * b - a) * mix
        for a, b, mix in zip(s.pan(), s.pan(), np.clip((_N - 6) / 12, 0, 1), strict=True)
    ],
    "on twos": lambda s: s.timed(_N // 2),
    "on threes": lambda s: s.timed(_N // 3),
    "pulldown": lambda s: s.timed(_N * 4 // 5),
    "held pose": lambda s: s.timed([*range(8), *[7] * 8, *range(8, 16)]),
    "held ends": lambda s: s.timed(np.clip(_N, 4, 18)),
}


def planted(frames, kind, at=11, amount=None, length=1):
    """A copy of the shot with one fault."""
    frames = [frame.copy() for frame in frames]
    for n in range(at, min(at + length, len(frames))):
        if kind in ("nan", "inf", "negative"):
            frames[n][7, 20, 1] = {"nan": np.nan, "inf": np.inf, "negative": -0.05}[kind]
        elif kind == "firefly":
            frames[n][7, 20] = (amount or 200) * frames[n][:16, 12:28].mean(axis=(0, 1))
        elif kind == "pop":
            frames[n] *= 2**amount
        elif kind == "black":
            frames[n][:] = 0
        elif kind == "repeat":
            frames[n] = frames[n - 1]
        else:
            frames[n] = frames[n][:-6, :-8]
    return frames
