"""Silencing a library silences nobody else."""

import sys
import threading

from hdrplay.sources.quiet import suppress_output


def test_only_the_reading_thread_is_silenced(capfd):
    stdout = sys.stdout
    with suppress_output():
        print("noise")
        print("a notice", file=sys.stderr)
        other = threading.Thread(target=print, args=["a result"])
        other.start()
        other.join()
    print("afterwards")
    assert capfd.readouterr() == ("a result\nafterwards\n", "a notice\n")
    assert sys.stdout is stdout
