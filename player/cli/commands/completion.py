"""`hdrplay completion SHELL`, and the answers that its script asks for at each Tab."""

import argparse
import contextlib
import io
import os
from collections.abc import Callable, Iterable
from pathlib import Path

from ...base.errors import Error
from ...base.parameters import Choice, Notation, Parameter, Switch
from ...settings import presets, table
from ...tonemapping import operators
from ...tonemapping.look import built_in_parameters
from ..parser import Parser
from . import COMMANDS, PLAY, is_command, parser_for

_SHELL = Choice("the shell", "bash", "", words=("bash", "zsh", "fish"))
_FILE_WORDS = {"FILE", "SOURCE"}  # in the name that the help gives a value
_ANSWERS = 8  # the descriptor that the shell's script reads


def add_arguments(parser: Parser) -> None:
    parser.add_argument("shell", type=_SHELL.parse, metavar="SHELL", help="bash, zsh or fish")


def run(arguments: argparse.Namespace) -> None:
    from argcomplete.shell_integration import shellcode

    print(shellcode(["hdrplay"], shell=arguments.shell))


def answer() -> None:
    """Write the completions for the line that the shell put in the environment, and exit."""
    from argcomplete import autocomplete
    from argcomplete.lexers import split_line

    finished = split_line(os.environ["COMP_LINE"], int(os.environ["COMP_POINT"]))[3][1:]
    name = finished[0] if finished and is_command(finished[0]) else None
    command = parser_for(name or "play")
    for action in command._actions:
        action.completer = _completer(action, is_first=not finished)  # type: ignore[attr-defined]
    root: argparse.ArgumentParser = command
    if name:
        root = argparse.ArgumentParser(add_help=False)
        commands = root.add_subparsers()
        commands.add_parser(name, parents=[command], add_help=False, allow_abbrev=False)
    answers = io.StringIO()

    def send(status: int) -> None:
        target = os.environ.get("_ARGCOMPLETE_STDOUT_FILENAME", _ANSWERS)
        with contextlib.suppress(OSError), open(target, "wb") as stream:  # noqa: PTH123
            stream.write(b"".join(map(_encoded, answers.getvalue())))
        os._exit(status)

    autocomplete(root, always_complete_options=False, output_stream=answers, exit_method=send)


def _encoded(character: str) -> bytes:
    """A name goes back as the bytes that it came from. The locale may lack a sign of our own."""
    try:
        return os.fsencode(character)
    except UnicodeEncodeError:
        return b"?"


def _completer(action: argparse.Action, *, is_first: bool) -> Callable[..., dict[str, str]]:
    def complete(prefix: str, parsed_args: argparse.Namespace, **_: object) -> dict[str, str]:
        """Each candidate, with the description that zsh and fish show."""
        found = dict.fromkeys(_values(action.dest, prefix, parsed_args), "")
        if action.dest == "sources" and is_first:
            found |= {name: each.summary for name, each in {"play": PLAY, **COMMANDS}.items()}
        if action.dest == "operator":
            found |= {each.name: each.summary for each in operators.cycle()}
            paths = _paths(prefix) if prefix else ()
            found |= {path: "" for path in paths if path.endswith((".py", "/"))}
        if action.type is Path or _FILE_WORDS & set(str(action.metavar).split("|")):
            found |= dict.fromkeys(_paths(prefix), "")
        return found

    return complete


def _paths(prefix: str) -> list[str]:
    """Folders end in a slash. argcomplete's own listing fails on a name that is not UTF-8."""
    start = os.path.basename(prefix)  # noqa: PTH119 (A Path would drop a last slash.)
    folder = prefix.removesuffix(start)
    try:
        with os.scandir(os.path.expanduser(folder or ".")) as entries:  # noqa: PTH111
            fitting = [each for each in entries if each.name.startswith(start)]
    except OSError:
        return []
    # The shell would take these for the end of a candidate, or of its name.
    marks = {os.environ.get(f"_ARGCOMPLETE_{each}") for each in ("IFS", "DFS")} | {"\v", "\n"}
    return sorted(
        folder + each.name + "/" * os.path.isdir(each)  # noqa: PTH112 (never raises)
        for each in fitting
        if marks.isdisjoint(each.name)
    )


def _values(flag: str, prefix: str, earlier: argparse.Namespace) -> Iterable[str]:
    if flag == "shell":
        return _SHELL.words
    if flag == "preset":
        return presets.names()
    if flag in ("input_space", "display", "view"):
        return _from_ocio(flag, earlier.ocio or "")
    parameters = built_in_parameters()
    if flag == "set":
        name, equals, _ = prefix.partition("=")
        if equals:
            return (f"{name}={word}" for word in _words(parameters.get(name)))
        return (f"{each}=" for each in parameters)
    return _words(next((row.parameter for row in table.rows() if row.key == flag), None))


def _words(parameter: Parameter | Notation | None) -> Iterable[str]:
    return ("true", "false") if isinstance(parameter, Switch) else getattr(parameter, "words", ())


def _from_ocio(flag: str, config_name: str) -> Iterable[str]:
    from ...colour import ocio

    with contextlib.suppress(Error):
        config = ocio.config(config_name)
        if flag == "view":
            return [view for each in config.displays() for view in config.views(each)]
        return config.displays() if flag == "display" else config.spaces()
    return ()
