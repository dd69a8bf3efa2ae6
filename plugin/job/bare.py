"""The job that a drawing stands for by itself, through the layer standard."""

import re
from contextlib import suppress
from typing import Any

from slabline.converters.plans.labels import LOAD_UNITS, value_in
from slabline.converters.plans.places import Places
from slabline.job.values import DRAWN
from slabline.solver.errors import InputError

THICKNESS_MM = 250
PRESSURES_KPA = {"dead": ("finishes", 1.5), "live": ("imposed", 3.0)}
SUPPORT_TYPES = ("column", "wall", "simple", "fixed", "symmetry")


def standard_tables(places: Places) -> tuple[dict[str, Any], list[str]]:
    """The tables of a job, and what they assume."""
    assert places.drawing is not None

    def layers(role: str) -> list[str]:
        return [str(part.layer) for part in places.standard(role)]

    def giving(role: str, key: str, unit: str) -> list[str]:
        return [name for name in layers(role) if gives(places, name, key, unit)]

    numbered = giving("numbered_slab", "thickness", "mm")
    is_drawn = bool(
        places.drawing.thicknesses or (not layers("outline") and numbered and numbered == layers("numbered_slab"))
    )
    tables: dict[str, Any] = {"slab": {"thickness": DRAWN if is_drawn else THICKNESS_MM}}
    assumed = [] if is_drawn else [f"With no job file, the slab is {THICKNESS_MM} mm thick."]
    zones = numbered * bool(layers("outline")) + giving("thickness", "thickness", "mm")
    tables["zone"] = [{"on": name, "thickness": DRAWN} for name in zones]
    tables["beam"] = [{"on": name, "width": DRAWN, "depth": DRAWN} for name in giving("beam", "width", "mm")]
    tables["load"] = []
    for case, (name, pressure) in PRESSURES_KPA.items():
        keys = {layer: _load_key(places, layer) for layer in layers(case)}
        drawn: list[dict[str, Any]] = [
            {"on": layer, "name": layer, key: DRAWN}
            for layer, key in keys.items()
            if gives(places, layer, key, LOAD_UNITS[key])
        ]
        if not any("pressure" in load for load in drawn):
            drawn.insert(0, {"name": name, "pressure": pressure})
            assumed.append(f"With no job file, the whole slab carries {pressure:g} kPa of {case} load.")
        else:
            assumed.append(f"The {case} pressure is only what is drawn, on {', '.join(layers(case))}.")
        tables["load"] += [load | {"case": case} for load in drawn]
    tables["design"] = {key: layers(key) for key in ("cuts", "strips") if layers(key)}
    return tables, assumed


def gives(places: Places, layer: str, key: str, unit: str) -> bool:
    for text, is_name in ((layer, True), *((text, False) for text, _ in places.layers[layer].texts)):
        with suppress(InputError):
            if value_in(text, unit, key, is_name) is not None:
                return True
    return False


def _load_key(places: Places, name: str) -> str:
    """By the unit in its label, or else by what is drawn."""
    layer = places.layers[name]
    label = " ".join([name, *(text for text, _ in layer.texts)]).lower()
    for key, units in (("pressure", r"kpa|kn/m[2²]|psf"), ("line", r"kn/m|plf|klf"), ("force", r"kn\b|kip|lb")):
        if re.search(rf"\d\s*(?:{units})", label):
            return key
    enclosed = layer.areas or any(curve.is_closed for curve in layer.curves)
    return "force" if layer.points else "pressure" if enclosed else "line"
