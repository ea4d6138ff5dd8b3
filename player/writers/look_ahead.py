"""Keeps worker threads busy, with a bound on the frames in memory."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from typing import TypeVar

Result = TypeVar("Result")


def ahead(jobs: Iterable[Future[Result]], count: int) -> Iterator[Future[Result]]:
    """Each job in order, once `count` more are under way. `jobs` submits them as it is read."""
    pending: deque[Future[Result]] = deque()
    for job in jobs:
        pending.append(job)
        if len(pending) > count:
            yield pending.popleft()
    yield from pending
