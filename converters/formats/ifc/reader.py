"""Reads an IFC file's slabs. What holds them is read only for the floor that is wanted."""

from functools import partial
from pathlib import Path
from typing import Any

import shapely

from slabline.converters.formats.drawing import Drawing, Storey
from slabline.converters.formats.ifc.elements import Element, listed
from slabline.converters.formats.ifc.floors import finishes_among, floors_of
from slabline.converters.formats.ifc.plates import Plate, Unusable, plates_of
from slabline.converters.formats.ifc.process import call_ifc, check_file, no_slab
from slabline.converters.formats.ifc.storey import Building, read_floor


def read_ifc(path: Path) -> Drawing:
    check_file(path)
    model = call_ifc(path)
    plates: list[Plate] = []
    unusable: dict[Element, str] = {}
    for slab in (Element(**record) for record in model["slabs"]):
        try:
            plates += plates_of(slab)
        except Unusable as error:
            unusable[slab] = str(error)
        except shapely.GEOSException:
            unusable[slab] = "has faces that cannot be put in plan"
    finishes = finishes_among(plates)
    floors = floors_of([plate for plate in plates if plate not in finishes])
    reasons = [f"{slab} {why}" for slab, why in unusable.items()]
    reasons += [f"{plate.element} is a finish" for plate in finishes]
    if not floors:
        raise no_slab(path, f" Only level slabs are analysed, and {listed(reasons)}." if reasons else "")
    building = Building(path, floors, finishes, unusable, model["flagged"])
    storeys = [Storey(floor.name, floor.main.floor, partial(read_floor, building, floor)) for floor in floors]
    drawing = Drawing(path, {}, "m", storeys=storeys, warnings=_warnings(path, model))
    if reasons:
        drawing.notes.append(f"Slabs of the model that are at no level: {listed(reasons)}.")
    if model["on_a_map"]:
        drawing.notes.append("Coordinates are the model's own, and not those of the map that it is placed on.")
    return drawing


def _warnings(path: Path, model: dict[str, Any]) -> list[str]:
    warnings = []
    if model["faults"]:
        warnings.append(f"{path.name} has faults ({model['faults']}), and was read in spite of them. Check the plan.")
    if model["loose"]:
        warnings.append(f"Openings that belong to no element cut nothing: {listed(model['loose'])}. Check the plan.")
    if model["unread"]:
        warnings.append(f"{model['unread']} elements of no class (IfcBuildingElementProxy) were not looked at.")
    return warnings
