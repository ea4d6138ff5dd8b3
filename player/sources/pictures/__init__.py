"""One reader for each picture format."""
