import shutil

import pytest
import videos
from server import Server

from hdrplay.sources.network import download


@pytest.fixture(scope="session")
def films(ffmpeg, tmp_path_factory):
    """short.mkv, .mp4 and .ts last 2 s. long.mkv and .mp4 last 200 s, in about 25 MB."""
    folder = tmp_path_factory.mktemp("films")
    (folder / "a.srt").write_text(
        "1\n00:00:00,200 --> 00:00:01,000\nEarly\n\n2\n00:02:30,000 --> 00:02:32,000\nLate\n"
    )
    noisy = "-vf", "noise=alls=40:allf=t", "-c:v", "libx264", "-qp", 8, "-g", 10
    ffmpeg(*videos.pattern(50), *videos.beep(0.5, 2), *noisy, folder / "short.mp4")
    for suffix in ("mkv", "ts"):
        ffmpeg("-i", folder / "short.mp4", "-c", "copy", folder / f"short.{suffix}")
    looped = "-stream_loop", 99, "-i", folder / "short.mp4"
    ffmpeg(*looped, "-i", folder / "a.srt", "-c", "copy", folder / "long.mkv")
    ffmpeg(*looped, "-c", "copy", folder / "long.mp4")
    return folder


@pytest.fixture
def server(films, tmp_path, monkeypatch):
    """It serves copies of the short films, and links to the long ones."""
    monkeypatch.setattr(download, "PAUSES", (0.001, 0.001))
    for film in films.glob("short.*"):
        shutil.copy(film, tmp_path)
    for film in films.glob("long.*"):
        (tmp_path / film.name).symlink_to(film)
    with Server(tmp_path) as running:
        yield running
