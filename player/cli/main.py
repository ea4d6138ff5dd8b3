"""Picks the command, and turns what goes wrong into one line and an exit status."""

import contextlib
import gc
import logging
import os
import signal
import sys
import threading
from collections.abc import Callable, Sequence

from ..base.errors import Error, UsageError, cause, log
from ..base.files import protecting_reads
from ..base.notices import Kind, Notice
from ..base.signals import handling_stop_signals, interrupt, stopping
from ..base.version import VERSION
from . import streams, terminal
from .choosing import command_in
from .commands import module_of, parser_for

_DONE, _BAD_INPUT, _BAD_USAGE, _INTERRUPTED = 0, 1, 2, 130
_LINGERING = 1.0  # seconds that a worker may hold up the exit
_OPEN_FILES = 10_240  # the most that macOS grants


def start() -> int:
    """The program's entry point, which may tune the whole process."""
    # Our matrices are tiny, and OpenBLAS's idle threads would spin on the readers' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, and a full collection can cost a frame.
    gc.set_threshold(50_000, 20, 100)
    _allow_more_files()
    if "_ARGCOMPLETE" in os.environ:  # The shell asks, for a press of Tab.
        module_of("completion").answer()
    try:
        status = main()
    finally:  # --help raises SystemExit.
        streams.flush()
    _leave_stuck_workers(status)
    gc.freeze()  # All is closed by now, and the collections at exit would take 0.15 s.
    return status


def main(words: Sequence[str] | None = None) -> int:
    streams.replace_closed()
    terminal.allow_any_character()
    try:
        with terminal.printing_notices(), handling_stop_signals(_interrupting()):
            name, rest = command_in(sys.argv[1:] if words is None else words)
            arguments = parser_for(name).read(rest)
            if arguments.verbose:
                log.setLevel(logging.DEBUG)
            log.debug("hdrplay %s on Python %s, %s", VERSION, sys.version.split()[0], sys.platform)
            try:
                with protecting_reads():
                    module_of(name).run(arguments)
            except (Error, OSError, MemoryError):
                log.debug("stopping", exc_info=True)
                raise
            sys.stdout.flush()
    except Error as error:
        _say_why(str(error))
        return _BAD_USAGE if isinstance(error, UsageError) else _BAD_INPUT
    except (KeyboardInterrupt, SystemExit) as ending:  # A worker that gave up may pass its exit on.
        if isinstance(ending, SystemExit) and not stopping.is_set():
            raise
        _say_why("stopped")
        return _INTERRUPTED
    except BrokenPipeError:  # The reader, such as `head`, has had enough.
        streams.flush()
    except MemoryError:
        _say_why("there is not enough memory; try a smaller --cache or --size")
        return _BAD_INPUT
    except OSError as error:
        _say_why(f"{error.filename}: {cause(error)}" if error.filename else cause(error))
        return _BAD_INPUT
    finally:
        stopping.clear()
    return _DONE


def _allow_more_files() -> None:
    """A cut holds each of its videos open, and a shell may start us with room for only 256."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(hard, _OPEN_FILES)
        if 0 <= soft < wanted:
            with contextlib.suppress(OSError, ValueError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def _say_why(text: str) -> None:
    terminal.print_notice(Notice(Kind.ERROR, text))


def _leave_stuck_workers(status: int) -> None:
    """Python waits for its pools' threads at exit, and one may be reading from a dead share."""

    def leave() -> None:
        main_thread = threading.main_thread()
        if any(not each.daemon and each is not main_thread for each in threading.enumerate()):
            os._exit(status)

    timer = threading.Timer(_LINGERING, leave)
    timer.daemon = True
    timer.start()


def _interrupting() -> Callable[[int], None]:
    """A handler that makes each stop signal a Ctrl-C, which clears away temporary files."""
    seen: list[int] = []

    def handle(number: int) -> None:
        seen.append(number)
        # A closed terminal sends its signal twice, and the second must not cut that short.
        if number == signal.SIGINT or len(seen) == 1:
            interrupt()

    return handle
