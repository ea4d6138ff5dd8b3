import numba
import pytest

SOURCE = "from hdrplay.kernels.jit import kernel\n@kernel\ndef double(x):\n    return 2 * x\n"


@pytest.fixture
def doubling(tmp_path, monkeypatch):
    """The file of a kernel that has never been compiled."""
    (path := tmp_path / "doubling.py").write_text(SOURCE)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return path
