"""The keys of a job file. After validation, every quantity is in kN, m and radians."""

import difflib
from collections.abc import Iterable
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, StrictBool, model_validator

from slabline.job.units import quantity

FORMAT_VERSION = 1
Analysis = Literal["elastic", "design", "collapse", "nonlinear"]
ANALYSES: tuple[Analysis, ...] = ("elastic", "design", "collapse", "nonlinear")


def suggestion(word: str, choices: Iterable[str]) -> str:
    by_case = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(word.casefold(), by_case, n=1)
    return f' Did you mean "{by_case[close[0]]}"?' if close else ""


def _in(unit: str, least: float | None = None, above: float | None = None, most: float | None = None) -> Any:
    """A validator. Limits are in the key's own unit."""

    def convert(value: object) -> float:
        converted, one = quantity(value, unit), quantity(1, unit)
        if above is not None and converted <= above * one:
            raise ValueError(f"must be greater than {above:g} {unit}".strip() + f", not {value!r}")
        if least is not None and converted < least * one:
            raise ValueError(f"must be at least {least:g} {unit}".strip() + f", not {value!r}")
        if most is not None and converted > most * one:
            raise ValueError(f"must be at most {most:g} {unit}".strip() + f", not {value!r}")
        return converted

    return BeforeValidator(convert)


Coordinate = Annotated[float, _in("m")]
Distance = Annotated[float, _in("m", above=0)]
Size = Annotated[float, _in("mm", above=0)]
# A section of a few millimetres is one typed in metres.
Thickness = Annotated[float, _in("mm", least=1, most=20_000)]
Angle = Annotated[float, _in("deg")]
Position = tuple[Coordinate, Coordinate]
Name = Annotated[str, Field(min_length=1)]
CaseName = Annotated[Name, AfterValidator(str.casefold)]
# Its unit depends on whether the place is a point, a line or an area.
Intensity = Any


class Table(BaseModel):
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


class PlacePart(Table):
    layer: Name | None = None
    point: Position | None = None
    line: Annotated[list[Position], Field(min_length=2)] | None = None
    polygon: Annotated[list[Position], Field(min_length=3)] | None = None
    circle: tuple[Coordinate, Coordinate, Distance] | None = None

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        return self._one_of("point", "line", "polygon", "circle", "layer")


def _as_parts(place: object) -> object:
    members = place if isinstance(place, list | tuple) else [place]
    if not all(isinstance(member, str | int | dict) for member in members):
        raise ValueError("a place is a layer name, a list of them, or geometry such as { point = [x, y] }")
    return [member if isinstance(member, dict) else {"layer": str(member)} for member in members]


Place = Annotated[list[PlacePart], BeforeValidator(_as_parts), Field(min_length=1)]


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


Cases = Annotated[list[CaseName], BeforeValidator(_listed)]


def _graded(value: object) -> object:
    return {"grade": value} if isinstance(value, str) else value


class GeometryTable(Table):
    file: Annotated[str, BeforeValidator(str)] | None = None
    units: Literal["mm", "cm", "dm", "m", "in", "ft", "yd"] | None = None
    outline: Place | None = None
    openings: Annotated[list[PlacePart], BeforeValidator(_as_parts)] | None = None
    snap: Size | None = None
    remesh: StrictBool = False


class ConcreteTable(Table):
    grade: Name | None = None
    fc: Annotated[float, _in("MPa", least=1, most=1000)] | None = None
    ft: Annotated[float, _in("MPa", least=0, most=1000)] | None = None
    Ec: Annotated[float, _in("MPa", least=500, most=1e6)] | None = None
    nu: Annotated[float, _in("", least=0, most=0.49)] | None = None

    @model_validator(mode="after")
    def _one_strength(self) -> Self:
        return self._one_of("fc", "grade")


class SteelTable(Table):
    grade: Name | None = None
    fy: Annotated[float, _in("MPa", least=10, most=5000)] | None = None
    Es: Annotated[float, _in("MPa", least=10_000, most=1e6)] | None = None
    Esh: Annotated[float, _in("MPa", least=0)] | None = None
    rupture_strain: Annotated[float, _in("", above=0, most=1)] | None = None

    @model_validator(mode="after")
    def _one_strength(self) -> Self:
        return self._one_of("fy", "grade")


class SlabTable(Table):
    thickness: Thickness
    concrete: Annotated[ConcreteTable, BeforeValidator(_graded)] = ConcreteTable(grade="C30/37")
    steel: Annotated[SteelTable, BeforeValidator(_graded)] = SteelTable(grade="B500B")
    cover: Annotated[float, _in("mm", least=0)] = 0.025
    self_weight: StrictBool = True
    unit_weight: Annotated[float, _in("kN/m3", above=0, most=100)] = 25.0


class ZoneTable(Table):
    on: Place
    name: Name | None = None
    thickness: Thickness | None = None


_MEMBER_KEYS = {"height", "height_above", "rotation", "concrete"}
_KEYS_OF_SUPPORT = {
    "simple": {"twist", "hold_down"},
    "spring": {"stiffness", "rotational_stiffness", "hold_down"},
    "column": _MEMBER_KEYS | {"size", "diameter", "angle"},
    "wall": _MEMBER_KEYS | {"thickness"},
}


class SupportTable(Table):
    type: Literal["simple", "fixed", "symmetry", "column", "wall", "spring"]
    on: Place | None = None
    name: Name | None = None
    in_plane: Intensity = "free"
    twist: Literal["held", "free"] = "held"
    hold_down: StrictBool = True
    stiffness: Intensity = None
    rotational_stiffness: Intensity = None
    height: Annotated[float, _in("m", above=0, most=100)] = 3.0
    height_above: Annotated[float, _in("m", above=0, most=100)] | None = None
    rotation: Literal["held", "free"] = "held"
    concrete: Annotated[ConcreteTable, BeforeValidator(_graded)] | None = None
    size: tuple[Thickness, Thickness] | None = None
    diameter: Thickness | None = None
    angle: Angle = 0.0
    thickness: Thickness | None = None

    @model_validator(mode="after")
    def _keys_fit_the_type(self) -> Self:
        allowed = {"type", "on", "name", "in_plane"} | _KEYS_OF_SUPPORT.get(self.type, set())
        if foreign := sorted(self.model_fields_set - allowed):
            raise ValueError(f'"{foreign[0]}" does not apply to a {self.type} support. Remove it')
        if self.type == "spring" and self.stiffness is None:
            raise ValueError("a spring needs a stiffness: kN/m at a point, kN/m² on a line, kN/m³ on an area")
        if self.type != "spring" and self.on is None:
            raise ValueError('say where it is, with on = "boundary", a layer name or geometry')
        return self._one_of("size", "diameter") if self.size and self.diameter else self


class LoadTable(Table):
    on: Place | None = None
    name: Name | None = None
    case: CaseName | None = None
    pressure: Annotated[float, _in("kPa")] | None = None
    profile: Name | None = None
    line: Annotated[float, _in("kN/m")] | None = None
    force: Annotated[float, _in("kN")] | None = None
    normal: Annotated[float, _in("kN/m")] | None = None
    in_plane: tuple[Intensity, Intensity] | None = None

    @model_validator(mode="after")
    def _one_action(self) -> Self:
        if self.profile and self.pressure is None:
            raise ValueError("a profile multiplies a pressure. Give one")
        if self.on is None and self.pressure is None and self.model_fields_set - {"name", "case"}:
            raise ValueError("say where it acts, with on = a layer name or geometry")
        return self._one_of("pressure", "line", "force", "normal", "in_plane")


class CombinationTable(Table):
    name: Name
    factors: dict[CaseName, Annotated[float, _in("")]]
    limit_state: Literal["ultimate", "service"] = "ultimate"


class ReinforcementTable(Table):
    face: Literal["bottom", "top"]
    direction: Angle
    on: Place | None = None
    area: Annotated[float, _in("mm2/m", least=0)] | None = None
    bars: Name | None = None
    moment: Annotated[float, _in("kNm/m", least=0)] | None = None
    depth: Thickness | None = None
    fy: Annotated[float, _in("MPa", least=10, most=5000)] | None = None

    @model_validator(mode="after")
    def _one_amount(self) -> Self:
        return self._one_of("area", "bars", "moment")


class AnalysisTable(Table):
    run: Annotated[list[Analysis], BeforeValidator(_listed), Field(min_length=1)] = list(ANALYSES)
    mesh_size: Distance | None = None


class DesignTable(Table):
    direction: Angle = 0.0
    bar: Thickness = 0.012


class CollapseTable(Table):
    gap: Annotated[float, _in("", above=0, most=1)] = 0.01
    effort: Annotated[float, _in("", least=0.1, most=20)] = 1.0
    fixed_cases: Cases = []
    pattern: Place | None = None


class NonlinearTable(Table):
    kind: Literal["both", "geometric", "material", "elastic"] = "both"
    control: Literal["displacement", "load", "arc-length"] = "displacement"
    combination: Name | None = None
    fixed_cases: Cases = []
    max_deflection: Size | None = None
    max_load_factor: Annotated[float, _in("", above=0)] | None = None
    curvature_limit: Annotated[float, _in("1/m", above=0)] | None = None
    rotation_limit: Annotated[float, _in("rad", above=0, most=1)] | None = None
    monitor: Position | None = None
    probes: list[Position] = []
    tension_stiffening: Annotated[float, _in("", least=0, most=1000)] = 20.0
    tension_retention: Annotated[float, _in("", least=0, most=1)] = 1.0
    crushing: Literal["ductile", "brittle"] = "ductile"
    steps: Annotated[int, Field(ge=1, le=300)] = 16

    @property
    def cracks(self) -> bool:
        return self.kind in ("both", "material")


class ServiceTable(Table):
    run: StrictBool = True
    creep: Annotated[float, _in("", least=0, most=10)] = 2.5
    shrinkage: Annotated[float, _in("", least=0, most=0.002)] = 0.0004


def _readable(version: int) -> int:
    if version > FORMAT_VERSION:
        raise ValueError(f"this Slabline reads jobs up to version {FORMAT_VERSION}. Install a newer one")
    return version


class Job(Table):
    format_version: Annotated[int, AfterValidator(_readable)] = FORMAT_VERSION
    title: str | None = None
    geometry: GeometryTable
    slab: SlabTable | None = None
    zone: list[ZoneTable] = []
    support: list[SupportTable] = []
    load: list[LoadTable] = []
    combination: list[CombinationTable] = []
    reinforcement: list[ReinforcementTable] = []
    analysis: AnalysisTable = AnalysisTable()
    design: DesignTable = DesignTable()
    collapse: CollapseTable = CollapseTable()
    nonlinear: NonlinearTable = NonlinearTable()
    service: ServiceTable = ServiceTable()
