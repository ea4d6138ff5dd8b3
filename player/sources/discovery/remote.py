"""A source that is a video on a server."""

import contextlib
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self

from ...base import notices
from ...base.addresses import Address
from ...base.errors import Error, log
from ...model.clip import Clip
from ...model.input_options import InputOptions
from .. import images
from ..network.location import Location, address_of
from .numbering import FileGroup
from .source import Source

if TYPE_CHECKING:
    from ..network.download import Download


@dataclass(frozen=True)
class RemoteSource(Source):
    _labels: list[str] = field(default_factory=list, compare=False)  # one for each opening

    @classmethod
    def at(cls, address: Address) -> Self:
        location = Location.of(address)
        return cls(location.parent, FileGroup((location.name,), (0,)))

    @property
    def label(self) -> str:
        """Its address with no password or token. In this run, that opens it again."""
        return self._labels[-1] if self._labels else str(self.folder / self.name)

    @property
    def arguments(self) -> tuple[str, ...]:
        return (self.label,)

    def _open(self, options: InputOptions) -> Clip:
        from ..network.download import Download
        from ..video.clip import VideoClip

        location = self.folder / self.name
        address = address_of(location)
        assert address
        with contextlib.ExitStack() as on_failure:
            download = on_failure.enter_context(contextlib.closing(Download(address)))
            _check_is_video(download)
            if not download.has_ranges:
                notices.inform("its server sends it only whole, so a seek may wait", location)
            clip = VideoClip(location, options, download)
            on_failure.pop_all()
        self._labels.append(address.note_opened(download.size or 0))
        log.debug("%s: opened as %s", location, clip.info)
        return clip


def download_of(clip: Clip) -> "Download | None":
    """What feeds it, if it is on a server."""
    path = next(iter(clip.files()), None) if clip.info.is_video else None
    return getattr(path, "version", None) if address_of(path) else None


def _check_is_video(download: "Download") -> None:
    head = download.head
    if head.removeprefix(b"\xef\xbb\xbf").lstrip()[:1] in (b"<", b"{"):
        problem = "it is a web page, and no film; give the address of the video file itself"
    elif download.size is None:
        problem = "the server does not say how long it is, as for a live stream; download it first"
    elif head.startswith(b"PK\x03\x04") or (images.recognise(head) and head[4:8] != b"ftyp"):
        problem = "only video plays from an address; download it first"
    else:
        return
    raise Error(problem, source=download.address)
