"""`--control`: one JSON object a line in, and one line out for each."""

import contextlib
import json
import os
import queue
import threading
from collections import deque
from collections.abc import Callable
from typing import Any, BinaryIO

from ...base.errors import Error, UsageError, cause, hint, log
from ..actions import ACTIONS
from ..commands.compare import CompareWithPath
from ..commands.look import SetLook
from ..commands.notes import AddNote, DeleteNote, StepNote
from ..commands.source import AddSources
from ..commands.transport import GoToFrame
from ..controller import Command, Controller
from ..session import playlist
from ..session.session import Session

LONGEST_LINE = 2**20  # bytes
_READ_AHEAD = 64  # lines


def _action(name: str) -> Command:
    if name not in ACTIONS:
        raise UsageError(f"there is no action {name!r}; {hint(name, ACTIONS)}")
    return ACTIONS[name].command


# Each field's types, an example and its command. Several in one request run in this order.
_FIELDS: dict[str, tuple[tuple[type, ...], str, Callable[[Any], Command]]] = {
    "open": ((str,), '"shot/"', lambda path: AddSources([path])),
    "compare": ((str, type(None)), '"shot/" or null', CompareWithPath),
    "set": ((dict,), '{"exposure": 1}', SetLook),
    "seek": ((int,), "1012", GoToFrame),
    "note": ((str,), '"too dark"', AddNote),
    "action": ((str,), '"frame_forward"', _action),
}


class JsonControl:
    """Takes one request at a time, and answers it once the picture has settled."""

    def __init__(self, session: Session, requests: BinaryIO, answers: int) -> None:
        """`answers` is a file descriptor."""
        self._session, self._answers = session, answers
        self._lines: queue.Queue[bytes] = queue.Queue(_READ_AHEAD)
        self._commands: deque[Command] | None = None  # those left of the request in hand
        self._error: str | None = None
        self._has_noted = False  # The last command was a note, whose answer waits for the disk.
        threading.Thread(
            target=self._read, args=(requests,), name="hdrplay-control", daemon=True
        ).start()

    def serve(self, controller: Controller) -> bool:
        session = self._session
        if self._commands is None:
            if self._lines.empty():
                return False
            self._begin(self._lines.get(), controller)
        if self._commands is None or not session.is_settled:
            return False
        if (self._has_noted and session.notes.is_saving) or self._awaits_notes():
            return False
        self._error = self._error or session.failure
        if self._has_noted:
            self._error, self._has_noted = self._error or session.notes.problem, False
        if self._commands and not self._error:
            self._has_noted = isinstance(self._commands[0], AddNote)
            controller.run(self._commands.popleft())
        else:
            self._answer()
        session.wake()  # The next step needs no event to bring it on.
        return True

    def close(self) -> None:
        """A request that ended the player is answered too."""
        if self._commands is not None:
            self._answer()

    def _awaits_notes(self) -> bool:
        """Whether the next command needs notes that are yet to be read."""
        needs = self._commands and isinstance(self._commands[0], StepNote | DeleteNote)
        return bool(needs) and self._session.notes.is_reading(self._session.player.clip)

    def _read(self, requests: BinaryIO) -> None:
        with contextlib.suppress(OSError):
            while line := requests.readline(LONGEST_LINE + 1):
                rest = line
                while len(rest) > LONGEST_LINE and not rest.endswith(b"\n"):
                    rest = requests.readline(LONGEST_LINE + 1)
                if line.strip() or len(line) > LONGEST_LINE:
                    self._lines.put(line)
                    self._session.wake()
        self._lines.put(b"")
        self._session.wake()

    def _begin(self, line: bytes, controller: Controller) -> None:
        if not line:
            self._session.finished = True
            return
        self._commands, self._error, self._session.failure = deque(), None, None
        controller.editor.begin_gesture()
        try:
            self._commands += _parsed(line)
        except Error as error:
            self._error = str(error)

    def _answer(self) -> None:
        session, player = self._session, self._session.player
        answer: dict[str, object] = {"ok": not self._error}
        if self._error:
            answer["error"] = self._error
        else:
            answer |= {
                "source": playlist.path_of(session.source),
                "frame": player.clip.number(player.displayed_index),
                "paused": not player.transport.playing,
                "audio": (player.audio and player.audio.number) or None,
                "sub": player.subtitles.number or None,
                "layout": session.layout,
                "speed": player.transport.speed,
                "look": player.look.settings(),
            }
        self._commands, data = None, f"{json.dumps(answer)}\n".encode()
        try:
            while data:
                data = data[os.write(self._answers, data) :]
        except OSError as error:
            log.debug("nobody reads the answers: %s", cause(error))
            session.finished = True


def _parsed(line: bytes) -> list[Command]:
    if len(line) > LONGEST_LINE:
        raise UsageError(f"the line is past the limit of {LONGEST_LINE >> 20} MiB")
    try:
        request = json.loads(line)
    except (ValueError, RecursionError) as error:
        raise UsageError(f"that is not JSON ({cause(error)}); send one object a line") from None
    if not isinstance(request, dict):
        raise UsageError('that is not a JSON object; send one such as {"action": "play"}')
    for name, value in request.items():
        if name not in _FIELDS:
            raise UsageError(f"there is no request {name!r}; {hint(name, _FIELDS)}")
        types, example, _ = _FIELDS[name]
        if type(value) not in types:
            raise UsageError(f"{name} cannot be {json.dumps(value)[:80]}; write it as {example}")
    return [command(request[name]) for name, (*_, command) in _FIELDS.items() if name in request]
