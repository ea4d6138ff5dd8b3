"""Reads frames ahead on worker threads, into a cache."""
