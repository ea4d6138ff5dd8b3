"""What this machine gives hdrplay: folders for settings, caches and notes, and processor cores."""

import os
from pathlib import Path

import platformdirs


def config_folder() -> Path:
    chosen = os.environ.get("HDRPLAY_CONFIG_DIR")
    return Path(chosen) if chosen else platformdirs.user_config_path("hdrplay", appauthor=False)


def cache_folder() -> Path:
    chosen = os.environ.get("HDRPLAY_CACHE_DIR")
    return Path(chosen) if chosen else platformdirs.user_cache_path("hdrplay", appauthor=False)


def data_folder() -> Path:
    return platformdirs.user_data_path("hdrplay", appauthor=False)


def core_count() -> int:
    """A container or a farm may allow fewer than the machine has."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def expanded(path: str | os.PathLike[str]) -> Path:
    """With ~ as the home folder. `Path.expanduser` would raise for an unknown user's."""
    return Path(os.path.expanduser(path))  # noqa: PTH111
