"""numba's compiler, with a cache that can never stop a run."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core.caching import FunctionCache

from slabline.solver.caches import BESIDE_THE_SOURCE, code_folder


class _Forgiving(FunctionCache):
    """A full disk, or a file that a power cut has damaged, costs only the time to compile."""

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """As `numba.njit` with its cache."""

    def decorate(function: Callable[..., Any]) -> Any:
        kernel, folder, others = numba.njit(**options)(function), code_folder(), numba.config.CACHE_DIR
        if folder:
            numba.config.CACHE_DIR = "" if folder == BESIDE_THE_SOURCE else str(folder)
            with suppress(RuntimeError):
                kernel._cache = _Forgiving(function)
            numba.config.CACHE_DIR = others
        return kernel

    return decorate
