"""Subtitles in files of their own: one that the user names, and those beside a movie."""

import contextlib
import os
from pathlib import Path

from ...base.languages import known_language
from ...model.subtitles import SubtitleTrack, TrackInfo

FORMATS = {".srt": "SRT", ".vtt": "WebVTT", ".ass": "ASS", ".ssa": "SSA", ".sup": "PGS"}


def named(path: Path) -> SubtitleTrack:
    return _track(path, path.stem.split(".")[1:], path.name)


def beside(movie: Path) -> list[SubtitleTrack]:
    """For film.mkv: film.srt first, then such as film.fr.srt and film.en.forced.ass."""
    try:
        names = sorted(os.listdir(movie.parent))  # noqa: PTH208 - There may be very many.
    except OSError:
        return []
    prefix = f"{movie.stem}.".lower()
    paths = [movie.parent / name for name in names if name.lower().startswith(prefix)]
    # film.2.srt belongs to film.2.mkv, if there is one.
    others = [each.stem for each in paths if each.suffix.lower() == movie.suffix.lower()]
    taken = tuple(f"{stem}." for stem in others if len(stem) > len(movie.stem))
    tracks = []
    for path in sorted(paths, key=lambda each: each.name.count(".")):
        if path.suffix.lower() in FORMATS and not path.name.startswith(taken) and path.is_file():
            words = path.stem[len(prefix) :].split(".")
            rest = [word for word in words if word.lower() != "forced" and not known_language(word)]
            is_told_apart = any(rest) or any(map(known_language, words))
            tracks.append(_track(path, words, " ".join(rest) if is_told_apart else path.name))
    return tracks


def _track(path: Path, words: list[str], title: str) -> SubtitleTrack:
    from .pgs import SUP_MAGIC, SupFile  # A movie with no subtitles need not wait for these.
    from .text_file import TextFile

    info = TrackInfo(
        path,
        f"{FORMATS.get(path.suffix.lower(), 'subtitle')} file",
        next(filter(known_language, words), None),
        title,
        is_forced="forced" in map(str.lower, words),
        is_external=True,
    )
    with contextlib.suppress(OSError), path.open("rb") as file:  # Loading it will say why not.
        if file.read(2) == SUP_MAGIC:
            return SupFile(info)
    return TextFile(info)
