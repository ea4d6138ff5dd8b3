"""Feeds the readers damaged files. Run by test_fuzz.py, in a process of its own."""

import contextlib
import io
import sys
from pathlib import Path

import heif_files
import imagecodecs
import numba
import numpy as np
import OpenEXR
import photos
import stills
import tifffile
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from PIL import Image

from hdrplay.base.errors import Error
from hdrplay.model.input_options import InputOptions
from hdrplay.sources import images, limits


def whole_files(scratch):
    """Good files to damage, by format."""
    pixels, values = stills.rgbe_pixels(4, 40, seed=3), stills.ramp(20, 9)
    header = b"#?RADIANCE\nEXPOSURE=2\nPRIMARIES=.7 .3 .2 .8 .1 .05 .3 .3\nPIXASPECT=2\n"
    codes = values.astype("u1")
    tiffs = [io.BytesIO(), io.BytesIO()]
    tifffile.imwrite(tiffs[0], values, photometric="rgb", compression="lzw")
    tifffile.imwrite(tiffs[1], codes, photometric="rgb", tile=(16, 16))
    jpeg = io.BytesIO()
    Image.fromarray(codes).save(jpeg, "jpeg", exif=photos.exif_bytes(0xFFFF, "R03"))
    exrs = [
        stills.write_exr(scratch, stills.named(values), compression=compression).read_bytes()
        for compression in (OpenEXR.ZIP_COMPRESSION, OpenEXR.PIZ_COMPRESSION)
    ]
    parts = [OpenEXR.Part(stills.tiles(8, 8), stills.named(values), name) for name in "ab"]
    OpenEXR.File(parts).write(str(scratch))
    multipart = scratch.read_bytes()
    samples = {name: np.full((4, 9, 3), 0.5, "e") for name in "RGBAZ"}
    deep = [
        stills.write_deep(scratch, samples, np.full((4, 9), 3), compression=each).read_bytes()
        for each in (OpenEXR.RLE_COMPRESSION, OpenEXR.NO_COMPRESSION)
    ]
    rgba = np.dstack([codes, codes[..., 0]])
    exif = photos.exif_bytes(0xFFFF, "R03", 2.2)
    tiffs.append(io.BytesIO())
    with tifffile.TiffWriter(tiffs[-1]) as tiff:
        tiff.write(codes[:4, :4], subfiletype=1, subifds=1, metadata=None)
        tiff.write(codes, photometric="ycbcr", subsampling=(1, 1), metadata=None)
    subsampled = tiffs[-1].getvalue().replace(b"\3\0\2\0\0\0\1\0\1", b"\3\0\2\0\0\0\2\0\2")
    gamma = stills.png_chunk(b"gAMA", b"\0\1\0\0") + stills.png_chunk(b"cHRM", b"\0\0\x80\0" * 8)
    return {
        "radiance": [
            stills.radiance_bytes(pixels, lines, size_line, [row])
            for row in (stills.new_row, stills.old_row, stills.flat_row)
            for lines, size_line in [(header, stills.SIZE_LINES[0]), (b"", stills.SIZE_LINES[5])]
        ],
        "pfm": [stills.pfm_bytes(values[:2, :2]), stills.pfm_bytes(values[:2, :2, 0], ">")],
        "exr": [*exrs, multipart, *deep],
        "tiff": [
            *(file.getvalue() for file in tiffs),
            subsampled,
            photos.pillow_bytes(codes[:2, :2], "tiff", exif=exif),
        ],
        "png": [
            stills.png_bytes(codes, photos.iccp(photos.profile(2.2))),
            stills.png_bytes(codes.astype("u2")),
            stills.png_bytes(codes[:1, :1], gamma),
        ],
        "jpeg": [jpeg.getvalue(), photos.with_gain_map(codes, codes, photos.iso_segment(0, 2))],
        "heif": [
            *(imagecodecs.avif_encode(each, speed=10) for each in (codes, rgba)),
            photos.mini_avif(rgba[:2, :2], exif=exif),
            heif_files.with_tone_map(codes, codes[..., 0]),
        ],
        "jxl": [imagecodecs.jpegxl_encode(codes, usecontainer=boxed) for boxed in (False, True)],
        "jxr": [imagecodecs.jpegxr_encode(values.astype("e"))],
        "dpx": [photos.dpx_bytes(values.astype("u4")), photos.packed_dpx_bytes(codes, 10)],
        "cineon": [photos.cineon_bytes(codes)],
        "webp": [photos.pillow_bytes(rgba, "webp", exif=exif), imagecodecs.webp_encode(codes)],
    }


def fuzz(files, scratch, examples):
    """How many of the damaged files still gave an image, and how many an Error."""
    outcomes = []

    @settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(st.sampled_from(files), st.integers(0, 2**32))
    def read_damaged(whole, seed):
        random, data = np.random.default_rng(seed), bytearray(whole)
        for _ in range(random.integers(0, 4)):
            at = random.integers(len(data))
            telling = [0, 1, 2, 127, 128, 129, 255, *b"09- \n", random.integers(256)]
            new = bytes([random.choice(telling)]) * random.choice([1, 1, 1, 3, 4])
            data[at : at + len(new) * (random.random() < 0.8)] = new
        scratch.write_bytes(data[: random.integers(len(data))] if random.random() < 0.3 else data)
        outcomes.append(False)
        with contextlib.suppress(Error):
            frame, info = images.read(scratch, InputOptions())
            assert frame.rgb().shape == (*info.size[::-1], 3)
            outcomes[-1] = True

    read_damaged()
    return sum(outcomes), len(outcomes) - sum(outcomes)


if __name__ == "__main__":
    assert numba.config.BOUNDSCHECK
    limits.MAX_PIXELS = 2**20  # Damage can describe a large image, which would only be slow.
    scratch, examples = Path(sys.argv[1]), int(sys.argv[2])
    for name, files in whole_files(scratch).items():
        share = {"radiance": 5, "pfm": 5, "jxr": 0.2}.get(name, 1)  # JPEG XR starts a process.
        print(name, *fuzz(files, scratch, int(examples * share)))
