"""What has been worked out for a run's preview, and serves again for its complete results."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Made = TypeVar("Made")


class Known:
    """For one run, so a key need not name the slab, its mesh or the units."""

    def __init__(self) -> None:
        self._made: dict[Hashable, Any] = {}

    def once(self, key: Hashable, make: Callable[..., Made], *arguments: Any) -> Made:
        if key not in self._made:
            self._made[key] = make(*arguments)
        return self._made[key]
