"""Renders the demo movie into media/: python tools/demo/render.py

A ray tracer in GLSL (glsl/) draws the scene, lit by baked bounce light (probes.py), along the
camera's path (story.py). It needs OpenGL 3.3, and a software driver will do.
"""

import argparse
from pathlib import Path

import film
import probes
import story
from encode import write_frame
from gpu import Shader, create_context

MEDIA = Path(__file__).resolve().parents[2] / "media"


def parse_arguments() -> argparse.Namespace:
    """Read the command line. The defaults give the movie that ships."""
    parser = argparse.ArgumentParser(description="Render the demo movie.")
    parser.add_argument("frames", nargs="*", type=int, help="frame numbers (default: all)")
    parser.add_argument("--output", type=Path, default=MEDIA, help="folder for the frames")
    parser.add_argument("--width", type=int, default=640, help="pixels; the shape is 16:9")
    parser.add_argument("--samples", type=int, default=16, help="rays for each pixel")
    parser.add_argument("--probe-spacing", type=float, default=0.2, help="metres")
    parser.add_argument("--probe-rays", type=int, default=512, help="rays for each probe")
    return parser.parse_args()


def main() -> None:
    """Bake the light, then render and write each frame."""
    arguments = parse_arguments()
    size = (arguments.width, arguments.width * 9 // 16)
    arguments.output.mkdir(parents=True, exist_ok=True)

    context = create_context()
    light = probes.bake(context, arguments.probe_spacing, arguments.probe_rays)
    view = Shader(context, "view.frag")
    for frame in arguments.frames or range(1, story.FRAME_COUNT + 1):
        path = arguments.output / f"demo.{frame:04d}.exr"
        write_frame(
            path, film.expose(view, light, frame, size, arguments.samples), story.FRAME_RATE
        )
        print(path, flush=True)


if __name__ == "__main__":
    main()
