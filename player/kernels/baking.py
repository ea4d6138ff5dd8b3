"""Bakes 3D LUTs on a thread of their own, since one can take a second."""

from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from ..base.errors import Busy
from . import background

Table = TypeVar("Table")

start = ThreadPoolExecutor(1, "hdrplay-baker").submit


def result(baking: Future[Table], name: str) -> Table:
    """Inside `background.without_waiting`, it raises `Busy` until the table is there."""
    if not (baking.done() or background.may_wait()):
        raise Busy(f"preparing {name}")
    return baking.result()
