"""Silencing a library silences nobody else."""

import sys
import threading

from hdrplay.sources.quiet import quietly


def test_only_the_reading_thread_is_silenced(capfd):
    stdout = sys.stdout
    with quietly():
        print("noise")
        print("a notice", file=sys.stderr)
        other = threading.Thread(target=print, args=["a result"])
        other.start()
        other.join()
    print("afterwards")
    assert capfd.readouterr() == ("a result\nafterwards\n", "a notice\n")
    assert sys.stdout is stdout
