"""Fixtures for what a test needs from outside: public data, programs and a screen."""

import gc
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).resolve().parent.parent

# As the command tunes its own process: OpenBLAS's idle threads spin, and collections are slow.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(50_000, 20, 100)
# In workers and children, glibc keeps what is freed, and need not fault it in again. In bytes.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32 << 20))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(256 << 20))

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
def pytest_runtestloop(session):
    """While workers collect, compile once what each of them would otherwise compile at once."""
    if session.config.pluginmanager.has_plugin("dsession"):  # xdist's controller
        command = [sys.executable, ROOT / "tests" / "compile_kernels.py"]
        for process in [subprocess.Popen([*command, part]) for part in ("drawing", "metering")]:
            process.wait()
    return (yield)


def pytest_collection_finish():
    gc.freeze()  # The tests and their modules last to the end, so no collection need visit them.


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"CI runs every test, but this one was skipped: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def homes(tmp_path_factory):
    return tmp_path_factory.mktemp("homes")


@pytest.fixture(autouse=True)
def private_folders(homes, monkeypatch):
    """Keep every test away from the user's own settings and cache."""
    home = Path(tempfile.mkdtemp(dir=homes))  # pytest's mktemp lists all that it has made.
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
