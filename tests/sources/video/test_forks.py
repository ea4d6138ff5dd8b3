"""A video that was opened before its process forked."""

import subprocess
import sys

import pytest
from videos import lumas, pattern

PROGRAM = """
import gc, multiprocessing, os, sys, time
import hdrplay
from hdrplay.sources.video.container import index

def total(at):
    return int(clip[at].pixels.planes[0][:, :64].sum())

parent, place = os.getpid(), index.PacketIndex._place
def held_back(*arguments):
    while os.getpid() == parent and not has_forked:
        time.sleep(0.01)
    place(*arguments)

has_forked = sys.argv[2] == "scanned"
index.PacketIndex._place = held_back
clip = hdrplay.open(sys.argv[1], deinterlace=sys.argv[3])
if has_forked:
    len(clip), total(5)
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(*pool.map(total, [6, 70, 30, 0]))
if not os.fork():  # This child frees all that it inherited, and exits in the ordinary way.
    clip.close()
    del clip
    gc.collect()
    sys.exit()
has_forked = True
print(os.wait()[1], *map(total, [6, 70, 30, 0]))
"""


@pytest.mark.parametrize(
    ("state", "deinterlace"), [("scanned", "off"), ("scanning", "off"), ("scanned", "on")]
)
def test_parent_and_children_read_the_right_frames(ffmpeg, tmp_path, state, deinterlace):
    path, shown = tmp_path / "a.mp4", tmp_path / "shown.y4m"
    ffmpeg(*pattern(75), "-g", "20", path)
    filters = "bwdif=send_frame:tff" if deinterlace == "on" else "null"
    ffmpeg("-i", path, "-vf", filters, shown)
    wanted = " ".join(str(each.sum()) for each in lumas(ffmpeg, shown)[[6, 70, 30, 0]])
    command = [sys.executable, "-u", "-c", PROGRAM, path, state, deinterlace]
    printed = subprocess.check_output(command, text=True, timeout=120)
    assert printed.splitlines() == [wanted, f"0 {wanted}"]


WITH_GARBAGE = """
import gc, os, signal, sys
import av
import hdrplay

hdrplay.open(sys.argv[1]).close()
gc.disable()
container = av.open(sys.argv[1])
container.streams.video[0].thread_count = 2
garbage = [container, next(container.decode(video=0))]
garbage.append(garbage)
del container, garbage
if not os.fork():
    signal.alarm(60)  # only against a hang
    gc.collect()
    os._exit(0)
print(os.wait()[1])
"""


def test_a_child_frees_no_decoder_that_was_garbage_in_its_parent(ffmpeg, tmp_path):
    ffmpeg(*pattern(5), path := tmp_path / "a.mp4")
    assert subprocess.check_output([sys.executable, "-c", WITH_GARBAGE, path], text=True) == "0\n"
