"""The waveform and the vectorscope, which belong to the review layout."""
