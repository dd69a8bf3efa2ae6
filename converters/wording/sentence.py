"""Text whose quantities stay numbers until it is shown, in whichever units are asked for."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from string import Formatter
from typing import Any

from slabline.converters.wording.units import SI, Units, in_unit
from slabline.solver.errors import at, figure


@dataclass(frozen=True)
class Quantity:
    """`value` is in kN and m; `unit` is the SI unit to show it in."""

    value: float
    unit: str

    def shown(self, units: Units, spec: str) -> str:
        """The format is for the SI unit. With none, and in any other unit, it has three figures."""
        value, name = in_unit(self.value, self.unit) * units.scale(self.unit), units.name(self.unit)
        return f"{format(value, spec) if spec and name == self.unit else figure(value)} {name}"


@dataclass(frozen=True)
class Position:
    """A point of the plan: x and y, or a shape whose first point it is."""

    point: Any

    def shown(self, units: Units, spec: str) -> str:
        if units.name("m") == "m":
            return at(self.point)
        x, y = self.point.coords[0][:2] if hasattr(self.point, "coords") else self.point
        x, y = (round(each * units.scale("m"), 2) + 0.0 for each in (x, y))
        return f"({x:.2f}, {y:.2f}) {units.name('m')}"


class Sentence:
    """A template of `str.format` with its values. Names and other text of the user's go in as values."""

    def __init__(self, template: str = "", *values: Any) -> None:
        self._template, self._values = template, values

    def shown(self, units: Units = SI, spec: str = "") -> str:
        return "".join(self._pieces(units))

    def _pieces(self, units: Units) -> Iterator[str]:
        values = iter(self._values)
        for literal, field, spec, _ in Formatter().parse(self._template):
            yield literal
            if field is not None:
                value, spec = next(values), spec or ""
                has_units = isinstance(value, Quantity | Position | Sentence)
                yield value.shown(units, spec) if has_units else format(value, spec)

    def __add__(self, other: "Text") -> "Sentence":
        return Sentence("{}{}", self, other)

    def __radd__(self, other: str) -> "Sentence":
        return Sentence("{}{}", other, self)

    def __str__(self) -> str:
        return self.shown()

    def __repr__(self) -> str:
        return f"Sentence({self.shown()!r})"

    def __bool__(self) -> bool:
        return bool(self.shown())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sentence | str) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))


# A plain string has no quantity in it, or one that is the same in any units.
Text = Sentence | str


def shown(text: Text, units: Units) -> str:
    return text if isinstance(text, str) else text.shown(units)


def joined(texts: Iterable[Text], between: str = " ") -> Sentence:
    kept = [text for text in texts if text]
    return Sentence(between.join(["{}"] * len(kept)), *kept)
