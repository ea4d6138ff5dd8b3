"""Measures the table and sampled paths: their speed beside Drago's shader, and their error.

    python tools/benchmarks/sampling_benchmark.py [PICTURE ...] [--backend gl|cpu]
        [--rounds 5] [--seconds 1]

Frame rates come from playing a generated 1080p clip from memory, with metering and adaptation on.
The sides alternate. Errors are measured on the pictures, or else on a frame of the demo.
"""

import argparse
import contextlib
import statistics
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hdrplay import sources
from hdrplay.base.arrays import Floats
from hdrplay.cli.benchmark import content, summary
from hdrplay.cli.benchmark.cases import slow_curve
from hdrplay.cli.benchmark.playing import play
from hdrplay.cli.terminal import print_columns
from hdrplay.model.frame import Frame
from hdrplay.model.input_options import InputOptions
from hdrplay.model.stats import DARKEST_LIT
from hdrplay.pipeline.preparing import PreparedFrame
from hdrplay.renderers.choose import open_renderer
from hdrplay.renderers.composition import Composition
from hdrplay.renderers.interface import Renderer
from hdrplay.tonemapping import curves, metering, sampling
from hdrplay.tonemapping.look import SAMPLING, Look
from hdrplay.tonemapping.scene import Scene

FULL_HD, SMALL = (1920, 1080), (640, 480)
SAMPLE_COUNTS = (300, 1000, 2000, 3000)
LOOKS = {
    "drago": Look(),
    "pattanaik, table": Look().changed({"operator": "pattanaik"}),
    "pattanaik, sampled": Look().changed({"operator": "pattanaik", "path": "sampled"}),
    "0.5 µs a sample, sampled": Look().changed({"operator": slow_curve}),
}


def print_speeds(renderer: Renderer, rounds: int, seconds: float) -> None:
    with content.generated(FULL_HD) as (clip, *_):
        runs = [
            {name: play(clip, look, renderer, FULL_HD, seconds) for name, look in LOOKS.items()}
            for _ in range(rounds)
        ]
    rows = [("1920x1080", "fps", "against drago", "against every pixel")]
    for name, look in LOOKS.items():
        rates = [run[name].fps for run in runs]
        ratios = [run[name].fps / run["drago"].fps for run in runs]
        slow = seconds_on_every_pixel(renderer, look, runs[0][name].prepared)
        rows.append(
            (name, spread(rates, 1), spread(ratios, 2), spread([r * slow for r in rates], 1))
        )
    print_columns(rows)

    with content.generated(SMALL) as (clip, *_):
        look = Look().changed({"operator": "biswas"})
        rates = [play(clip, look, renderer, SMALL, seconds).fps for _ in range(rounds)]
    print(f"\nbiswas at 640x480: {spread(rates, 1)} fps")


def on_every_pixel(look: Look) -> Look:
    return look.with_operator(replace(look.operator, local=True))


def seconds_on_every_pixel(renderer: Renderer, look: Look, prepared: PreparedFrame) -> float:
    """To run the operator's NumPy function on a whole frame, and draw that. The best of three."""
    frame, times = prepared.frame, []
    for _ in range(3):
        start = time.perf_counter()
        luminance = np.maximum(metering.luminance(frame), DARKEST_LIT)
        pixels = curves.FramePixels(luminance=luminance.view)
        tone_map = curves.tone_map_for(on_every_pixel(look), prepared.scene, pixels, "cpu")
        renderer.draw(Composition.of(frame, tone_map, frame.size))
        times.append(time.perf_counter() - start)
    return min(times)


def print_errors(renderer: Renderer, name: str, frame: Frame) -> None:
    """One frame's samples alone, against the operator run on every pixel."""
    stats = metering.meter(frame)
    scene = Scene(stats.average, stats.mean, stats.minimum, stats.peak, frame.nits, (stats,), (1,))
    luminance = metering.luminance(frame)
    lit = luminance >= DARKEST_LIT

    def draw(look: Look, given: Floats) -> Floats:
        pixels = curves.FramePixels(stats, pool=given.view, luminance=given.view)
        tone_map = curves.tone_map_for(look, scene, pixels, renderer.backend)
        return 255 * renderer.render(frame, tone_map, frame.size, 32)[lit]

    rows = [(f"{name}: RMS error in codes", *(f"{count} samples" for count in SAMPLE_COUNTS))]
    operators = {"drago": "drago", "pattanaik": "pattanaik", "a user's function": slow_curve}
    for label, operator in operators.items():
        look = Look().changed({"operator": operator, "path": "sampled"})
        # Unlit pixels take the average, which leaves a function's own statistics alone.
        truth = draw(on_every_pixel(look), np.where(lit, luminance, stats.average))
        for sampler in SAMPLING.words:
            errors = []
            for count in SAMPLE_COUNTS:
                sampled = look.changed({"sampling": sampler, "samples": count})
                pool = renderer.sample(frame, sampling.regions(sampled, frame.size))()
                errors.append(np.sqrt(np.mean((draw(sampled, pool) - truth) ** 2)))
            rows.append((f"{label}, {sampler}", *(f"{error:.3f}" for error in errors)))
    print()
    print_columns(rows)


def spread(values: Sequence[float], places: int) -> str:
    middle, low, high = (f"{pick(values):.{places}f}" for pick in (statistics.median, min, max))
    return f"{middle} ({low} to {high})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pictures", nargs="*")
    parser.add_argument("--backend", choices=("gl", "cpu"), default="gl")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=1, help="for each side, in each round")
    arguments = parser.parse_args()
    with contextlib.closing(open_renderer(arguments.backend)) as renderer:
        print(f"{summary.processor()}; {renderer.backend}: {renderer.device}\n")
        print_speeds(renderer, max(arguments.rounds, 1), arguments.seconds)
        named = [sources.find([path], whole_sequence=False)[0] for path in arguments.pictures]
        for source in named or [sources.demo()]:
            with source.open(InputOptions()) as clip:
                print_errors(renderer, clip.name, clip[len(clip) // 2])


if __name__ == "__main__":
    main()
