"""Tries a load in another process first. On some files the library loops, swells or crashes."""

import contextlib
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path

import PyOpenColorIO as Ocio

from ...base.errors import cause
from . import trial_process
from .trial_process import Step

# In seconds. Elsewhere the process limits itself, and this is only for one that is stuck.
_DEADLINE = 20 if sys.platform == "win32" else 120
_TOO_MUCH = "it is damaged: loading it takes too much time or memory, or crashes"


def try_out(
    text: str, folder: str, steps: Sequence[Step], answer: Callable[[str, str], object]
) -> None:
    """Raises the library's exception, unless loading that config and those steps goes well."""
    library = Path(Ocio.__file__).parent.parent
    command = [sys.executable, "-I", "-S", trial_process.__file__, str(library)]
    pipe = subprocess.PIPE
    try:
        process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
    except OSError as error:
        raise Ocio.Exception(f"no process could be started to check it: {cause(error)}") from error
    assert process.stdin
    assert process.stdout
    timer = threading.Timer(_DEADLINE, process.kill)
    timer.daemon = True
    timer.start()
    try:
        message: object = text, folder, list(steps)
        while True:
            pickle.dump(message, process.stdin)
            process.stdin.flush()
            kind, value = pickle.load(process.stdout)
            if kind == "done":
                return
            if kind == "failed":
                raise Ocio.Exception(_TOO_MUCH if "bad_alloc" in value else value)
            message = answer(kind, value)
    except (EOFError, OSError, pickle.UnpicklingError) as error:
        raise Ocio.Exception(_TOO_MUCH) from error
    finally:
        timer.cancel()
        process.kill()
        with contextlib.suppress(OSError):
            process.stdin.close()
        process.stdout.close()
        process.wait()
