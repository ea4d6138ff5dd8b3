"""Commands that choose the source and its layer, or save from it."""

from collections.abc import Sequence

from ...base import notices
from ...sources import Source
from ...sources.discovery.cuts import at_other_version
from ..controller import Command, Controller, cycled
from ..session.export_command import export_command


class OpenSource(Command):
    index: int  # in the playlist

    def run(self, controller: Controller) -> None:
        controller.session.open(self.index)


class StepSource(Command):
    by: int

    def run(self, controller: Controller) -> str | None:
        playlist = controller.session.playlist
        count, start = len(playlist.items), playlist.requested_index
        if count == 1:
            return "there is only one source; drop more on the window"
        controller.session.open(*((start + n * self.by) % count for n in range(1, count)))
        return None


class StepVersion(Command):
    """In a cut, of the shot that is shown."""

    by: int

    def run(self, controller: Controller) -> str | None:
        session, player = controller.session, controller.player
        if not isinstance(source := session.source, Source):
            return "this source has no versions; open one with v001 in its path"
        if session.is_opening:
            return "still opening"
        clip, index = player.clip, player.transport.index
        session.replace_source(lambda: at_other_version(source, clip, index, self.by))
        return None


class AddSources(Command):
    paths: Sequence[str]

    def run(self, controller: Controller) -> None:
        controller.open(self.paths)


class ShowLayer(Command):
    name: str

    def run(self, controller: Controller) -> str:
        controller.session.set_layer(self.name)
        return f"layer {self.name}"


class StepLayer(Command):
    by: int

    def run(self, controller: Controller) -> str:
        info = controller.player.clip.info
        if len(info.layers) < 2:
            return "this source has no other layer"
        current = controller.session.requested_layer or info.layer or info.layers[0]
        return ShowLayer(cycled(current, info.layers, self.by)).run(controller)


class SaveFrame(Command):
    hdr: bool  # its linear values, not its tone-mapped ones

    def run(self, controller: Controller) -> None:
        controller.session.save_frame(hdr=self.hdr)


class CopyExportCommand(Command):
    def run(self, controller: Controller) -> None:
        session = controller.session
        command = export_command(
            session.source, session.player, session.initial_look, session.renderer
        )
        controller.copy(command)
        notices.inform(f"copied: {command}")
