"""What an image reader returns, and how that and the input options become a frame."""

import contextlib
import functools
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import BinaryIO, NamedTuple

import numpy as np

from ...base.arrays import Array, Floats
from ...base.errors import FrameError, cause
from ...base.setting import option
from ...colour import eotfs, gamuts
from ...colour.eotfs import Eotf
from ...colour.gamuts import Primaries
from ...colour.tags import UNTAGGED, ColourTags
from ...model.clip import DEFAULT_FPS, ClipInfo, DataKind
from ...model.frame import Float, Frame, Half, Pixels, Planar, square_pixel_size
from ...model.input_options import InputOptions
from ..geometry import flipped
from ..limits import DecodeError, check_size
from ._transfer import through_curve

_MIN_ASPECT, _MAX_ASPECT = 0.01, 100.0  # A pixel aspect outside this range is ignored as a mistake.
_LONGEST_VALUE = 2000  # characters of metadata: a Cryptomatte manifest may have a million

FIRST_FRAME_ONLY = "it is animated, and only its first frame shows; save it as a video to play it"


class Alpha(NamedTuple):
    values: Array  # (H, W)
    opaque: float


@dataclass(frozen=True)
class StoredImage:
    """Upright pixels and their file's metadata. None means that the file does not say."""

    pixels: Pixels
    encoding: str  # for display: "half, ZIP"
    tags: ColourTags = UNTAGGED
    gains: tuple[float, ...] = (1.0, 1.0, 1.0)  # from each stored channel to its true value
    absolute_xyz: bool = True  # XYZ values keep their white, and are not adapted to D65.
    nits: float = 100.0
    pixel_aspect: float = 1.0
    fps: float | None = None
    layers: tuple[str, ...] = ()
    layer: str | None = None
    notice: str | None = None  # about anything but its colour tags
    channels: tuple[str, ...] = ("R", "G", "B")  # as in `ClipInfo`
    alpha: Alpha | str | None = None  # only its name, where the format has `read_alpha`
    data: DataKind | None = None
    metadata: Mapping[str, str] = field(default_factory=dict)

    def notices(self, options: InputOptions) -> list[str]:
        about_tags = None if options.input_transfer else self.tags.notice
        about_range = (
            options.input_range and f"{option('input-range')} is for video, and is not used"
        )
        return [notice for notice in (about_tags, self.notice, about_range) if notice]

    def interpret(self, format_name: str, options: InputOptions) -> tuple[Frame, ClipInfo]:
        """The frame, and the ClipInfo of a clip that starts with it."""
        tags = self.tags
        if options.input_transfer:
            # The primaries of a 3D table are those of its output, and not of the stored values.
            tags = ColourTags(
                options.input_transfer, None if tags.mixes_channels else tags.primaries
            )
        if tags.curve:
            pixels, gains = through_curve(self.pixels, tags, tags.curve), self.gains
        else:
            pixels, gains = self._with_eotf(tags.eotf)
        eotf = tags.eotf or (pixels.eotf if isinstance(pixels, Planar) else "linear")
        graded = eotf in eotfs.GRADED_HDR
        if options.input_primaries:
            primaries = gamuts.PRIMARIES[options.input_primaries]
        else:
            primaries = tags.primaries or gamuts.PRIMARIES["rec2020" if graded else "rec709"]
        primaries_name, matrix = _colour_space(primaries, self.absolute_xyz)
        frame = Frame(
            pixels,
            matrix * gains,
            options.nits or (eotfs.REFERENCE_WHITE if graded else self.nits),
            self.pixel_aspect if _MIN_ASPECT <= self.pixel_aspect <= _MAX_ASPECT else 1.0,
            {name: _shortened(value) for name, value in self.metadata.items()},
            format_name,
            self.encoding,
            primaries_name,
        )
        frame = flipped(frame) if options.flip else frame
        check_size(square_pixel_size(frame.size, frame.pixel_aspect))
        fps = options.fps or self.fps or DEFAULT_FPS
        info = ClipInfo.of(frame, format_name, self.encoding, primaries=primaries_name, fps=fps)
        is_own = not tags.curve and type(pixels) is type(self.pixels)
        return frame, replace(
            info,
            eotf=eotf,
            tagged=self.tags != UNTAGGED,
            layers=self.layers,
            layer=self.layer,
            channels=self.channels if is_own else (),
            alpha="A" if isinstance(self.alpha, Alpha) else self.alpha,
            data=self.data,
            metadata=frame.metadata or {},
        )

    def _with_eotf(self, eotf: Eotf | None) -> tuple[Pixels, tuple[float, ...]]:
        """The pixels reinterpreted under that EOTF, and the gains that are still to apply."""
        if eotf and isinstance(self.pixels, Planar):
            return replace(self.pixels, eotf=eotf), self.gains
        if eotf in (None, "linear"):
            return self.pixels, self.gains
        # Non-linear floats become 16-bit codes, which the renderers decode at no cost.
        with np.errstate(over="ignore", invalid="ignore"):
            values = self.pixels.linear(slice(None), slice(None)) * np.array(self.gains, np.float32)
        codes = np.rint(np.nan_to_num(values).clip(0, 1) * 65535).astype(np.uint16)
        return from_codes(codes, eotf), (1.0, 1.0, 1.0)


@dataclass(frozen=True)
class Format:
    """An image format. A module of `sources.images` exports one as `FORMAT`."""

    name: str
    suffixes: tuple[str, ...]  # in lower case; they only pick files out of a folder
    recognises: Callable[[bytes], bool]  # from the file's first bytes
    read: Callable[[BinaryIO, InputOptions], StoredImage]  # raises DecodeError
    # For a format that can decode alpha apart from colour. It gives it as grey.
    read_alpha: Callable[[BinaryIO, InputOptions], StoredImage | None] | None = None


class NoSuchLayer(FrameError):
    """The file is intact, but lacks the layer that the user asked for."""


@contextlib.contextmanager
def as_frame_error(name: str) -> Iterator[None]:
    """Turn any failure to read an image into a FrameError that starts with `name`."""
    try:
        yield
    except NoSuchLayer as error:
        raise NoSuchLayer(f"{name}: {error}") from None
    except DecodeError as error:
        raise FrameError(f"{name}: {error}") from error
    except OSError as error:
        raise FrameError(f"{name}: {cause(error)}") from error
    except MemoryError as error:
        raise FrameError(
            f"{name}: there is not enough memory to read it; close other programs"
        ) from error


def positive(value: float | None) -> float | None:
    """A header value if it is positive and finite, or else None."""
    return value if value is not None and 0 < value < math.inf else None


def from_floats(values: Array) -> Half | Float:
    """Pixels from (H, W, 1) grey or (H, W, 3) colour. Half floats stay half."""
    height, width = values.shape[:2]
    if values.dtype.kind == "f" and values.dtype.itemsize == 2:
        padded = np.ones((height, width, 4), np.float16)
        for channel in range(3):
            padded[..., channel] = values[..., channel % values.shape[2]]
        return Half(padded)
    data = np.empty((height, width, 3), np.float32)
    with np.errstate(over="ignore", invalid="ignore"):  # Doubles past the range become Inf.
        data[...] = values
    return Float(data)


def from_codes(
    codes: Array, eotf: Eotf = "srgb", *, levels: tuple[int, ...] | None = None
) -> Planar:
    """Pixels from (H, W, 1) grey or (H, W, 3) colour, in uint8 or uint16.

    `levels` are the codes for black and white, if not the type's whole range.
    """
    planes = [codes[..., channel].copy() for channel in range(codes.shape[2])]
    red, green, blue = planes * (3 // len(planes))
    black, white = levels or (0, np.iinfo(codes.dtype).max)
    to_signal = np.column_stack([np.identity(3), np.full(3, -black)]) / (white - black)
    return Planar((red, green, blue), (codes.shape[1], codes.shape[0]), to_signal, eotf)


def pixels_and_alpha(
    values: Array, top: int, *, straight: bool = True, levels: tuple[int, ...] | None = None
) -> tuple[Pixels, Alpha | None]:
    """From (H, W, 1 to 4) floats, or codes from 0 to `top`. A second or fourth channel is alpha.

    Straight alpha is composited over black. `levels` are as in `from_codes`.
    """
    is_float, alpha = values.dtype.kind == "f", None
    if values.shape[2] in (2, 4):
        alpha = Alpha(values[..., -1], 1 if is_float else top)
        values = _over_black(values, alpha.opaque) if straight else values[..., :-1]
    return from_floats(values) if is_float else from_codes(values, levels=levels or (0, top)), alpha


def alpha_image(image: StoredImage) -> StoredImage | None:
    if not isinstance(alpha := image.alpha, Alpha):
        return None
    grey = from_floats(alpha.values[..., None] / np.float32(alpha.opaque))
    return StoredImage(grey, image.encoding, pixel_aspect=image.pixel_aspect)


def _over_black(values: Array, top: float) -> Array:
    """Composite over black. The last channel is straight alpha, opaque at `top`."""
    colours, alpha = values[..., :-1], values[..., -1:]
    if alpha.min() == top:
        return colours
    with np.errstate(over="ignore", invalid="ignore"):
        product = colours * (alpha / np.float32(top))
    result: Array = product if values.dtype.kind == "f" else np.rint(product)
    return result.astype(values.dtype)


def upright(values: Array, orientation: int) -> Array:
    """Undo a TIFF or Exif orientation, 1 to 8."""
    if orientation in (5, 6, 7, 8):
        values = values.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        values = values[:, ::-1]
    return values[::-1] if orientation in (3, 4, 7, 8) else values


def _shortened(value: str) -> str:
    return value if len(value) <= _LONGEST_VALUE else f"{value[:_LONGEST_VALUE]}…"


@functools.lru_cache(maxsize=16)
def _colour_space(primaries: Primaries, absolute_xyz: bool) -> tuple[str, Floats]:
    """Its name, and its matrix to Rec.709."""
    name = gamuts.name_of(primaries)
    try:
        with np.errstate(all="ignore"):
            matrix = gamuts.to_rec709(primaries, adapt_white=not (absolute_xyz and name == "xyz"))
        if np.isfinite(matrix).all():
            return name, matrix
    except (ZeroDivisionError, np.linalg.LinAlgError):
        pass
    raise DecodeError("its primaries describe no colour space; name one with --input-primaries")
