"""What happens at the end of a source: it loops, it stops, or the playlist moves on."""

from ...settings.playing import PlayOptions
from ..engine.player import Player


def is_in_playlist(player: Player, count: int) -> bool:
    """Whether it is a video among `count` sources, being watched and not compared."""
    return player.clip.info.format == "video" and count > 1 and not player.tracks.b


def usual_loop(player: Player, options: PlayOptions, count: int) -> str:
    return "once" if options.once or is_in_playlist(player, count) else "loop"


def following(player: Player, options: PlayOptions, index: int, count: int) -> range:
    """The playlist items to try once the one at `index` has played to its end."""
    transport, later = player.transport, range(index + 1, count)
    if options.once:
        return later
    is_marked = (transport.mark_in, transport.mark_out) != (None, None)
    if is_marked or transport.direction < 0 or not is_in_playlist(player, count):
        return range(0)
    # Off screen, nobody could start it again.
    return range(count) if options.headless and not later else later
