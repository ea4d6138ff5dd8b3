"""Finds the sequences, images and movies that a name stands for."""
