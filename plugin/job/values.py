"""The kinds of value that a job's keys take. After validation, every quantity is in kN, m and radians."""

import math
from collections.abc import Iterable
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    PrivateAttr,
    ValidationInfo,
    model_validator,
)

from slabline.converters.formats.drawing import METRES_PER_UNIT
from slabline.converters.formats.quantities import quantity
from slabline.converters.plans.place import Part
from slabline.solver.errors import suggestion

# In place of a number, this word says that the drawing has it. Until that is read, the value is NaN.
DRAWN = "drawn"


def is_bare(value: object) -> bool:
    """Whether a valid quantity has no unit of its own."""
    return not isinstance(value, str) or value.rstrip()[-1] in "0123456789."


def measured(
    unit: str, least: float | None = None, above: float | None = None, most: float | None = None, drawn: bool = False
) -> Any:
    """A validator. Limits are in the key's own unit."""

    def convert(value: object) -> float:
        if drawn and value == DRAWN:
            return math.nan
        converted, one = quantity(value, unit), quantity(1, unit)
        if above is not None and converted <= above * one:
            raise ValueError(f"must be greater than {above:g} {unit}".strip() + f", not {value!r}")
        if least is not None and converted < least * one:
            raise ValueError(f"must be at least {least:g} {unit}".strip() + f", not {value!r}")
        if most is not None and converted > most * one:
            raise ValueError(f"must be at most {most:g} {unit}".strip() + f", not {value!r}")
        return converted

    return BeforeValidator(convert)


def _coordinate(value: object, info: ValidationInfo) -> float:
    """A bare number is in the `typed_unit` of the validation's context, or else in metres."""
    unit = (info.context or {}).get("typed_unit", "m")
    return quantity(value, "m") * (METRES_PER_UNIT[unit] if is_bare(value) else 1.0)


def _radius(value: float) -> float:
    if value <= 0:
        raise ValueError("the radius must be greater than 0")
    return value


def _two_moments(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("give two values in kNm, as in [90, 0]: the first presses the +x side down, the second the +y")
    return value


Coordinate = Annotated[float, BeforeValidator(_coordinate)]
Moment = Annotated[float, measured("kNm")]
Couple = Annotated[tuple[Moment, Moment], BeforeValidator(_two_moments)]
Distance = Annotated[float, measured("m", above=0)]
Size = Annotated[float, measured("mm", above=0)]
# A section of a few millimetres is one typed in metres.
Thickness = Annotated[float, measured("mm", least=1, most=20_000)]
DrawnThickness = Annotated[float, measured("mm", least=1, most=20_000, drawn=True)]
Angle = Annotated[float, measured("deg")]
Position = tuple[Coordinate, Coordinate]
Name = Annotated[str, Field(min_length=1)]
CaseName = Annotated[Name, AfterValidator(str.casefold)]
# Its unit depends on whether the place is a point, a line or an area.
Intensity = Any


class JobTable(BaseModel):
    model_config = ConfigDict(frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _only_known_keys(cls, given: object) -> object:
        for key in given if isinstance(given, dict) else ():
            if key not in cls.model_fields:
                cure = suggestion(str(key), cls.model_fields) or f" The keys are: {', '.join(cls.model_fields)}."
                raise ValueError(f'unknown key "{key}".{cure}')
        return given

    def _one_of(self, *keys: str) -> Self:
        if sum(getattr(self, key) is not None for key in keys) != 1:
            raise ValueError(f"give exactly one of: {', '.join(keys)}")
        return self


def _has_bare_number(value: object) -> bool:
    if isinstance(value, Iterable) and not isinstance(value, str):
        return any(map(_has_bare_number, value))
    return value is not None and is_bare(value) and quantity(value, "m") != 0


class PlacePart(JobTable):
    layer: Name | None = None
    point: Position | None = None
    line: Annotated[list[Position], Field(min_length=2)] | None = None
    polygon: Annotated[list[Position], Field(min_length=3)] | None = None
    circle: tuple[Coordinate, Coordinate, Annotated[Coordinate, AfterValidator(_radius)]] | None = None
    # Whether a coordinate other than 0 was typed without its unit.
    _is_bare: bool = PrivateAttr(False)

    @model_validator(mode="wrap")
    @classmethod
    def _as_typed(cls, given: object, validate: ModelWrapValidatorHandler[Self]) -> Self:
        part = validate(given)
        if isinstance(given, dict) and part.layer is None:
            part._is_bare = _has_bare_number(list(given.values()))
        return part

    def as_part(self) -> Part:
        return Part(self.layer, self.point, self.line, self.polygon, self.circle, self._is_bare)

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        return self._one_of("point", "line", "polygon", "circle", "layer")


def as_parts(place: object) -> object:
    members = place if isinstance(place, list | tuple) else [place]
    if not all(isinstance(member, str | int | dict) for member in members):
        raise ValueError("a place is a layer name, a list of them, or geometry such as { point = [x, y] }")
    return [member if isinstance(member, dict) else {"layer": str(member)} for member in members]


Place = Annotated[list[PlacePart], BeforeValidator(as_parts), Field(min_length=1)]


def place_of(parts: list[PlacePart] | None) -> list[Part]:
    """Empty where the key was left out."""
    return [part.as_part() for part in parts or ()]


def listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


Cases = Annotated[list[CaseName], BeforeValidator(listed)]
