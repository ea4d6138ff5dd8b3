"""`hdrplay info SOURCE ...`"""

import argparse
import contextlib
import math
from pathlib import Path

from ... import sources
from ...base import notices
from ...base.notation import format_runs
from ...base.text import escaped
from ...colour import eotfs
from ...model.clip import Clip
from ...model.matching import own_number
from ...model.shots import shots_within
from ...model.stats import Stats
from ...pipeline.prefetch.history import RollingHistory
from ...pipeline.prefetch.loading import LoadJob
from ...pipeline.settled import settled_scenes
from ...pipeline.track import Track
from ...settings.playing import PlayOptions
from ...sources.discovery.lists import is_list
from ...sources.discovery.search import find_one
from ...tonemapping import adaptation, describing
from ...tonemapping.look import Look
from ...tonemapping.operators.key import KEY
from ...tonemapping.scene import Scene
from .. import flags, options, plot, terminal
from ..inputs import input_files
from ..parser import Parser

_PER_FRAME = ("frame", "log_average", "minimum", "peak", "adapted", "window", "key")
_LONGEST_VALUE = 200  # characters
_RANGE_FRAMES = 5  # spread over the clip, for the summary's dynamic range


def add_arguments(parser: Parser) -> None:
    flags.add_sources(parser)
    parser.add_switch("--json", "Print JSON.")
    parser.add_switch("--per-frame", "Add each frame's luminance and adaptation.")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="Chart them over time.")
    flags.add_named(parser, "audio", "overwrite")
    flags.add_settings(parser, "look", "colour management")


def run(arguments: argparse.Namespace) -> None:
    look = options.look(arguments, options.read_settings_file())
    names = arguments.sources
    is_many = len(names) > 1 or is_list(names[0].partition("?")[0])
    if arguments.cut:
        found = sources.find(names, whole_sequence=False, cut=True)
    elif is_many and not (arguments.json or arguments.plot):
        found = sources.find(names, whole_sequence=False)
    else:
        otherwise = "leave out --json and --plot to describe each, or " if is_many else ""
        found = [find_one(names, whole_sequence=False, otherwise=otherwise)]
    for place, source in enumerate(found):
        if place:
            print()
        title = str(source.folder / source.name) if len(found) > 1 else None
        _describe(source, title, look, arguments)


def _describe(
    source: sources.Source, title: str | None, look: Look, arguments: argparse.Namespace
) -> None:
    asked = options.read(PlayOptions(), arguments, look)
    with source.open(asked.input_options) as clip:
        indices = clip.span(asked.selection)
        if arguments.plot:
            input_files(arguments, look).refuse([arguments.plot])
            plot.check(arguments.plot, overwrite=arguments.overwrite)
        track = Track.of(clip, look)
        rows = _rows(track, indices) if arguments.per_frame or arguments.plot else []
        if arguments.plot:
            figure = plot.draw(clip.name, _method(track.look), rows)
            plot.save(figure, arguments.plot, overwrite=arguments.overwrite)
        per_frame = [{name: getattr(row, name) for name in _PER_FRAME} for row in rows]
        if arguments.json:
            extra = {"per_frame": per_frame} if arguments.per_frame else {}
            has_audio = {"audio": True} if asked.sound.file else {}
            terminal.print_json(_facts(clip, indices) | has_audio | extra)
            return
        print(escaped(title or clip.name))
        terminal.print_columns(_summary(clip, indices, rows), indent="  ")
        if shots := _shots(clip, indices):
            print("shots")
            terminal.print_columns([*map(_shot_line, shots)], indent="  ")
        if metadata := clip.info.metadata:
            print("metadata of the first frame" if len(clip) > 1 else "metadata")
            lines = [(name, _brief(value)) for name, value in metadata.items()]
            terminal.print_columns(lines, indent="  ")
        if arguments.per_frame:
            print()
            terminal.print_columns([_PER_FRAME, *([*map(_number, r.values())] for r in per_frame)])


def _facts(clip: Clip, indices: range) -> dict[str, object]:
    info = clip.info
    return {
        "width": info.size[0],
        "height": info.size[1],
        "pixel_aspect": info.pixel_aspect,
        "frames": len(indices),
        "first": clip.number(indices[0]),
        "last": clip.number(indices[-1]),
        "fps": info.fps,
        "format": info.format,
        "transfer": "sdr" if info.eotf in eotfs.SDR else info.eotf,
        "layers": list(info.layers),
        "missing": _missing_numbers(clip, indices),
        "audio": bool(info.audio_tracks),
        "channels": list(filter(None, (*info.channels, info.alpha))),
        "data_range": info.data_range and list(info.data_range),
        "metadata": dict(info.metadata),
        "interlaced": info.interlaced,
        "code_range": info.code_range,
    } | ({"shots": _shots(clip, indices)} if clip.shots() else {})


def _shots(clip: Clip, indices: range) -> list[dict[str, object]]:
    """Each with its numbers in the cut, and in its own source."""
    found: list[dict[str, object]] = []
    for own, name in shots_within(clip.shots(), indices):
        first, last = indices[own[0]], indices[own[-1]]
        ends = {"first": clip.number(first), "last": clip.number(last)}
        ends |= {"source_first": own_number(clip, first), "source_last": own_number(clip, last)}
        found.append({"name": name, "source": clip.origin(first)[0].name, **ends})
    return found


def _shot_line(shot: dict[str, object]) -> tuple[str, ...]:
    columns = "{first} to {last}", "{name}", "{source}", "{source_first} to {source_last}"
    return tuple(each.format_map(shot) for each in columns)


def _summary(clip: Clip, indices: range, rows: list[plot.FrameRow]) -> list[tuple[str, str]]:
    info, first, last = clip.info, clip.number(indices[0]), clip.number(indices[-1])
    aspect = f", pixel aspect {info.pixel_aspect:.4g}" if info.pixel_aspect != 1 else ""
    fields = ", interlaced" if info.interlaced else ""
    codes = f", {info.code_range} range" if info.code_range else ""
    seconds = clip.time(indices.stop) - clip.time(indices.start)
    timing = f", {first} to {last}, {seconds:.2f} s at {info.fps:.5g} fps"
    layers = (f"{name} (shown)" if name == info.layer else name for name in info.layers)
    subtitles = enumerate(clip.subtitle_tracks(), 1)
    lines = {
        "format": f"{info.format} ({info.encoding})",
        "size": f"{info.size[0]}×{info.size[1]}{aspect}{fields}",
        "frames": f"{len(indices):,}{timing if len(clip) > 1 else ''}",
        "missing": format_runs(_missing_numbers(clip, indices)),
        "colour": f"{info.eotf}, {info.primaries} primaries{codes}, 1.0 is {info.nits:.4g} cd/m²",
        "range": "" if info.data else _dynamic_range(clip, indices, rows),
        "data": "from {:g} to {:g}".format(*info.data_range) if info.data_range else "",
        "channels": ", ".join(filter(None, (*info.channels, info.alpha))),
        "layers": ", ".join(layers) if len(info.layers) > 1 else "",
        "sound": "; ".join(f"{at}: {label}" for at, label in enumerate(info.audio_tracks, 1)),
        "subtitles": "; ".join(f"{number}: {each.info.label}" for number, each in subtitles),
        "chapters": "" if clip.shots() else str(len(clip.chapters()) or ""),
    }
    return [(label, text) for label, text in lines.items() if text]


def _dynamic_range(clip: Clip, indices: range, rows: list[plot.FrameRow]) -> str:
    extremes = [(row.minimum, row.peak) for row in rows if row.minimum and row.peak]
    chosen = indices if rows else indices[:: math.ceil(len(indices) / _RANGE_FRAMES)]
    for index in () if rows else chosen:
        record, _ = LoadJob(clip, index, "program").run()
        if record.problem:
            notices.warn(record.problem)
        elif record.stats and record.stats.lit:
            extremes.append((record.stats.minimum, record.stats.peak))
    sampled = f", in {len(chosen)} frames spread over it" if len(chosen) < len(indices) else ""
    if not extremes:
        return f"no light{sampled}"
    low, high = min(low for low, _ in extremes), max(high for _, high in extremes)
    return f"{math.log2(high / low):.1f} stops, luminance {low:.3g} to {high:.4g}{sampled}"


def _rows(track: Track, indices: range) -> list[plot.FrameRow]:
    clip, look, rows = track.clip, track.look, []
    with (
        contextlib.closing(settled_scenes(track, indices)) as scenes,
        terminal.progress_bar("metering", len(indices)) as progress,
    ):
        for index, (record, scene, is_cut) in zip(indices, scenes, strict=True):
            progress()
            number, stats = clip.number(index), record.stats
            if record.problem:
                notices.warn(record.problem)
            if not (stats and stats.lit):
                rows.append(plot.FrameRow(number))
                continue
            key = _key(look, scene)
            own_key = key and _key(look, _unadapted(track, stats))
            levels = stats.average, stats.minimum, stats.peak, scene.average
            rows.append(plot.FrameRow(number, *levels, len(scene.frames), key, own_key, is_cut))
    return rows


def _key(look: Look, scene: Scene) -> float | None:
    operator = look.operator
    values = operator.keywords(look.operator_values)
    key = values.get(KEY.name) if look.uses_operator else None
    if isinstance(key, str):
        return operator.automatic(scene, **values).get(KEY.name) if operator.automatic else None
    return key


def _unadapted(track: Track, stats: Stats) -> Scene:
    """The scene of one frame by itself, under the look's metering."""
    history = RollingHistory(track.clip.fps, track.clip.info.nits)
    width, height = track.clip.info.display_size
    history.aspect = width / height
    history.add(stats, keep=1)
    return adaptation.adapt(history, 0, {**track.look.adaptation, adaptation.ADAPT.name: "none"})


def _method(look: Look) -> str:
    """The operator and the adaptation, even at their defaults, and the key if there is one."""
    if not look.uses_operator:
        return describing.look_summary(look)
    facts = [
        f"operator {describing.operator_name(look.operator)}",
        f"adaptation {look[adaptation.ADAPT]}",
    ]
    if KEY in look.operator.parameters:
        facts.append(f"key {KEY.show(look[KEY])}")
    return describing.SEPARATOR.join(facts)


def _brief(value: str) -> str:
    return value if len(value) <= _LONGEST_VALUE else f"{value[:_LONGEST_VALUE]}… (see --json)"


def _missing_numbers(clip: Clip, indices: range) -> list[int]:
    return [clip.number(index) for index in clip.missing() if index in indices]


def _number(value: float | None) -> str:
    return "-" if value is None else str(value) if isinstance(value, int) else f"{value:.5g}"
