import time

import pytest
from gl_cases import current_context

from hdrplay.renderers.gl.gpu import Gpu
from hdrplay.renderers.gl.timer import gpu_seconds


@pytest.mark.parametrize("software", [True, False], ids=["timestamps", "elapsed time"])
def test_the_gpus_time_lies_within_the_call(software):
    with current_context() as ctx:
        gpu = Gpu(ctx)
        gpu.software = software
        target = gpu.target("timed", (256, 256), 4, "f4")
        gpu_seconds(gpu, target.clear)  # A driver's first may be junk.
        start = time.perf_counter()
        seconds = gpu_seconds(gpu, target.clear)
        assert 0 < seconds <= time.perf_counter() - start
        assert ctx.error == "GL_NO_ERROR"
        gpu.release()
