"""Finds the packages. pyproject.toml cannot, since player/ is installed under another name."""

from setuptools import find_packages, setup

names = ["media", "shaders", *find_packages("player")]
setup(packages=["hdrplay", *(f"hdrplay.{name}" for name in names)])
