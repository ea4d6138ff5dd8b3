"""Measures what each costly look takes of the frame rate, at 1080p, off screen, from disk.

python tools/benchmarks/look_benchmark.py STILL.exr HDR10.mp4
"""

import argparse
import statistics
import tempfile
from pathlib import Path
from typing import Any

import footage
import numpy as np

import hdrplay

FRAMES = 72


def write_lut(path: Path) -> Path:
    knots = np.linspace(0, 1, 33)
    rgb = np.stack(np.meshgrid(knots, knots, knots, indexing="ij"), -1).reshape(-1, 3)[:, ::-1]
    np.savetxt(path, rgb**1.2, "%.6f", header="LUT_3D_SIZE 33", comments="")
    return path


def rate(source: Path, backend: str, look: dict[str, Any]) -> float:
    """The time to the first frame is left out, and with it any compiling."""
    return float(hdrplay.play(source, headless=True, untimed=True, backend=backend, **look)["fps"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("still", type=Path)
    parser.add_argument("video", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--keep", type=Path, help="a folder to keep the footage in")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.keep or Path(temporary)
        frames = footage.sequence(options.still, folder / "exr", ".exr", FRAMES, footage.SIZE)
        video = footage.video(options.video, folder / "hdr10.mp4", FRAMES)
        lut, view = {"lut": write_lut(folder / "look.cube")}, {"view": "Un-tone-mapped"}
        sources: dict[Path, dict[str, dict[str, Any]]] = {
            video: {
                "`bt2390`": {"operator": "bt2390"},
                "`cinema`": {},
                "`cinema` and a LUT": lut,
                "LogC4 and a view": {"input_space": "ARRI LogC4", **view},
            },
            frames: {
                "`drago`": {},
                "`natural`": {"operator": "natural"},
                "`drago` and a LUT": lut,
                "A view": view,
                "Beside a second sequence": {"compare": frames},
            },
        }
        print("| Source | Look | cpu, fps | gl, fps |\n|---|---|---|---|")
        for source, looks in sources.items():
            cases = [(name, backend) for name in looks for backend in ("cpu", "gl")]
            rounds = [
                {case: rate(source, case[1], looks[case[0]]) for case in cases}
                for _ in range(options.rounds)
            ]
            for name in looks:
                rates = ([each[name, backend] for each in rounds] for backend in ("cpu", "gl"))
                cells = " | ".join(f"{statistics.median(each):.1f}" for each in rates)
                print(f"| {'HDR10' if source is video else 'ZIP EXR'} | {name} | {cells} |")


if __name__ == "__main__":
    main()
