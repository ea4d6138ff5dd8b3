"""Picks the command, and turns what goes wrong into one line and an exit status."""

import difflib
import gc
import importlib
import logging
import os
import signal
import sys
from collections.abc import Callable, Sequence
from types import ModuleType

from ..base.errors import Error, UsageError, cause, log
from ..base.signals import handling_stop_signals
from ..base.version import VERSION
from . import terminal
from .parser import Parser

# Each is a module here with `add_arguments(parser)` and `run(arguments)`.
COMMANDS = {
    "export": "tone map to pictures or a video",
    "info": "describe a source",
    "pack": "pack a source into one .hdrm movie",
    "bench": "measure frame rates on this machine",
    "operators": "list the operators and their parameters",
    "spaces": "list OpenColorIO's colour spaces, displays and views",
    "keys": "list the window's keys",
}
_DONE, _BAD_INPUT, _BAD_USAGE, _INTERRUPTED = 0, 1, 2, 130


def start() -> int:
    """The program's entry point, which may tune the whole process."""
    # Our matrices are tiny, and OpenBLAS's idle threads would spin on the readers' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, and a full collection can cost a frame.
    gc.set_threshold(50_000, 20, 100)
    return main()


def main(words: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if words is None else words)
    terminal.allow_any_character()
    name = words.pop(0) if words and _is_command(words[0]) else "play"
    try:
        with terminal.printing_notices(), handling_stop_signals(_interrupting()):
            if name == "play":
                _refuse_mistaken_commands(words)
            arguments = parser_for(name).read(words)
            if arguments.verbose:
                log.setLevel(logging.DEBUG)
            log.debug("hdrplay %s on Python %s, %s", VERSION, sys.version.split()[0], sys.platform)
            try:
                _command(name).run(arguments)
            except (Error, OSError, MemoryError):
                log.debug("stopping", exc_info=True)
                raise
            sys.stdout.flush()
    except Error as error:
        terminal.say(str(error))
        return _BAD_USAGE if isinstance(error, UsageError) else _BAD_INPUT
    except KeyboardInterrupt:
        terminal.say("stopped")
        return _INTERRUPTED
    except BrokenPipeError:  # The reader, such as `head`, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except MemoryError:
        terminal.say("there is not enough memory; try a smaller --cache or --size")
        return _BAD_INPUT
    except OSError as error:
        terminal.say(f"{error.filename}: {cause(error)}" if error.filename else cause(error))
        return _BAD_INPUT
    return _DONE


def parser_for(name: str) -> Parser:
    if name == "play":
        others = "".join(f"\n  hdrplay {each:<10} {what}" for each, what in COMMANDS.items())
        parser = Parser(
            "hdrplay",
            "Play HDR frames or video, tone mapped as they play. With no source, play the demo."
            f"\nIn the window, ? lists the keys.\n\nOther commands, each with its --help:{others}",
        )
        parser.add_argument("--version", action="version", version=f"hdrplay {VERSION}")
    else:
        parser = Parser(f"hdrplay {name}", f"{COMMANDS[name][0].upper()}{COMMANDS[name][1:]}.")
    _command(name).add_arguments(parser)
    parser.add_switch("--verbose", "Log what is opened, chosen and dropped.")
    return parser


def _is_command(word: str) -> bool:
    """A path that exists wins over the commands that came after the first release."""
    return not os.path.lexists(word) if word in ("play", "spaces") else word in COMMANDS


def _refuse_mistaken_commands(words: Sequence[str]) -> None:
    is_word = words and words[0].isalpha() and not os.path.lexists(words[0])
    if is_word and (meant := difflib.get_close_matches(words[0], COMMANDS, n=1, cutoff=0.75)):
        raise UsageError(f"there is no command or file {words[0]!r}; did you mean {meant[0]}?")
    if "-o" in words:
        raise UsageError("playing has no -o; write hdrplay export SOURCE -o OUT")


def _command(name: str) -> ModuleType:
    return importlib.import_module(f".{name}", __package__)


def _interrupting() -> Callable[[int], None]:
    """A handler that makes each stop signal a Ctrl-C, which clears away temporary files."""
    seen: list[int] = []

    def interrupt(number: int) -> None:
        seen.append(number)
        # A closed terminal sends its signal twice, and the second must not cut that short.
        if number == signal.SIGINT or len(seen) == 1:
            raise KeyboardInterrupt

    return interrupt
