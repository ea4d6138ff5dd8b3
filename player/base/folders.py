"""Where hdrplay keeps the user's settings and its own caches."""

import os
from pathlib import Path

import platformdirs


def config_folder() -> Path:
    chosen = os.environ.get("HDRPLAY_CONFIG_DIR")
    return Path(chosen) if chosen else platformdirs.user_config_path("hdrplay", appauthor=False)


def cache_folder() -> Path:
    chosen = os.environ.get("HDRPLAY_CACHE_DIR")
    return Path(chosen) if chosen else platformdirs.user_cache_path("hdrplay", appauthor=False)
