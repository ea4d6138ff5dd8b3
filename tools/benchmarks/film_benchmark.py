"""Opens an hour's film near its end, seeks and plays, beside mpv. Needs Linux, Xvfb and xdotool.

    python tools/benchmarks/film_benchmark.py CLIP [--backend gl|cpu] [--rounds 3] [--seconds 30]

The film is CLIP over and over, as MKV, MP4, M2TS and TS. CLIP should be a few seconds of moving
picture. Bytes are all that the process reads, less what it reads to open CLIP itself. Those for
opening include the samples that a transport stream's clock is then checked by.
"""

import argparse
import contextlib
import math
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import footage
from window_benchmark import HEIGHT, PATIENCE, WIDTH, Rig, open_rig, processor_seconds

import hdrplay

FILM_SECONDS = 3600
START, SEEK = "52:00.2", "21:01.3"
PAUSE = 5  # seconds


def command(player: str, film: Path, start: str, backend: str) -> list[str]:
    size = f"{WIDTH}x{HEIGHT}"
    if player == "hdrplay":
        flags = "--paused", "--mute", f"--size={size}", f"--backend={backend}"
        return [sys.executable, "-m", "hdrplay", str(film), f"--start={start}", *flags]
    flags = "--no-config", "--really-quiet", "--no-audio", "--pause", "--input-conf=keys.conf"
    screen = "--vo=gpu", "--gpu-sw=yes", "--gpu-context=x11egl", f"--geometry={size}"
    return ["mpv", str(film), f"--start={start}", *flags, *screen]


def wait_for_change(rig: Rig, before: bytes) -> float:
    started = time.perf_counter()
    while rig.glimpse() == before:
        if time.perf_counter() - started > PATIENCE:
            sys.exit("no picture came")
        time.sleep(0.002)
    return time.perf_counter() - started


@contextlib.contextmanager
def running(rig: Rig, words: list[str]) -> Iterator[tuple[int, float]]:
    """Its process id, and the seconds to its first picture."""
    private = {f"HDRPLAY_{kind}_DIR": str(rig.folder / kind) for kind in ("CONFIG", "CACHE")}
    environment = os.environ | private | {"DISPLAY": rig.display, "XDG_SESSION_TYPE": "x11"}
    (rig.folder / "keys.conf").write_text(f"Enter seek {SEEK} absolute+exact\n")
    blank = rig.settled_glimpse()
    with subprocess.Popen(words, cwd=rig.folder, env=environment, stdin=subprocess.DEVNULL) as run:
        try:
            seconds = wait_for_change(rig, blank)
            rig.send(f"mousemove {WIDTH // 3} {HEIGHT // 3}")
            rig.settled_glimpse()
            yield run.pid, seconds
        finally:
            run.terminate()


def counted(pid: int, file: str, name: str) -> int:
    lines = Path(f"/proc/{pid}/{file}").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(name))


def measure(player: str, clip: Path, film: Path, backend: str, seconds: float) -> dict[str, float]:
    found = {}
    with open_rig() as rig:
        with running(rig, command(player, clip, "0", backend)) as (pid, _):
            own = counted(pid, "io", "rchar") - clip.stat().st_size
        with running(rig, command(player, film, START, backend)) as (pid, found["open, s"]):
            time.sleep(2 * PAUSE)
            before = processor_seconds(pid)
            time.sleep(PAUSE)
            found["paused, % of a core"] = 100 * (processor_seconds(pid) - before) / PAUSE
            found["open, MB read"] = (counted(pid, "io", "rchar") - own) / 1e6
        # From the beginning, since hdrplay cannot seek to before --start.
        with running(rig, command(player, film, "0", backend)) as (pid, _):
            time.sleep(2 * PAUSE)
            if player == "hdrplay":
                rig.send("key colon")
                time.sleep(1)
                rig.send(f"type --delay 100 {SEEK}")
                time.sleep(2)
            picture, before = rig.settled_glimpse(), counted(pid, "io", "rchar")
            rig.send("key Return")
            found["seek, s"] = wait_for_change(rig, picture)
            rig.settled_glimpse()
            found["seek, MB read"] = (counted(pid, "io", "rchar") - before) / 1e6
            rig.send("key space")
            time.sleep(seconds)
            found["playing, peak MB"] = counted(pid, "status", "VmHWM") * 1024 / 1e6
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("clip", type=Path)
    parser.add_argument("--backend", default="auto")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=30, help="of play")
    parser.add_argument("--containers", nargs="+", default=["mkv", "mp4", "m2ts", "ts"])
    arguments = parser.parse_args()
    if lacking := [name for name in ("Xvfb", "xdotool", "mpv") if not shutil.which(name)]:
        sys.exit(f"install {' and '.join(lacking)} first")
    clip, players = arguments.clip.absolute(), ("hdrplay", "mpv")
    with hdrplay.open(clip) as opened:
        count = math.ceil(FILM_SECONDS * opened.fps)
    for suffix in arguments.containers:
        with tempfile.TemporaryDirectory() as folder:
            film = footage.video(clip, Path(folder) / f"film.{suffix}", count)
            given = clip, film, arguments.backend, arguments.seconds
            rounds = [{p: measure(p, *given) for p in players} for _ in range(arguments.rounds)]
            title = f"{suffix}, {film.stat().st_size / 1e6:.0f} MB"
        print(f"{title:<22}{players[0]:>10}{players[1]:>10}")
        for name in rounds[0]["mpv"]:
            medians = (statistics.median(each[p][name] for each in rounds) for p in players)
            print(f"{name:<22}" + "".join(f"{value:>10.2f}" for value in medians))


if __name__ == "__main__":
    main()
