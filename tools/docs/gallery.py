"""Draws one frame under every operator, for docs/internals/operators.md."""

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
TILE_WIDTH = 400
CAPTION_HEIGHT = 28
GAP = 6
BACKGROUND, INK = (24, 24, 24), (230, 230, 230)


def tile(frame: Frame, operator: str) -> Image.Image:
    """Tone mapped at full size and then scaled, as the window does it."""
    shown = hdrplay.tonemap(frame, operator=operator)
    picture = Image.fromarray(np.round(shown * 255).astype(np.uint8))
    height = round(TILE_WIDTH * picture.height / picture.width / frame.pixel_aspect)
    return picture.resize((TILE_WIDTH, height), Image.Resampling.LANCZOS)


def every_operator(frame: Frame) -> dict[str, Image.Image]:
    return {each.name: tile(frame, each.name) for each in operators.cycle()}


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
    parser.add_argument("-o", "--out", type=Path, help="default: the manual's own picture")
    options = parser.parse_args(arguments)
    out = options.out or ROOT / "docs" / "images" / "operators.jpg"
    try:
        with hdrplay.open(options.source) as clip:
            numbers = [clip.number(index) for index in range(len(clip))]
            number = numbers[len(clip) // 2] if options.frame is None else options.frame
            if number not in numbers:
                parser.error(f"--frame must be from {numbers[0]} to {numbers[-1]}")
            sheet = contact_sheet(every_operator(clip[numbers.index(number)]))
    except hdrplay.Error as error:
        parser.exit(1, f"{error}\n")
    out.parent.mkdir(parents=True, exist_ok=True)
    sheet.save(out, quality=82, subsampling=0, optimize=True)


if __name__ == "__main__":
    main()
