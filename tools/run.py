"""Set up a virtual environment and run hdrplay in it: `python3 tools/run.py [arguments]`."""

import os
import signal
import subprocess
import sys

from environment import prepare


def main() -> int:
    command = [str(prepare(for_development=False)), "-P", "-m", "hdrplay", *sys.argv[1:]]
    if os.name != "nt":
        os.execv(command[0], command)  # so that signals reach the player itself
    signal.signal(signal.SIGINT, lambda *_: None)  # The player gets Ctrl-C too, and ends cleanly.
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main())
