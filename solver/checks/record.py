"""The record of one check."""

from dataclasses import dataclass, field
from typing import Literal

from slabline.solver.working import Working

Status = Literal["pass", "fail", "not checked"]


@dataclass(frozen=True)
class Check:
    """`passed` is None where the check could not be made."""

    name: str
    passed: bool | None
    # A record of what was found, or of what stood in the way. `converters/wording` has the sentences for each type.
    facts: object = None
    utilisation: float | None = None
    clause: str = ""
    place: tuple[float, float] | None = None
    combination: str | None = None
    working: Working = field(default_factory=Working)
    # The load factor that this way of failing allows, as far as it is proven.
    factor: float | None = None
    # Whether the slab needs it in order to pass. The others can fail it, or else only inform.
    is_required: bool = True

    def __post_init__(self) -> None:
        # The verdict asks whether it `is False`, which numpy's own False is not.
        if self.passed is not None:
            object.__setattr__(self, "passed", bool(self.passed))

    @property
    def point(self) -> tuple[float, float]:
        """The place of a check that is known to have one."""
        assert self.place is not None
        return self.place

    @property
    def status(self) -> Status:
        return "not checked" if self.passed is None else "pass" if self.passed else "fail"


def inverse(utilisation: float) -> float:
    return 1 / max(utilisation, 1e-3)
