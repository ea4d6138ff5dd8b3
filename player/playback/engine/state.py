"""What a session is doing."""

import enum


class State(enum.Enum):
    OPENING = "opening"  # another source, while this one plays on
    SEEKING = "seeking"  # The playhead's frame is not on screen yet.
    BUFFERING = "buffering"  # It is, and the clock waits for the next few.
    PLAYING = "playing"
    PAUSED = "paused"
    ENDED = "ended"
