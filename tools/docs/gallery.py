"""Draws one frame under every operator, for docs/operators.md.

The README's picture comes from `--before-after --frame 46`.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import hdrplay
from hdrplay.model.frame import Frame
from hdrplay.tonemapping import operators

ROOT = Path(__file__).resolve().parents[2]
COLUMNS = 3
TILE_WIDTH, PAIR_WIDTH = 400, 640
CAPTION_HEIGHT = 28
GAP = 6
BACKGROUND, INK = (24, 24, 24), (230, 230, 230)


def tile(frame: Frame, width: int, **look: object) -> Image.Image:
    """Tone mapped at full size and then scaled, as the window does it."""
    picture = Image.fromarray(np.round(hdrplay.tonemap(frame, **look) * 255).astype(np.uint8))
    height = round(width * picture.height / picture.width / frame.pixel_aspect)
    return picture.resize((width, height), Image.Resampling.LANCZOS)


def every_operator(frame: Frame) -> dict[str, Image.Image]:
    return {each.name: tile(frame, TILE_WIDTH, operator=each.name) for each in operators.cycle()}


def before_and_after(frame: Frame) -> dict[str, Image.Image]:
    return {
        "Before: exposed for the room": tile(frame, PAIR_WIDTH, operator="linear", exposure=-1),
        "After: hdrplay, at its defaults": tile(frame, PAIR_WIDTH),
    }


def contact_sheet(tiles: dict[str, Image.Image]) -> Image.Image:
    width, height = next(iter(tiles.values())).size
    across, down = width + GAP, height + CAPTION_HEIGHT + GAP
    columns, rows = min(len(tiles), COLUMNS), -(-len(tiles) // COLUMNS)
    sheet = Image.new("RGB", (columns * across + GAP, rows * down + GAP), BACKGROUND)
    draw, font = ImageDraw.Draw(sheet), ImageFont.load_default(18)
    for place, (name, picture) in enumerate(tiles.items()):
        left, top = GAP + place % COLUMNS * across, GAP + place // COLUMNS * down
        sheet.paste(picture, (left, top))
        draw.text((left + 2, top + picture.height + 3), name, INK, font)
    return sheet


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", nargs="?", default=ROOT / "media", help="default: the demo")
    parser.add_argument("--frame", type=int, help="the frame's number; default: the middle one")
    parser.add_argument("--before-after", action="store_true", help="only clipped, and the default")
    parser.add_argument("-o", "--out", type=Path, help="default: the manual's own picture")
    options = parser.parse_args(arguments)
    tiles = before_and_after if options.before_after else every_operator
    name = "before-after.jpg" if options.before_after else "operators.jpg"
    out = options.out or ROOT / "docs" / "images" / name
    try:
        with hdrplay.open(options.source) as clip:
            numbers = [clip.number(index) for index in range(len(clip))]
            number = numbers[len(clip) // 2] if options.frame is None else options.frame
            if number not in numbers:
                parser.error(f"--frame must be from {numbers[0]} to {numbers[-1]}")
            sheet = contact_sheet(tiles(clip[numbers.index(number)]))
    except hdrplay.Error as error:
        parser.exit(1, f"{error}\n")
    out.parent.mkdir(parents=True, exist_ok=True)
    sheet.save(out, quality=82, subsampling=0, optimize=True)


if __name__ == "__main__":
    main()
