"""Bars, their marks, and the schedule."""

import string
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from slabline.solver.arrays import Floats
from slabline.solver.design.sizes import Size

Shape = Literal["straight", "L", "J", "C", "U", "curved", "link", "closed link"]
BEAM_LAYERS = ("BEAM-BOTTOM", "BEAM-TOP", "BEAM-SIDE")


@dataclass(frozen=True)
class Kind:
    """Bars of one kind share a mark. The length is that of the legs, with nothing taken off for the bends."""

    size: Size
    shape: Shape
    legs: tuple[float, ...]

    @property
    def length(self) -> float:
        return sum(self.legs)

    @property
    def mass(self) -> float:
        return self.length * self.size.mass_per_metre


def kind_of(size: Size, shape: Shape, *legs: float) -> Kind:
    """A bar that is turned end for end is the same bar."""
    lengths = tuple(round(float(leg), 4) for leg in legs)
    # A closed link keeps its width before its height.
    return Kind(size, shape, lengths if shape == "closed link" else max(lengths, lengths[::-1]))


def shape_with(first: Sequence[float], last: Sequence[float]) -> Shape:
    """Of a bar with these legs bent on at its ends."""
    if first and last:
        return "C"
    shapes: tuple[Shape, ...] = ("straight", "L", "J")
    return shapes[len(first or last)]


@dataclass(frozen=True, eq=False)
class Bar:
    kind: Kind
    # In plan. An upright bar is one point.
    path: Floats
    # Of the slab itself, so it is negative in an upstand.
    below_top: float
    is_top: bool
    # Whether it bends out of the plan at its start and at its end.
    bent: tuple[bool, bool] = (False, False)


@dataclass(frozen=True, eq=False)
class BarRun:
    """Bars that one call-out describes. `layer` is B1, B2, T1, T2, U-BARS, TRIMMERS, LINKS or of a beam."""

    layer: str
    # The zone, edge, support or beam that they belong to.
    owner: str
    bars: list[Bar]
    spacing: float | None = None

    @property
    def mass(self) -> float:
        return sum(bar.kind.mass for bar in self.bars)


class Schedule:
    """A run whose bars differ has one number, and a letter for each length."""

    def __init__(self, runs: list[BarRun]) -> None:
        self.runs = runs
        self.kinds: dict[str, Kind] = {}
        self.numbers: Counter[str] = Counter()
        self._marks: dict[BarRun, dict[Kind, str]] = {}
        shared: dict[tuple[Kind, ...], dict[Kind, str]] = {}
        for run in runs:
            kinds = tuple(sorted({bar.kind for bar in run.bars}, key=lambda kind: (kind.length, kind.legs)))
            if kinds not in shared:
                number = len(shared) + 1
                shared[kinds] = {k: f"{number}{_letters(i) if len(kinds) > 1 else ''}" for i, k in enumerate(kinds)}
            self._marks[run] = marks = shared[kinds]
            self.kinds |= {mark: kind for kind, mark in marks.items()}
            self.numbers.update(marks[bar.kind] for bar in run.bars)

    def marks(self, run: BarRun) -> dict[Kind, str]:
        return self._marks[run]

    @property
    def mass(self) -> float:
        return sum(number * self.kinds[mark].mass for mark, number in self.numbers.items())


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + string.ascii_lowercase[index % 26]
