"""Shares compiled loops out among threads. Each item is worked alone, so no result depends on their number."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

import numba

_limit = ContextVar[int | None]("cores", default=None)


def cores() -> int:
    """How many this work may use: all that the process has, or NUMBA_NUM_THREADS, unless it is limited further."""
    return _limit.get() or int(numba.config.NUMBA_NUM_THREADS)


@contextmanager
def at_most(count: int) -> Iterator[None]:
    token = _limit.set(max(1, min(count, cores())))
    try:
        yield
    finally:
        _limit.reset(token)


@cache
def _threads(process: int) -> ThreadPoolExecutor:
    """By process, as a forked one has none of its parent's threads."""
    return ThreadPoolExecutor(2 * (os.cpu_count() or 1), "slabline")


def in_shares(kernel: Callable[..., None], count: int, least: int, *arguments: Any) -> None:
    """Calls `kernel(first, last, *arguments)` for runs of the items. Fewer than `least` are not worth a thread."""
    shares = max(1, min(cores(), count // least))
    ends = [count * share // shares for share in range(shares + 1)]
    others = [_threads(os.getpid()).submit(kernel, *ends[i : i + 2], *arguments) for i in range(1, shares)]
    kernel(0, ends[1], *arguments)
    for other in others:
        other.result()


def side_by_side(first: Callable[[], Any], second: Callable[[], Any]) -> None:
    """Neither may read what the other changes. On one core, they run in turn."""
    half = cores() // 2
    if not half:
        first()
        second()
        return

    def limited(work: Callable[[], Any]) -> None:
        with at_most(half):
            work()

    other = _threads(os.getpid()).submit(limited, second)
    limited(first)
    other.result()
