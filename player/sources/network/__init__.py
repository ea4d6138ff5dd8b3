"""Reads films from HTTP servers. Only `client` opens a connection."""
