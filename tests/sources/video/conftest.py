import pytest


@pytest.fixture(scope="session")
def seeking_cases(data):
    """The folder of videos whose header, index or timestamps mislead."""
    folder = data.parent / "cases" / "seeking"
    if not folder.is_dir():
        pytest.skip(f"the misleading videos are not in {folder}")
    return folder
