"""The kinds of load case."""

from dataclasses import dataclass
from typing import Literal

# A case of unknown kind is taken the worse way: as imposed load that is never reduced, and that lasts.
Kind = Literal["permanent", "imposed", "snow", "wind", "accidental", "unknown"]
Psi = tuple[float, float, float]


@dataclass(frozen=True)
class Case:
    name: str
    kind: Kind
    # Its combination, frequent and lasting values, as shares of the whole.
    psi: Psi = (1.0, 1.0, 1.0)
    # Of the cases in a group, one acts at a time.
    group: str | None = None
    is_declared: bool = False

    @property
    def is_movable(self) -> bool:
        return self.kind in ("imposed", "unknown")
