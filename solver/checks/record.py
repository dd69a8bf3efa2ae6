"""The record of one check."""

from dataclasses import dataclass, field
from typing import Literal

from slabline.solver.sheet import Sheet

Status = Literal["pass", "fail", "not checked"]


@dataclass(frozen=True)
class Check:
    """`passed` is None where the check could not be made. Its text then says how to make it."""

    name: str
    passed: bool | None
    text: str
    utilisation: float | None = None
    clause: str = ""
    place: tuple[float, float] | None = None
    combination: str | None = None
    sheet: Sheet = field(default_factory=Sheet)
    # The load factor that this way of failing allows, as far as it is proven.
    factor: float | None = None
    # What the headline must not leave out.
    caveat: str = ""
    # Whether the slab needs it in order to pass. The others can fail it, or else only inform.
    is_required: bool = True

    @property
    def status(self) -> Status:
        return "not checked" if self.passed is None else "pass" if self.passed else "fail"


def inverse(utilisation: float) -> float:
    return 1 / max(utilisation, 1e-3)
