import pytest

from hdrplay.sources.video.container import estimate, index


@pytest.fixture(scope="session")
def seeking_cases(data):
    """The folder of videos whose header, index or timestamps mislead."""
    folder = data.parent / "cases" / "seeking"
    if not folder.is_dir():
        pytest.skip(f"the misleading videos are not in {folder}")
    return folder


@pytest.fixture
def all_are_long(monkeypatch):
    monkeypatch.setattr(estimate, "LONG_FILM", 0)


@pytest.fixture
def scans(monkeypatch):
    """The files that have been scanned."""
    found, run = [], index.PacketIndex._run
    monkeypatch.setattr(index.PacketIndex, "_run", lambda i: found.append(i._path) or run(i))
    return found
