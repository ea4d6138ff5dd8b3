"""Changes a stream of samples: its speed, its dynamic range and its level."""

import itertools
from collections.abc import Iterator
from fractions import Fraction

import av
import numpy as np
from av.audio.frame import AudioFrame
from numpy.typing import NDArray

from .audio_track import Samples

CEILING = 0.95  # −0.4 dB leaves room for what a resampler or a codec overshoots.

# Speech, at about −30 dB, gains 9 dB. Above that, 4 dB more come out as 1.
_NIGHT = "threshold=0.03:ratio=4:attack=10:release=400:makeup=2.8:link=maximum"
# Seconds. atempo's sound comes a little early, and more so as it stretches its window.
_TEMPO_EARLY, _HALF_WINDOW = 0.003, 0.02
_ATTACK = 0.005  # seconds over which the limiter closes before a peak
_RELEASE = 20.0  # dB a second at which it opens. Faster would distort the bass.
_BATCH = 20  # times `_ATTACK`, worked on at once
_DAMAGED = 100.0  # 40 dB over full scale


def filtered(
    blocks: Iterator[Samples], rate: int, layout: str, *, speed: float = 1.0, night: bool = False
) -> Iterator[Samples]:
    """At a speed from 0.5 up, with the pitch kept."""
    filters = [("acompressor", _NIGHT)] if night else []
    filters += [("atempo", str(speed))] if speed != 1 else []
    if not filters:
        yield from blocks
        return
    graph, tick, given = av.filter.Graph(), Fraction(1, rate), 0
    graph.link_nodes(
        graph.add_abuffer(sample_rate=rate, format="flt", layout=layout, time_base=tick),
        *itertools.starmap(graph.add, [*filters, ("aformat", "sample_fmts=flt")]),
        graph.add("abuffersink"),
    ).configure()
    if speed != 1:
        early = _TEMPO_EARLY + _HALF_WINDOW * max(1 / speed - 1, 0)
        yield np.zeros((round(early * rate), av.AudioLayout(layout).nb_channels), np.float32)
    for block in blocks:
        frame = AudioFrame.from_ndarray(np.ascontiguousarray(block).reshape(1, -1), "flt", layout)
        frame.rate, frame.time_base, frame.pts = rate, tick, given
        given += len(block)
        graph.push(frame)
        yield from _pulled(graph)
    graph.push(None)
    yield from _pulled(graph)


def _pulled(graph: "av.filter.Graph") -> Iterator[Samples]:
    while True:
        try:
            frame = graph.pull()
        except (BlockingIOError, EOFError):
            return
        assert isinstance(frame, AudioFrame)
        yield np.asarray(frame.to_ndarray(), np.float32).reshape(frame.samples, -1)


def with_envelope(blocks: Iterator[Samples], rate: int) -> Iterator[tuple[Samples, Samples]]:
    """Each block with a smooth column that no sample's size exceeds.

    It is a limiter's look ahead. It serves any gain, so a change of volume needs no new decoding.
    """
    step, level = round(rate * _ATTACK), 0.0
    fall = 10 ** (-_RELEASE * _ATTACK / 20)
    for samples, count in _batches(blocks, step):
        starts = np.arange(0, len(samples), step)
        sizes = np.abs(samples).ravel()
        peaks = np.maximum.reduceat(sizes, starts * samples.shape[1]).tolist()
        knots: list[float] = []  # where each step begins, and the last ends
        for before, after in itertools.pairwise([0.0, *peaks, 0.0]):
            knots.append(max(before, after, knots[-1] * fall if knots else level))
        level = knots[count // step]
        envelope = np.interp(np.arange(count), np.arange(len(knots)) * step, knots)
        yield samples[:count], envelope.astype(np.float32)[:, None]


def _batches(blocks: Iterator[Samples], step: int) -> Iterator[tuple[Samples, int]]:
    """Samples, and how many are the batch's own. A step or more of the next follow them."""
    held: list[Samples] = []
    for block in blocks:
        held.append(block)
        if (total := sum(map(len, held))) > step * _BATCH:
            samples, count = _joined(held), (total // step - 1) * step
            held = [samples[count:]]
            yield samples, count
    if total := sum(map(len, held)):
        yield _joined(held), total


def _joined(blocks: list[Samples]) -> Samples:
    """A damaged float would otherwise hold the limiter shut."""
    samples = np.concatenate(blocks)
    samples[~(np.abs(samples) < _DAMAGED)] = 0
    return samples


def amplified(
    samples: Samples,
    envelope: Samples,
    gain: float | NDArray[np.float32],
    ceiling: float = CEILING,
) -> Samples:
    """By `gain`, or by less where that would pass the ceiling. The channels keep their balance."""
    most = ceiling / np.maximum(envelope, np.float32(1e-6))
    return np.multiply(samples, np.minimum(most, gain), dtype=np.float32)
