"""The manual's page and picture cover every operator."""

import runpy
from pathlib import Path

import numpy as np
from PIL import Image

from hdrplay.model.frame import Float, Frame
from hdrplay.sources.images import radiance
from hdrplay.tonemapping import operators

ROOT = Path(__file__).parents[3]


def test_the_manual_names_each():
    page = (ROOT / "docs" / "internals" / "operators.md").read_text("utf-8")
    assert [name for name in operators.REGISTRY if f"`{name}`" not in page] == []


def test_the_sheet_shows_a_different_picture_for_each(tmp_path):
    ramp = np.exp2(np.linspace(-10, 6, 10 * 40 * 3, dtype=np.float32)).reshape(10, 40, 3)
    (tmp_path / "ramp.hdr").write_bytes(radiance.encode(Frame(Float(ramp))))
    gallery = runpy.run_path(str(ROOT / "tools" / "docs" / "gallery.py"))
    gallery["main"]([str(tmp_path / "ramp.hdr"), "-o", str(tmp_path / "sheet.png")])

    with Image.open(tmp_path / "sheet.png") as sheet:
        columns, gap = gallery["COLUMNS"], gallery["GAP"]
        across, down = gallery["TILE_WIDTH"] + gap, 100 + gallery["CAPTION_HEIGHT"] + gap
        places = [divmod(place, columns) for place in range(len(operators.REGISTRY))]
        corners = [(gap + column * across, gap + row * down) for row, column in places]
        tiles = {sheet.crop((x, y, x + 400, y + 100)).tobytes() for x, y in corners}
    assert len(tiles) == len(operators.REGISTRY)
