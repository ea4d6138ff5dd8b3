"""What this machine gives hdrplay: folders for settings, caches and notes, and processor cores."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from platformdirs.api import PlatformDirsABC


def config_folder() -> Path:
    return Path(os.environ.get("HDRPLAY_CONFIG_DIR") or _usual_folders().user_config_path)


def cache_folder() -> Path:
    return Path(os.environ.get("HDRPLAY_CACHE_DIR") or _usual_folders().user_cache_path)


def data_folder() -> Path:
    return _usual_folders().user_data_path


def _usual_folders() -> "PlatformDirsABC":
    import platformdirs  # --help need not wait for it.

    return platformdirs.PlatformDirs("hdrplay", appauthor=False)


def core_count() -> int:
    """A container or a farm may allow fewer than the machine has."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def expanded(path: str | os.PathLike[str]) -> Path:
    """With ~ as the home folder. `Path.expanduser` would raise for an unknown user's."""
    return Path(os.path.expanduser(path))  # noqa: PTH111
