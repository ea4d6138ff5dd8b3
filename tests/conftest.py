"""Fixtures for what a test needs from outside: public data, programs and a screen."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"CI runs every test, but this one was skipped: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def private_folders(tmp_path_factory, monkeypatch):
    """Keep every test away from the user's own settings and cache."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("HDRPLAY_CONFIG_DIR", str(home / "config"))
    monkeypatch.setenv("HDRPLAY_CACHE_DIR", str(home / "cache"))
    monkeypatch.setenv("XDG_DATA_HOME", str(home / "data"))
    return home


@pytest.fixture(scope="session")
def data():
    """The folder of public HDR files."""
    folder = Path(os.environ.get("HDRPLAY_TEST_DATA") or ROOT.parent / "shared" / "data")
    if not folder.is_dir():
        pytest.skip(f"the public HDR files are not in {folder}; set HDRPLAY_TEST_DATA")
    return folder


@pytest.fixture(scope="session")
def program():
    """`program("pfstmo_drago03")` gives its path, or skips the test."""

    def find(name):
        return shutil.which(name) or pytest.skip(f"{name} is not installed")

    return find


@pytest.fixture(scope="session")
def ffmpeg():
    """`ffmpeg(*arguments)` runs an ffmpeg that shares no code with ours, and gives its output."""
    import imageio_ffmpeg

    def run(*arguments, stdin=b""):
        command = [imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", "-y", *map(str, arguments)]
        done = subprocess.run(command, input=stdin, capture_output=True)
        assert done.returncode == 0, done.stderr.decode(errors="replace")
        return done.stdout

    return run


@pytest.fixture(scope="session")
def screen(program):
    """The DISPLAY of a virtual 1920×1080 screen."""
    command = [program("Xvfb"), "-displayfd", "1", "-noreset", "-screen", "0", "1920x1080x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        yield f":{server.stdout.readline().decode().strip()}"
        server.terminate()
