"""Seeded damage to a packed movie gives its own pixels or an Error."""

import contextlib
import json
import re
import zipfile
import zlib
from pathlib import Path

import numpy as np
from damage import damaged

from hdrplay.base.errors import Error
from hdrplay.model.input_options import InputOptions
from hdrplay.sources.hdrm import layout
from hdrplay.sources.hdrm.clip import MovieClip

MOVIE = Path(__file__).parents[2] / "stored" / "version-1.hdrm"


def member(name):
    with zipfile.ZipFile(MOVIE) as archive:
        return archive.read(name)


def test_the_archive(tmp_path):
    with MovieClip(MOVIE, InputOptions()) as clip:
        frames = [clip.read(index).rgb() for index in range(len(clip))]
    whole, path, read = MOVIE.read_bytes(), tmp_path / "a.hdrm", 0
    from_the_end = (each[::-1] for each in damaged(whole[::-1], 150))  # where the directory is
    for data in (*damaged(whole, 150), *from_the_end):
        path.write_bytes(data)
        with contextlib.suppress(Error), MovieClip(path, InputOptions()) as clip:
            for index in range(len(clip)):
                clip.stored_stats(index)
                rgb = clip.read(index).rgb()
                assert any(np.array_equal(rgb, each) for each in frames)
                read += 1
    assert read


def test_the_parts_behind_their_checksums():
    index = member(layout.INDEX_NAME)
    for data in damaged(index, 300):
        with contextlib.suppress(ValueError, Error):
            layout.MovieIndex.parse(data).stored()
    frame = member(layout.frame_name(json.loads(index)["numbers"][0]))
    for data in damaged(re.search(rb"(?s)# hdrm .*(?=# hdrm checksum)", frame)[0], 300):
        with contextlib.suppress(ValueError, Error):
            label = layout.Label.parse(data + b"# hdrm checksum=%08x\n" % zlib.crc32(data))
            layout.MovieIndex.rebuilt([label])
    records, header = member(layout.STATS_NAME), layout.RECORD_HEADER
    for data in damaged(records[header.size :][: header.unpack_from(records)[0]], 300):
        with contextlib.suppress(ValueError):
            layout.parse_stats_record(header.pack(len(data), zlib.crc32(data)) + data, 0)
