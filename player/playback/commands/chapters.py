"""The command that moves between chapters."""

from ..controller import Command, Controller

_JUST_BEGUN = 2.0  # seconds into a chapter within which going back means the one before


class StepChapter(Command):
    by: int  # 1 or −1

    def run(self, controller: Controller) -> str:
        clip, transport = controller.player.clip, controller.player.transport
        if not (chapters := clip.chapters()):
            return "this source has no chapters"
        if self.by > 0:
            found = [
                each for each in chapters if transport.index < each.first <= transport.span[-1]
            ]
        else:
            before = clip.time(transport.index) - _JUST_BEGUN
            found = [each for each in chapters[::-1] if clip.time(each.first) < before]
            found = found or [each for each in chapters[:1] if each.first <= transport.index]
        if not found:
            return f"there is no {'later' if self.by > 0 else 'earlier'} chapter"
        transport.seek(found[0].first)
        return found[0].title
