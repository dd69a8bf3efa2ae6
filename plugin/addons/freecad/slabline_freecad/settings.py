"""The properties of each kind of object. The document, the task panels and the job are all driven from here.

Saved documents hold these names and choices: add to them, and never rename one.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from .record import InstalledStage, installed


class Setting(NamedTuple):
    name: str
    kind: str
    # For an enumeration, its choices; the first is the default.
    default: Any
    tip: str
    # Its key in the job, where it goes there as it is, and the job's unit for that key.
    key: str = ""
    unit: str = ""
    # The values of `Type` for which it counts; none means all.
    types: tuple[str, ...] = ()


_MEMBERS = ("column", "wall")
_COLUMN = ("column",)
_SIDES = ["below", "above", "centred"]
_OF_ITEMS = {
    "Material": (
        Setting("Concrete", "String", "C30/37", "A grade, which takes the code's partial factors"),
        Setting("Steel", "String", "B500B", "A grade, which takes the code's partial factors"),
        Setting("Cover", "Length", 25, "To the outer bars"),
        Setting("UnitWeight", "String", "25", "kN/m³, or a number with its unit", "unit_weight"),
        Setting("MeasuredFc", "Pressure", 0, "Unless 0, it replaces the concrete's grade and is used as given"),
        Setting("MeasuredEc", "Pressure", 0, "Unless 0, it replaces the concrete's modulus"),
        Setting("MeasuredFy", "Pressure", 0, "Unless 0, it replaces the steel's grade and is used as given"),
    ),
    "Support": (
        Setting("Type", "Enumeration", ["simple", "fixed", "column", "wall", "spring", "symmetry"], "", "type"),
        Setting("InPlane", "Enumeration", ["free", "held"], "Whether the slab may slide on it", "in_plane"),
        Setting("HoldDown", "Bool", True, "Without it, the slab may lift off", "hold_down", "", ("simple", "spring")),
        Setting(
            "Stiffness", "String", "", "kN/m at points, kN/m² on lines, kN/m³ on areas", "stiffness", "", ("spring",)
        ),
        Setting("Height", "Length", 3000, "Of the storey below", "height", "m", _MEMBERS),
        Setting("HeightAbove", "Length", 0, "Of the storey above; 0 for none", "height_above", "m", _MEMBERS),
        Setting("Rotation", "Enumeration", ["held", "free"], "A free head takes no moment", "rotation", "", _MEMBERS),
        Setting("SizeX", "Length", 0, "Of columns at points", types=_COLUMN),
        Setting("SizeY", "Length", 0, "Of columns at points", types=_COLUMN),
        Setting("Diameter", "Length", 0, "Of round columns at points", "diameter", "mm", _COLUMN),
        Setting("Thickness", "Length", 0, "Of walls on centre lines", "thickness", "mm", ("wall",)),
        Setting("Anchorage", "Length", 0, "How far bars can run on beyond the edge", "anchorage", "mm", ("fixed",)),
    ),
    "Load": (
        Setting("Type", "Enumeration", ["pressure", "line", "force"], "A force acts in full at each point or area"),
        Setting("Value", "String", "", "Downward. A number, or one with its own unit, such as 60 psf"),
        Setting("Case", "String", "live", "dead, live or any name. Left empty, the load is already factored", "case"),
    ),
    "Reinforcement": (
        Setting("Face", "Enumeration", ["bottom", "top"], "", "face"),
        Setting("Direction", "Angle", 0, "Of the bars, from x", "direction", "deg"),
        Setting("Type", "Enumeration", ["bars", "area", "moment"], "How the amount is given"),
        Setting("Value", "String", "", "Once any steel is listed, only the listed steel exists"),
        Setting("Depth", "Length", 0, "From the opposite face; 0 works it out from the cover", "depth", "mm"),
    ),
    "Zone": (
        Setting("Thickness", "Length", 0, "0 keeps the slab's", "thickness", "mm"),
        Setting("Position", "Enumeration", _SIDES, "Of the change: below for a drop panel, above for a plinth"),
    ),
    "Beam": (
        Setting("Width", "Length", 0, "About the picked lines. At the slab's edge it lies flush inside", "width", "mm"),
        Setting("Depth", "Length", 0, "The whole depth, slab included", "depth", "mm"),
        Setting("Position", "Enumeration", _SIDES, "Below for a downstand, above for an upstand", "position"),
    ),
    "Hinge": (
        Setting("Type", "Enumeration", ["hinge", "joint"], "A hinge carries no moment, and a joint nothing", "type"),
    ),
}
# What a bare `Value` means for each `Type`.
VALUE_UNITS = {
    "pressure": "kPa",
    "line": "kN/m",
    "force": "kN",
    "bars": "as 12@200",
    "area": "mm²/m",
    "moment": "kNm/m",
}
# The kinds that may do without picked geometry, and what that means.
EVERYWHERE = {
    "Support": "The whole outer edge (for a spring, the whole slab)",
    "Load": "The whole slab",
    "Reinforcement": "The whole slab",
}


def settings_of(kind: str) -> tuple[Setting, ...]:
    if kind != "Slab":
        return _OF_ITEMS.get(kind, ())
    return (
        Setting("Thickness", "Length", 0, "0 takes the thickness of the solid"),
        Setting("SelfWeight", "Bool", True, "Adds the slab's own weight to the case dead", "self_weight"),
        Setting("MeshSize", "Length", 0, "0 is about a sixteenth of the span"),
        *map(tick_box_of, installed().stages),
        Setting("MoreTables", "StringList", [], "Further tables of a job file, such as [collapse] or [[combination]]"),
    )


def tick_box_of(stage: InstalledStage) -> Setting:
    """A property's name cannot hold a hyphen, so "column-loss" is ColumnLoss."""
    return Setting(stage.name.title().replace("-", ""), "Bool", stage.by_default, stage.gives)
