"""Opens a clip's sound."""

import contextlib

from ...base import notices
from ...base.errors import Error
from ...model.clip import Clip
from ...model.sound import CutSound, SoundInfo
from ...settings.playing import PlayOptions
from .sound import Sound


def open_sound(
    clip: Clip, options: PlayOptions, owned: contextlib.ExitStack, *, is_strict: bool
) -> Sound | None:
    """A track that is lacking is an error if `is_strict`, and otherwise the default plays."""
    choice, output = options.sound, None
    if not (path := choice.source_for(clip)):
        if is_strict:
            choice.index_in((), clip.name)
        return None
    from ...sources.video.audio_track import track_infos  # It loads FFmpeg.

    infos = (
        [*map(SoundInfo, clip.info.audio_tracks)]
        if isinstance(path, CutSound)
        else track_infos(path)
    )
    if not (options.headless or options.untimed):
        from .output import AudioOutput

        output = AudioOutput(path, 0.0 if choice.file else clip.source_time(0))
        owned.callback(output.close)
    sound = Sound(infos, choice, output)
    sound.muted, sound.device = options.mute, options.audio_device
    try:
        if sound.number:
            sound.track = choice.index_or_default(infos, clip.name)
    except Error as error:
        if is_strict:
            raise
        notices.warn(error.reason, error.source)
    return sound
