"""Opens a media file, and selects its video and audio streams."""

import errno
import re
import weakref
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO, TypeVar, cast

import av
from av.audio.stream import AudioStream
from av.container import InputContainer
from av.stream import Discard, Disposition, Stream
from av.video.stream import VideoStream

from ....base.errors import Error, cause, log
from ....base.files import note_read
from ....base.languages import language_name
from ....model.clip import DEFAULT_FPS
from ...network.location import address_of
from ...subtitles import files
from .. import kinds
from .feed import Feed, Patch
from .held import HeldPath, Version, version_of
from .pid_changes import in_order
from .programmes import programmes

Packets = Iterator["av.Packet[Stream]"]
Collector = Callable[["av.Packet[Stream]"], None]
SomeStream = TypeVar("SomeStream", bound=Stream)

# Formats that hold their own media. Playlists, which open other files and URLs, are left out.
_FORMATS = (
    "mov,matroska,mpegts,mpeg,mxf,avi,asf,flv,ogg,nut,ivf,dv,yuv4mpegpipe,"
    "h264,hevc,vvc,obu,av1,apv,m4v,mpegvideo,"
    "wav,w64,aiff,caf,au,flac,mp3,aac,ac3,eac3,dts,truehd,wv,ape"
)
BROADCAST_FORMATS = ("mpegts", "mpeg")  # They have no seek index, and their timestamps may jump.
LONGEST_PAUSE = 10.0  # seconds between a broadcast's frames. FFmpeg too calls more a clock's jump.
_NO_TIMESTAMPS = 0x80  # among a format's flags
_NOT_THE_MOVIE = Disposition.attached_pic | Disposition.timed_thumbnails
_COVER_CODECS = ("mjpeg", "png", "bmp", "webp")
_CLOCK = re.compile(r"(\d+):(\d+):(\d+(?:\.\d+)?)")
# Old cameras write titles that are not UTF-8. PyAV 19 tolerates that, and has dropped the option.
_LENIENT_TEXT: dict[str, Any] = {"metadata_errors": "replace"} if av.__version__ < "19" else {}
# By a container's id, since it takes neither an attribute nor a weak reference.
_versions: "weakref.WeakValueDictionary[int, Version]" = weakref.WeakValueDictionary()
_feeds: "weakref.WeakValueDictionary[int, Feed]" = weakref.WeakValueDictionary()


def open_container(
    path: Path, *, probe_codecs: bool = True, patch: Patch | None = None
) -> InputContainer:
    """Without `probe_codecs` nothing is decoded, so the streams carry the container's own tags."""
    options = {"protocol_whitelist": "file", "format_whitelist": _FORMATS}
    if not probe_codecs:
        options |= {"codec_whitelist": "none", "probesize": "32"}
    if is_fed := bool(address_of(path) or patch):
        path = HeldPath.to(path, version_of(path))
    if path.exists() and not path.is_file():
        raise Error("it is not an ordinary file; save it as one first", source=path)
    if programmes(path):  # With no tables, this would leave a transport stream with no streams.
        options["merge_pmt_versions"] = "1"  # A stream that moves to another PID stays one stream.
    note_read(path)
    if is_fed:
        return _open_feed(Feed(path, patch), options | {"protocol_whitelist": "none"})
    held = path.version if isinstance(path, HeldPath) else None
    version = held if isinstance(held, Version) else None
    try:
        container = _open_version(version, options) if version else _open(path, options)
    except (av.FFmpegError, OSError) as error:
        why = cause(error) if error.errno == errno.EMFILE else _why_unreadable(path)
        raise Error(why, source=path) from error
    if version:
        _versions[id(container)] = version
    else:
        _versions.pop(id(container), None)
    _feeds.pop(id(container), None)
    return container


def _open_feed(feed: Feed, options: dict[str, str]) -> InputContainer:
    try:
        container = _open(cast(BinaryIO, feed), options)
    except (av.FFmpegError, OSError) as error:
        feed.check()
        raise Error(_why_unreadable(feed.path), source=feed.path) from error
    feed.check()
    _feeds[id(container)] = feed
    return container


def _open(file: Path | BinaryIO, options: dict[str, str]) -> InputContainer:
    source = f"file:{file.absolute()}" if isinstance(file, Path) else file
    container: InputContainer = av.open(source, container_options=options, **_LENIENT_TEXT)
    return container


def _open_version(version: Version, options: dict[str, str]) -> InputContainer:
    """By name for as long as that leads to it, since FFmpeg then reads free of the GIL."""
    version.check()
    if version.is_at(version.real_path):
        try:
            container = _open(version.real_path, options)
        except (av.FFmpegError, OSError):
            if version.is_at(version.real_path):  # Else it has gone this very moment.
                raise
        else:
            if version.is_at(version.real_path):
                return container
            container.close()
    return _open(version.open(), options)


def video_stream(container: InputContainer) -> VideoStream | None:
    """The main video stream: one that moves, the default one, the largest. Never cover art."""

    def rank(stream: VideoStream) -> tuple[bool, bool, bool, int]:
        codec = stream.codec_context
        area = codec.width * codec.height if codec else 0
        return bool(codec), not _is_still(stream), Disposition.default in stream.disposition, area

    streams = [each for each in container.streams.video if not each.disposition & _NOT_THE_MOVIE]
    return max(streams, key=rank, default=None)


def _is_still(stream: VideoStream) -> bool:
    """A cover or a thumbnail need not be flagged as one."""
    if stream.frames:
        return stream.frames == 1
    tags = {name.upper().partition("-")[0]: text for name, text in stream.metadata.items()}
    if "NUMBER_OF_FRAMES" in tags:
        return tags["NUMBER_OF_FRAMES"] == "1"
    seconds = float((stream.duration or 0) * (stream.time_base or 0))
    if clock := _CLOCK.fullmatch(tags.get("DURATION", "")):
        seconds = 3600 * float(clock[1]) + 60 * float(clock[2]) + float(clock[3])
    if seconds:
        return seconds * (stream.average_rate or DEFAULT_FPS) < 1.5
    return bool(stream.codec_context) and stream.codec_context.name in _COVER_CODECS


def require_video_stream(container: InputContainer, path: Path) -> VideoStream:
    stream = video_stream(container)
    if stream is None:
        if container.streams.audio:
            raise Error("it has sound but no picture; give it with --audio", source=path)
        if not container.streams:
            raise Error("it is damaged: it holds no picture or sound; copy it again", source=path)
        raise Error("it has no picture; choose another file", source=path)
    if not stream.codec_context:
        raise Error("there is no decoder for its video; convert it to HEVC or AV1", source=path)
    return stream


def has_timestamps(container: InputContainer, stream: VideoStream) -> bool:
    """Whether packets have presentation timestamps. Raw streams and AVI with B-frames do not."""
    if container.format.name == "avi":
        return not stream.codec_context.has_b_frames
    return not container.format.flags & _NO_TIMESTAMPS


def in_programme(
    container: InputContainer, path: Path, streams: Sequence[SomeStream]
) -> list[SomeStream]:
    """Those that go with the main video. A broadcast may carry other channels' too."""
    video = video_stream(container)
    if video is None or container.format.name != "mpegts":
        return list(streams)
    tables = programmes(path).values()
    own = set().union(*(pids for pids in tables if video.id in pids))
    foreign = set().union(*tables) - own if own else set()
    return [stream for stream in streams if stream.id not in foreign]


def audio_streams(container: InputContainer, path: Path) -> list[AudioStream]:
    """The audio tracks that can be decoded, in the file's order."""
    streams = in_programme(container, path, container.streams.audio)
    return [each for each in streams if each.codec_context and each.codec_context.rate]


def audio_label(stream: AudioStream) -> str:
    """Such as "English, Commentary, aac, stereo"."""
    codec = stream.codec_context
    names = dict.fromkeys((language_name(stream.language), title_of(stream.metadata)))
    return ", ".join(filter(None, (*names, codec.codec.canonical_name, codec.layout.name)))


def title_of(metadata: dict[str, str]) -> str | None:
    """Of a track or a chapter. MP4 calls it a name."""
    title = metadata.get("title") or metadata.get("name")
    return title and title.encode(errors="replace").decode()


def packets_of(
    container: InputContainer, stream: Stream, subtitles: Collector | None = None
) -> Packets:
    """One stream's packets from the current position, until the end or a demuxing error.

    `subtitles` is given each subtitle packet that comes on the way.
    """
    packets = _demuxed(container, stream, subtitles)
    if container.format.name == "mpegts" and stream.type == "video":
        if feed := _feeds.get(id(container)):
            return in_order(packets, feed.path)
        path, version = Path(container.name.removeprefix("file:")), _versions.get(id(container))
        return in_order(packets, HeldPath.to(path, version) if version else path)
    return packets


def _demuxed(container: InputContainer, stream: Stream, subtitles: Collector | None) -> Packets:
    others = container.streams.subtitles if subtitles else ()
    wanted = {each.index: each for each in (stream, *others)}
    for other in container.streams:
        other.discard = Discard.default if other.index in wanted else Discard.all
    feed = _feeds.get(id(container))
    try:
        for packet in container.demux(*wanted.values()):
            if feed:
                feed.check()
            if subtitles and packet.stream.type == "subtitle":
                subtitles(packet)
            elif packet.size:
                yield packet
            elif packet.dts is None:  # EOF; past it PyAV fails on streams that appeared mid-file
                return
    except av.FFmpegError as error:
        log.debug("demuxing stopped: %s", error, exc_info=True)
    if feed:
        feed.check()


def _why_unreadable(path: Path) -> str:
    try:
        with path.open("rb") as file:
            start = file.read(1024)
    except OSError as error:
        return f"{cause(error)}; check the name and its permissions"
    if not start:
        return "the file is empty; copy or render it again"
    if kinds.SIGNATURE.match(start):
        return "the video's header is damaged, or was never written; copy or record it again"
    if path.suffix.lower() in files.FORMATS:
        return "it is a subtitle file; open its movie, and give it with --sub"
    if start.startswith((b"#EXTM3U", b"ffconcat")):
        return "it is a playlist; name the video files themselves, or a list that ends in .m3u"
    if path.suffix.lower() in kinds.SUFFIXES | kinds.OTHER_SUFFIXES:
        return f"it is damaged: it has no valid {path.suffix} header; copy it again"
    return (
        "it is not a picture or video that hdrplay can read; "
        "use EXR, Radiance, PFM, TIFF, PNG, JPEG, or video such as MP4, MOV or MKV"
    )
