"""Commands that open something else, go on with a film, or export from the window."""

from pathlib import Path

from ...base import files
from .. import wording
from ..controller import Command, Controller
from ..session.background_export import BackgroundExport
from ..session.export_command import export_words
from ..session.saving import plain_name


class Browse(Command):
    folder: Path | None = None  # None opens the panel at the source's folder, or closes it.

    def run(self, controller: Controller) -> None:
        view = controller.view
        if self.folder is None and "open" in view.shown:
            view.shown.remove("open")
        elif view.has_panels:
            view.shown.add("open")
            controller.library.browse(self.folder)


class OpenChosen(Command):
    """Play what was chosen in the panel."""

    paths: tuple[str, ...]
    replacing: bool = False  # the playlist

    def run(self, controller: Controller) -> None:
        controller.view.shown.discard("open")
        controller.open(self.paths, replacing=self.replacing)
        controller.player.transport.play()


class Resume(Command):
    declined: bool = False

    def run(self, controller: Controller) -> str | None:
        seconds, player = controller.library.resume_point, controller.player
        if seconds is None:
            return "there is no saved place to resume from"
        if self.declined:
            controller.library.decline_resuming()
            return None
        index = player.clip.index_at(seconds)
        if player.clip.time(index + 1) < seconds and not player.clip.is_indexed():
            return "the film is still being indexed; try again in a moment"
        controller.library.restore_choices()
        player.transport.seek(index)
        return f"resuming from {wording.clock_time(seconds, longest=seconds)}"


class ToggleExport(Command):
    """Start a movie of the range in play, in the current look, or cancel the one under way."""

    def run(self, controller: Controller) -> None:
        session, player = controller.session, controller.player
        if controller.export and controller.export.is_running:
            controller.export.cancel()
            return
        suffix = ".mp4" if player.clip.has(1) else ".png"
        out = files.unused_path(Path(f"hdrplay-{plain_name(player.clip)}{suffix}").absolute())
        look, renderer = session.initial_look, session.renderer
        words = export_words(session.source, player, look, str(out), renderer)
        words += ["--on-error", "hold"]  # as the window does at a damaged frame
        controller.export = BackgroundExport(words, out, lambda: session.wake())
