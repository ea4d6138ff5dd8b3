"""The names of keys, and which action each is bound to."""
