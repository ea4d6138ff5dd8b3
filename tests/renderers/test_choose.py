import subprocess
import sys
from contextlib import closing

import pytest

from hdrplay.base.errors import UsageError
from hdrplay.renderers import choose
from hdrplay.renderers.gl import gpu


def backend_for(*arguments, **keywords):
    with closing(choose.open_renderer(*arguments, **keywords)) as renderer:
        return renderer.backend


@pytest.mark.parametrize(("software", "expected"), [(True, "cpu"), (False, "gl")])
def test_auto_takes_only_a_hardware_gpu(monkeypatch, software, expected):
    monkeypatch.setattr(choose, "_may_have_gpu", lambda: True)
    monkeypatch.setattr(gpu, "is_software", lambda device: software)
    assert backend_for("auto") == expected
    assert backend_for("auto", needs_shader=True) == "gl"
    assert backend_for("cpu") == "cpu"


def test_auto_does_without_opengl(monkeypatch):
    monkeypatch.setattr(choose, "_may_have_gpu", lambda: True)
    monkeypatch.setenv("GLCONTEXT_LINUX_LIBEGL", "libEGL-absent.so")
    assert backend_for("auto") == "cpu"


def test_auto_loads_no_driver_where_there_is_no_gpu():
    script = (
        "import sys; from hdrplay.renderers import choose; choose._GPU_DEVICES = ();"
        "print(choose.open_renderer().backend, 'moderngl' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"cpu", b"False"]


def test_an_unknown_back_end_gets_a_hint():
    with pytest.raises(UsageError, match="choose from auto, cpu, gl"):
        choose.open_renderer("gpu")


@pytest.mark.parametrize(
    ("device", "software"),
    [
        ("llvmpipe (LLVM 15.0.6, 256 bits)", True),
        ("Apple Software Renderer", True),
        ("D3D12 (Microsoft Basic Render Driver)", True),
        ("Apple M2", False),
        ("AMD Radeon RX 6600 (radeonsi, navi23, LLVM 15.0.7)", False),
    ],
)
def test_software_renderers_are_known_by_name(device, software):
    assert gpu.is_software(device) == software
