"""Picks the command, and turns what goes wrong into one line and an exit status."""

import gc
import logging
import os
import signal
import sys
from collections.abc import Callable, Sequence

from ..base.errors import Error, UsageError, cause, did_you_mean, log
from ..base.notices import Kind, Notice
from ..base.signals import handling_stop_signals
from ..base.version import VERSION
from . import terminal
from .commands import COMMANDS, is_command, module_of, parser_for

_DONE, _BAD_INPUT, _BAD_USAGE, _INTERRUPTED = 0, 1, 2, 130
_REMEDIES = {  # for words that are no slip for a command
    "help": "see hdrplay --help",
    "convert": "did you mean export?",
    "encode": "did you mean export?",
}


def start() -> int:
    """The program's entry point, which may tune the whole process."""
    # Our matrices are tiny, and OpenBLAS's idle threads would spin on the readers' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, and a full collection can cost a frame.
    gc.set_threshold(50_000, 20, 100)
    if "_ARGCOMPLETE" in os.environ:  # The shell asks, for a press of Tab.
        module_of("completion").answer()
    status = main()
    gc.freeze()  # All is closed by now, and the collections at exit would take 0.15 s.
    return status


def main(words: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if words is None else words)
    terminal.allow_any_character()
    name = words.pop(0) if words and is_command(words[0]) else "play"
    try:
        with terminal.printing_notices(), handling_stop_signals(_interrupting()):
            if name == "play":
                _refuse_mistaken_commands(words)
            arguments = parser_for(name).read(words)
            if arguments.verbose:
                log.setLevel(logging.DEBUG)
            log.debug("hdrplay %s on Python %s, %s", VERSION, sys.version.split()[0], sys.platform)
            try:
                module_of(name).run(arguments)
            except (Error, OSError, MemoryError):
                log.debug("stopping", exc_info=True)
                raise
            sys.stdout.flush()
    except Error as error:
        _say_why(str(error))
        return _BAD_USAGE if isinstance(error, UsageError) else _BAD_INPUT
    except KeyboardInterrupt:
        _say_why("stopped")
        return _INTERRUPTED
    except BrokenPipeError:  # The reader, such as `head`, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except MemoryError:
        _say_why("there is not enough memory; try a smaller --cache or --size")
        return _BAD_INPUT
    except OSError as error:
        _say_why(f"{error.filename}: {cause(error)}" if error.filename else cause(error))
        return _BAD_INPUT
    return _DONE


def _say_why(text: str) -> None:
    terminal.print_notice(Notice(Kind.ERROR, text))


def _refuse_mistaken_commands(words: Sequence[str]) -> None:
    if words and words[0].isalpha() and not os.path.lexists(words[0]):
        guess = did_you_mean(words[0], ["play", *COMMANDS])
        if remedy := _REMEDIES.get(words[0], guess):
            raise UsageError(f"there is no command or file {words[0]!r}; {remedy}")
    if {"-o", "--output"} & set(words):
        raise UsageError("only export writes a file; use hdrplay export SOURCE -o OUT")


def _interrupting() -> Callable[[int], None]:
    """A handler that makes each stop signal a Ctrl-C, which clears away temporary files."""
    seen: list[int] = []

    def interrupt(number: int) -> None:
        seen.append(number)
        # A closed terminal sends its signal twice, and the second must not cut that short.
        if number == signal.SIGINT or len(seen) == 1:
            raise KeyboardInterrupt

    return interrupt
