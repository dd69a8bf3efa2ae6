"""The job that a drawing stands for by itself, through the layer standard."""

import re
from contextlib import suppress
from typing import Any

from slabline.converters.plans.label_text import LOAD_UNITS, value_in
from slabline.converters.plans.places import Places
from slabline.converters.wording.sentence import Quantity, Sentence, Text
from slabline.job.values import DRAWN
from slabline.solver.errors import InputError

THICKNESS_MM = 250
PRESSURES_KPA = {"dead": ("finishes", 1.5), "live": ("imposed", 3.0)}
SUPPORT_TYPES = ("column", "wall", "simple", "fixed", "symmetry")


def standard_tables(places: Places) -> tuple[dict[str, Any], list[Text]]:
    """The tables of a job, and what they assume."""
    assert places.drawing is not None
    has_outline, numbered = bool(places.standard("outline")), _giving(places, "numbered_slab", "thickness")
    is_drawn = places.drawing.thicknesses or (
        not has_outline and numbered and numbered == _layers(places, "numbered_slab")
    )
    tables: dict[str, Any] = {"slab": {"thickness": DRAWN if is_drawn else THICKNESS_MM}}
    thick = Sentence("With no job file, the slab is {:g} thick.", Quantity(THICKNESS_MM / 1000, "mm"))
    assumed: list[Text] = [] if is_drawn else [thick]
    zones = numbered * has_outline + _giving(places, "thickness", "thickness")
    tables["zone"] = [{"on": name, "thickness": DRAWN} for name in zones]
    tables["beam"] = [{"on": name, "width": DRAWN, "depth": DRAWN} for name in _giving(places, "beam", "width")]
    tables["load"] = []
    for case in PRESSURES_KPA:
        loads, note = _standard_loads(places, case)
        tables["load"] += [load | {"case": case} for load in loads]
        assumed.append(note)
    tables["design"] = {key: layers for key in ("cuts", "strips") if (layers := _layers(places, key))}
    return tables, assumed


def _layers(places: Places, role: str) -> list[str]:
    return [part.label for part in places.standard(role)]


def _giving(places: Places, role: str, key: str) -> list[str]:
    """The layers of a role that are labelled with that size."""
    return [name for name in _layers(places, role) if gives(places, name, key, "mm")]


def _standard_loads(places: Places, case: str) -> tuple[list[dict[str, Any]], Text]:
    keys = {layer: _load_key(places, layer) for layer in _layers(places, case)}
    drawn: list[dict[str, Any]] = [
        {"on": layer, "name": layer, key: DRAWN}
        for layer, key in keys.items()
        if gives(places, layer, key, LOAD_UNITS[key])
    ]
    if any("pressure" in load for load in drawn):
        return drawn, f"The {case} pressure is only what is drawn, on {', '.join(keys)}."
    name, pressure = PRESSURES_KPA[case]
    note = Sentence("With no job file, the whole slab carries {:g} of {} load.", Quantity(pressure, "kPa"), case)
    return [{"name": name, "pressure": pressure}, *drawn], note


def gives(places: Places, layer: str, key: str, unit: str) -> bool:
    for text, is_name in ((layer, True), *((text, False) for text, *_ in places.layers[layer].texts)):
        with suppress(InputError):
            if value_in(text, unit, key, is_name) is not None:
                return True
    return False


def _load_key(places: Places, name: str) -> str:
    """By the unit in its label, or else by what is drawn."""
    layer = places.layers[name]
    label = " ".join([name, *(text for text, *_ in layer.texts)]).lower()
    for key, units in (("pressure", r"kpa|kn/m[2²]|psf"), ("line", r"kn/m|plf|klf"), ("force", r"kn\b|kip|lb")):
        if re.search(rf"\d\s*(?:{units})", label):
            return key
    enclosed = layer.areas or any(curve.is_closed for curve in layer.curves)
    return "force" if layer.points else "pressure" if enclosed else "line"
