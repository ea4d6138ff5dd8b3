"""Subtitles in files of their own: one that the user names, and those beside a movie."""

import contextlib
import os
import re
from dataclasses import replace
from pathlib import Path

from ...base.files import note_read
from ...base.languages import known_language
from ...model.subtitles import SubtitleTrack, TrackInfo

FORMATS = {".srt": "SRT", ".vtt": "WebVTT", ".ass": "ASS", ".ssa": "SSA", ".sup": "PGS"}
_WORD = re.compile(r"\b[a-z]{2}[-_](?:[A-Z]{2}|Han[st])\b|[^\W_]+")  # pt-BR is one.
_FLAGS = (
    "forced",
    "sdh",
    "cc",
    "default",
    "foreign",
    "full",
    "signs",
)  # They may follow a language.


def named(path: Path) -> SubtitleTrack:
    """Its language ends its name, as in film.pl.srt, film_pl.srt, film.en.hi.srt or Polish.srt."""
    ending: list[str] = []
    for word in reversed(_WORD.findall(path.stem)):
        is_title_word = len(word) == 2 and word.istitle()  # as in Dr.No.srt
        is_language = known_language(word) and not is_title_word
        if is_language or word.lower() in _FLAGS or word.isdigit():
            ending.insert(0, word)
        if word.lower() not in (*_FLAGS, "hi") and not word.isdigit():  # Or it is Hindi.
            break
    return _track(path, ending, path.name)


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
    note_read(path)
    with contextlib.suppress(OSError), path.open("rb") as file:  # Loading it will say why not.
        if file.read(2) == SUP_MAGIC:
            return SupFile(replace(info, format="PGS file"))
    return TextFile(info)
