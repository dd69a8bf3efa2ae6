"""Which floor of a building model is meant."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from slabline.converters.formats.drawing import Drawing
from slabline.converters.plans.standard import folded
from slabline.solver.errors import InputError, suggestion

# A height names the nearest level, if that is within this many metres.
_NEAR = 0.5


@dataclass(frozen=True)
class Level:
    # Empty where the file names none.
    name: str
    # In metres.
    height: float

    @property
    def key(self) -> str | float:
        """As a job gives it."""
        return self.name or round(self.height, 3) + 0.0

    def __str__(self) -> str:
        return f'"{self.name}" at {round(self.height, 2) + 0.0:.2f} m' if self.name else f"{self.key:g}"


def chosen_level(levels: Sequence[Level], wanted: str | float | None, file: str) -> int:
    listed = ", ".join(map(str, levels[:60])) + (" m" if not levels[0].name else "")
    if wanted is None:
        if len(levels) == 1:
            return 0
        example = f'"{levels[0].name}"' if levels[0].name else f"{levels[0].key:g}"
        raise InputError(f"{file} has floors at {len(levels)} levels: {listed}. Name one, as in level = {example}.")
    names = [folded(level.name) for level in levels]
    if isinstance(wanted, str):
        if names.count(folded(wanted)) == 1:
            return names.index(folded(wanted))
        hint = suggestion(wanted, [level.name for level in levels if level.name])
        raise InputError(f'{file} has no one floor "{wanted}".{hint} Give a name or a height from: {listed}.')
    nearest = min(range(len(levels)), key=lambda index: abs(levels[index].height - wanted))
    if abs(levels[nearest].height - wanted) > _NEAR:
        if f"{wanted:g}" in names and names.index(f"{wanted:g}") != nearest:
            cure = f'For the storey of that name, write "{wanted:g}".'
            raise InputError(f"{wanted:g} is taken as a height in metres. {cure}")
        raise InputError(f"{file} has no floor at {wanted:g} m. Name one of: {listed}.")
    if sum(abs(level.height - levels[nearest].height) < 0.001 for level in levels) > 1:
        raise InputError(f"{file} has several floors at {wanted:g} m. Give the name of one: {listed}.")
    return nearest


def storey_of(model: Drawing, wanted: str | float | None) -> Drawing:
    levels = [Level(storey.name, storey.height) for storey in model.storeys]
    try:
        index = chosen_level(levels, wanted, model.path.name)
    except InputError as error:
        raise InputError(" ".join([str(error), *model.notes])) from None
    floor = model.storeys[index].read()
    notes = [*model.notes, f"The floor is {levels[index]}.", *floor.notes]
    return replace(floor, notes=notes, warnings=model.warnings + floor.warnings, is_storey=True)
