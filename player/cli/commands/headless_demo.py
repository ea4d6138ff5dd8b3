"""The demo on a machine with no display: it plays off screen and leaves a contact sheet."""

import contextlib
import tempfile
from pathlib import Path

import numpy as np

from ...base import files, notices
from ...base.arrays import Array
from ...pipeline.pictures import pictures
from ...playback import headless
from ...playback.session.session import Session
from ...renderers.choose import open_renderer
from ...renderers.interface import Renderer
from ...writers import images

_COLUMNS, _ROWS, _TILE_WIDTH = 4, 3, 400


def play_without_display(session: Session) -> None:
    notices.inform("there is no display, so the demo plays once off screen")
    session.restart_off_screen()
    headless.play(session)
    with contextlib.closing(open_renderer()) as renderer:
        sheet = _contact_sheet(session, renderer)
    path = Path(tempfile.mkdtemp(prefix="hdrplay-")) / "demo.png"
    files.write_bytes(path, images.encode(sheet, path.suffix))
    print(headless.summary(session))
    print(f"contact sheet: {path}")


def _contact_sheet(session: Session, renderer: Renderer) -> Array:
    player = session.player
    width, height = player.clip.info.display_size
    tile = _TILE_WIDTH, round(_TILE_WIDTH * height / width)
    chosen = np.linspace(player.transport.first, player.transport.last, _COLUMNS * _ROWS)
    tiles = [
        picture
        for index in chosen.round().astype(int).tolist()
        for picture in pictures(
            player.tracks, range(index, index + 1), player.options, renderer, tile
        )
    ]
    return np.vstack([np.hstack(tiles[row * _COLUMNS :][:_COLUMNS]) for row in range(_ROWS)])
