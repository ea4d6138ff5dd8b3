"""The export codecs, the containers that take them, and how quality maps to their options."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ...base.errors import UsageError, hint
from ...base.setting import option

DEFAULT_QUALITY = 70

Options = dict[str, str]


@dataclass(frozen=True)
class ExportCodec:
    encoder: str  # FFmpeg's name
    suffixes: tuple[str, ...]
    options: Callable[[float], Options]  # from a quality of 0 to 100
    formats: tuple[str, ...] = ("yuv420p", "yuv420p10le")  # for 8-bit and for 16-bit pixels
    audio: str = "aac"
    tag: str | None = None  # in MP4 and MOV
    even_sides: bool = False
    holds_hdr: bool = True
    holds_fields: bool = False


def _crf(fixed: Options, *, worst: int, best: int) -> Callable[[float], Options]:
    return lambda quality: {"crf": str(round(worst + (best - worst) * quality / 100))} | fixed


_h264 = _crf({}, worst=46, best=6)
_hevc = _crf({"x265-params": "log-level=none"}, worst=48, best=8)
_av1 = _crf({"preset": "8"}, worst=63, best=8)
_vp9 = _crf({"b": "0", "cpu-used": "4", "row-mt": "1"}, worst=63, best=6)


def _prores(quality: float) -> Options:
    profile = "proxy" if quality < 25 else "lt" if quality < 45 else "standard"
    return {"profile": "hq" if quality >= 65 else profile, "vendor": "apl0"}


def _ffv1(_quality: float) -> Options:
    return {"level": "3", "g": "1"}


CODECS = {
    "h264": ExportCodec(
        "libx264", (".mp4", ".mov", ".mkv"), _h264,
        even_sides=True, holds_hdr=False, holds_fields=True,
    ),
    # Apple's players take HEVC only under this tag.
    "hevc": ExportCodec("libx265", (".mp4", ".mov", ".mkv"), _hevc, tag="hvc1", even_sides=True),
    "av1": ExportCodec("libsvtav1", (".mp4", ".mkv", ".webm"), _av1),
    "vp9": ExportCodec(
        "libvpx-vp9", (".mp4", ".mkv", ".webm"), _vp9, ("yuv420p",), holds_hdr=False
    ),
    "prores": ExportCodec(
        "prores_ks", (".mov", ".mkv"), _prores, ("yuv422p10le",) * 2, "pcm_s24le",
        even_sides=True, holds_fields=True,
    ),
    "ffv1": ExportCodec("ffv1", (".mkv",), _ffv1, ("bgr0", "gbrp16le"), "flac", holds_fields=True),
}  # fmt: skip
CONTAINERS = {".mp4": "mp4", ".mov": "mov", ".mkv": "matroska", ".webm": "webm"}
_ALIASES = {"h265": "hevc", "x265": "hevc", "x264": "h264", "avc": "h264"} | {
    codec.encoder: name for name, codec in CODECS.items()
}


def codec_for(path: Path, name: str | None, bits: int, *, is_hdr: bool = False) -> ExportCodec:
    """The codec named, or else the one that most players take at that depth."""
    suffix = path.suffix.lower()
    if suffix not in CONTAINERS:
        raise UsageError(f"{path}: unknown kind of video; {hint(suffix, CONTAINERS)}")
    if name is None:
        shallow, deep = ("vp9", "av1") if suffix == ".webm" else ("h264", "hevc")
        name = deep if bits > 8 else shallow
    codec = CODECS.get(_ALIASES.get(name.lower(), name.lower()))
    if codec is None:
        raise UsageError(f"unknown codec {name}; {hint(name, CODECS)}")
    if suffix not in codec.suffixes:
        raise UsageError(f"{path}: {suffix} cannot hold {name}; use {' or '.join(codec.suffixes)}")
    if is_hdr and not codec.holds_hdr:
        fitting = (
            key for key, each in CODECS.items() if each.holds_hdr and suffix in each.suffixes
        )
        raise UsageError(
            f"{path}: {name} is written as SDR only; use {option('codec', ' or '.join(fitting))}"
        )
    if bits > 8 and len(codec.formats) < 2:
        remedy = f"use {option('bits', '8')} or {option('codec', 'av1')}"
        raise UsageError(f"{name} is written with 8 bits only; {remedy}")
    return codec
