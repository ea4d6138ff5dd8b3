import pytest

from hdrplay.renderers.choose import open_renderer


@pytest.fixture(scope="session")
def gl():
    renderer = open_renderer("gl")
    yield renderer
    renderer.close()


@pytest.fixture(scope="session")
def gl_as_on_a_gpu():
    """With pixel buffers and plain uniforms, which a software renderer otherwise goes without."""
    renderer = open_renderer("gl")
    renderer.gpu.software = renderer.gpu.relays_uniforms = False
    yield renderer
    renderer.close()


@pytest.fixture(params=["gl", "gl_as_on_a_gpu"])
def either_gl(request):
    return request.getfixturevalue(request.param)
