"""Compares the CPU back end with a plain compiled version of Drago's formula, on one core each.

    python tools/benchmarks/drago_benchmark.py [PICTURE ...] [--rounds 9]

Drago's own shortcuts (a bias for each 3×3 tile, and a Padé logarithm) ran 4 to 4.9 times as fast
as his formula, for an RMS error of 0.14 to 0.75%. Both sides here go from float RGB to 8 bits, and
ours builds its LUT each time. The plain side looks its transfer function up, so that it pays
only for the operator.
"""

import argparse
import contextlib
import statistics
import sys
import time
from collections.abc import Callable, Iterator

import numpy as np

import hdrplay
from hdrplay.base.arrays import Array, Floats
from hdrplay.cli.benchmark import content, summary
from hdrplay.cli.terminal import print_columns
from hdrplay.kernels import jit
from hdrplay.model.frame import Float, Frame
from hdrplay.renderers.cpu import CpuRenderer
from hdrplay.renderers.interface import Depth
from hdrplay.tonemapping import curves, metering
from hdrplay.tonemapping.curves import FramePixels
from hdrplay.tonemapping.look import Look
from hdrplay.tonemapping.scene import Scene

SPEED_UP_TO_BEAT, ERROR_TO_BEAT = 4.9, 0.14
LEVELS = 2**14  # of the plain side's inverse EOTF LUT
F = np.float32


@jit.kernel
def plain_drago(rgb: Floats, terms: Floats, codes: Array, image: Array) -> None:
    scale, top, exponent, normaliser = terms
    for y in range(rgb.shape[0]):
        for x in range(rgb.shape[1]):
            luminance = (
                F(0.2126) * rgb[y, x, 0] + F(0.7152) * rgb[y, x, 1] + F(0.0722) * rgb[y, x, 2]
            )
            gain = F(0)
            if luminance > 0:
                w = scale * luminance
                base = F(2) + F(8) * (w / top) ** exponent
                gain = np.log1p(w) / np.log(base) * normaliser / luminance
            for c in range(3):
                image[y, x, c] = codes[int(min(rgb[y, x, c] * gain, F(1)) * F(LEVELS) + F(0.5))]


def exact_drago(rgb: Floats, terms: Floats, look: Look) -> Floats:
    """Display values in float64, with no LUT."""
    scale, top, exponent, normaliser = terms.tolist()
    luminance = np.maximum(rgb @ np.array([0.2126, 0.7152, 0.0722]), 1e-300)[..., None]
    w = scale * luminance
    display = np.log1p(w) / np.log(2 + 8 * (w / top) ** exponent) * normaliser
    return look.transfer(np.minimum(rgb / luminance * display, 1))


def compare(rgb: Floats, rounds: int) -> tuple[list[float], float, float]:
    """Each round's speed-up, and the RMS error in % of white, as floats and in 8 bits."""
    frame, look = Frame(Float(rgb)), Look().changed({"dither": False, "headroom": 1})
    stats = metering.meter(frame)
    scene = Scene(stats.average, stats.mean, stats.minimum, stats.peak)
    top = stats.peak / stats.average
    terms = np.array([1 / stats.average, top, np.log(0.85) / np.log(0.5), 1 / np.log10(top + 1)], F)
    codes = np.round(255 * look.transfer(np.linspace(0, 1, LEVELS + 1))).astype(np.uint8)

    def plain() -> Array:
        image = np.empty(rgb.shape, np.uint8)
        plain_drago(rgb, terms, codes, image)
        return image

    with contextlib.closing(CpuRenderer(threads=1)) as renderer:

        def ours(depth: Depth = 8) -> Array:
            tone_map = curves.tone_map_for(look, scene, FramePixels(stats), "cpu")
            return renderer.render(frame, tone_map, frame.size, depth)

        exact = exact_drago(rgb, terms, look)
        if abs(plain() - exact * 255).max() > 1:
            sys.exit("the plain version does not follow the formula")
        errors = rms(ours(32) - exact), rms(ours() / 255 - exact)
        return [seconds(plain) / seconds(ours) for _ in range(rounds)], *errors


def seconds(work: Callable[[], object]) -> float:
    """The best of three, since another program may take the core."""
    times = []
    for _ in range(3):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def rms(differences: Floats) -> float:
    return 100 * float(np.sqrt(np.mean(differences**2)))


def pictures(paths: list[str]) -> Iterator[tuple[str, Floats]]:
    if not paths:
        yield "generated", content.scene((1920, 1080))
    for path in paths:
        with hdrplay.open(path) as clip:
            # The formula says nothing of negative or non-finite values.
            yield clip.name, np.maximum(np.nan_to_num(clip[0].rgb(), posinf=0), 0).copy(order="C")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pictures", nargs="*", help="Default: a generated scene at 1920×1080.")
    parser.add_argument("--rounds", type=int, default=9)
    arguments = parser.parse_args()
    rows = [("picture", "size", "speed-up", "spread", "RMS error", "with 8-bit rounding")]
    beaten = True
    for name, rgb in pictures(arguments.pictures):
        ratios, error, rounded = compare(rgb, max(arguments.rounds, 1))
        ratio, size = statistics.median(ratios), f"{rgb.shape[1]}x{rgb.shape[0]}"
        spread = f"{min(ratios):.1f} to {max(ratios):.1f}"
        rows.append((name, size, f"{ratio:.1f}×", spread, f"{error:.5f}%", f"{rounded:.3f}%"))
        beaten &= ratio > SPEED_UP_TO_BEAT and rounded < ERROR_TO_BEAT
    print(f"{summary.processor()}, one core")
    print_columns(rows)
    print(f"{'beats' if beaten else 'does not beat'} {SPEED_UP_TO_BEAT}× and {ERROR_TO_BEAT}%")
    return 0 if beaten else 1


if __name__ == "__main__":
    sys.exit(main())
