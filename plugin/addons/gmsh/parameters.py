"""The ONELAB parameters: those of the slab in Gmsh's tree, and those in the dialog of a double-clicked entity."""

import json
import re
from dataclasses import dataclass
from typing import Any

import gmsh

from slabline.converters.formats.quantities import quantity
from slabline.job.stages import STAGES
from slabline.solver.errors import InputError

SLAB = "Slabline"
DIMENSIONS = ("Point", "Curve", "Surface")
NONE = "none"
Value = float | str | bool
_CONTEXT = "ONELAB Context"
_YES_OR_NO = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Value
    # Its key in the job.
    key: str
    unit: str = ""
    tip: str = ""
    choices: tuple[str, ...] = ()
    # The values of the parameter `follows` for which it counts; none means always.
    types: tuple[str, ...] = ()
    follows: str = "type"

    def counts(self, values: dict[str, Value]) -> bool:
        return not self.types or values.get(self.follows) in self.types


def _loads(unit: str) -> tuple[Parameter, ...]:
    return tuple(
        Parameter(f"{case.title()} load", 0.0, case, unit, "Downward, unfactored") for case in ("dead", "live")
    )


def _of_entity(types: tuple[str, ...], own: tuple[Parameter, ...], load: str, stiffness: str) -> tuple[Parameter, ...]:
    return (
        Parameter("Support", NONE, "type", choices=(NONE, *types)),
        Parameter("In plane", "free", "in_plane", "", "Whether the slab may slide", ("free", "held"), types),
        Parameter("Stiffness", 0.0, "stiffness", stiffness, types=("spring",)),
        Parameter("Height", 3.0, "height", "m", "Of the storey below", types=("column", "wall")),
        *own,
        *_loads(load),
    )


_COLUMN_SIZES = tuple(
    Parameter(name, 0.0, key, "mm", "Give both sizes, or a diameter", types=("column",))
    for name, key in (("Size x", "size_x"), ("Size y", "size_y"), ("Diameter", "diameter"))
)
_WALL_THICKNESS = Parameter("Wall thickness", 0.0, "thickness", "mm", "0 is a rigid line", types=("wall",))
_ANCHORAGE = Parameter("Anchorage", 0.0, "anchorage", "mm", "How far bars can run on beyond the edge", types=("fixed",))
_ZONE_THICKNESS = Parameter("Thickness", 0.0, "zone", "mm", "0 keeps the slab's")
_SIDES = ("below", "above", "centred")
_ZONE_POSITION = Parameter("Position", "below", "zone_position", "", "Of the change of thickness", _SIDES)
_BEAM_AND_HINGE = (
    Parameter("Beam", NONE, "beam", "", "Below the slab for a downstand, above it for an upstand", (NONE, *_SIDES)),
    Parameter("Beam width", 0.0, "width", "mm", "The curve is its centre line", types=_SIDES, follows="beam"),
    Parameter("Beam depth", 0.0, "depth", "mm", "The whole depth, slab included", types=_SIDES, follows="beam"),
    Parameter("Hinge", NONE, "hinge", "", "A hinge carries no moment, and a joint nothing", (NONE, "hinge", "joint")),
)
PARAMETERS = {
    SLAB: (
        Parameter("Units", "m", "geometry.units", "", "Of the model", ("m", "mm", "cm", "dm", "in", "ft", "yd")),
        Parameter("Thickness", 250.0, "slab.thickness", "mm"),
        Parameter("Concrete", "", "slab.concrete", "", "A grade, or measured: { fc = 25 }"),
        Parameter("Steel", "", "slab.steel", "", "A grade, or measured: { fy = 450 }"),
        Parameter("Cover", 25.0, "slab.cover", "mm"),
        Parameter("Self-weight", True, "slab.self_weight"),
        *_loads("kPa"),
        Parameter("Mesh size", 0.0, "analysis.mesh_size", "m", "0 is about a sixteenth of the span"),
        *(Parameter(stage.name.capitalize().replace("-", " "), stage.by_default, stage.name) for stage in STAGES),
    ),
    "Point": _of_entity(("simple", "column", "spring"), _COLUMN_SIZES, "kN", "kN/m"),
    "Curve": _of_entity(
        ("simple", "fixed", "symmetry", "wall", "column", "spring"), (_WALL_THICKNESS, _ANCHORAGE), "kN/m", "kN/m2"
    )
    + _BEAM_AND_HINGE,
    "Surface": _of_entity(("column", "wall", "spring"), (_ZONE_THICKNESS, _ZONE_POSITION), "kPa", "kN/m3"),
}


def kind_of(owner: str) -> str:
    """An owner is SLAB, or an entity as Gmsh names it: "Curve 3", "Physical Curve 1" or "Curve Template"."""
    return owner if owner == SLAB else owner.split()[-2]


def _path(owner: str, parameter: Parameter) -> str:
    # Gmsh sorts by the leading digits, and hides them.
    name = f"{PARAMETERS[kind_of(owner)].index(parameter):02d}{parameter.name}"
    return f"{SLAB}/{name}" if owner == SLAB else f"{_CONTEXT}/{owner}/{name}"


def define(owner: str, values: dict[str, Value]) -> None:
    """Sets all of an owner's parameters, by their keys, and shows those that count."""
    described = []
    for parameter in PARAMETERS[kind_of(owner)]:
        value = values.get(parameter.key, parameter.default)
        keys: dict[str, Any] = {"type": "string" if isinstance(value, str) else "number", "values": [value]}
        if parameter.choices:
            numbers = {choice: number for number, choice in enumerate(parameter.choices)}
            keys = {
                "type": "number",
                "values": [numbers[str(value)]],
                "choices": [*numbers.values()],
                "valueLabels": numbers,
            }
        elif isinstance(value, bool):
            keys |= {"values": [int(value)], "choices": [0, 1]}
        label = f"{parameter.name} [{parameter.unit}]" if parameter.unit else parameter.name
        visible = parameter.counts(values)
        described.append(
            keys | {"name": _path(owner, parameter), "label": label, "help": parameter.tip, "visible": visible}
        )
    gmsh.onelab.set(json.dumps(described, ensure_ascii=False))


def values_of(owner: str) -> dict[str, Value]:
    values: dict[str, Value] = {}
    for parameter in PARAMETERS[kind_of(owner)]:
        is_text = isinstance(parameter.default, str) and not parameter.choices
        found = (gmsh.onelab.getString if is_text else gmsh.onelab.getNumber)(_path(owner, parameter))
        if not len(found):
            values[parameter.key] = parameter.default
        elif parameter.choices:
            values[parameter.key] = parameter.choices[int(found[0])]
        else:
            values[parameter.key] = type(parameter.default)(found[0])
    return values


def entities() -> list[str]:
    """Those whose dialog has been opened or set."""
    names = {name.split("/")[1] for name in gmsh.onelab.getNames(f"^{_CONTEXT}/.*")}
    found = [name for name in names if re.fullmatch(r"(Physical )?(Point|Curve|Surface) \d+", name)]
    return in_order(found)


def in_order(owners: list[str]) -> list[str]:
    return sorted(owners, key=lambda name: (not name.startswith("Physical"), kind_of(name), int(name.split()[-1])))


def define_all(values: dict[str, dict[str, Value]]) -> None:
    """An entity that is not among the values goes back to its defaults."""
    for owner in dict.fromkeys([SLAB, *(f"{name} Template" for name in DIMENSIONS), *entities(), *values]):
        define(owner, values.get(owner, {}))


def parsed(parameter: Parameter, given: object) -> Value:
    """A value from a job file or from --set, as the parameter holds it. Raises InputError where it cannot."""
    if parameter.choices:
        if given not in parameter.choices:
            raise InputError(f"choose one of: {', '.join(parameter.choices)}.")
    elif isinstance(parameter.default, bool):
        if str(given).lower() not in _YES_OR_NO:
            raise InputError("give true or false.")
        return _YES_OR_NO[str(given).lower()]
    elif isinstance(parameter.default, float):
        try:
            number = quantity(given, parameter.unit) / quantity(1, parameter.unit)
        except ValueError as error:
            raise InputError(f"{error}.") from None
        return float(f"{number:.12g}")
    elif isinstance(given, dict):
        return "{ " + ", ".join(f"{key} = {json.dumps(value)}" for key, value in given.items()) + " }"
    return str(given)
