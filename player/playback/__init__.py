"""Transport, clock, audio, playlist and commands. It knows no window."""
