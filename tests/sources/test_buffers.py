import numpy as np

from hdrplay.sources import buffers

SHAPE = 601, 600, 4


def test_memory_is_reused_only_once_every_view_has_gone():
    first = buffers.empty(SHAPE, np.uint8)
    address, corner = first.ctypes.data, first.view(np.uint32)[::-1, 5:].T
    del first
    second = buffers.empty(SHAPE, np.uint8)
    assert not np.shares_memory(second, corner)
    del corner
    assert buffers.empty(SHAPE, np.uint8).ctypes.data == address


def test_contents_are_the_whole_file_and_no_more(tmp_path):
    for size in (2**20 + 900, 2**20 + 7, 5, 0):
        data = np.random.default_rng(size).bytes(size)
        (tmp_path / "file").write_bytes(data)
        with (tmp_path / "file").open("rb", buffering=0) as file:
            file.read(3)
            assert buffers.contents(file) == data
