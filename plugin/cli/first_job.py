"""Writes a commented job file for a user's drawing, and a picture of what was understood."""

import json
import os
import tomllib
from pathlib import Path
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import METRES_PER_UNIT
from slabline.converters.formats.loops import closed_shapes
from slabline.converters.formats.readers import read_drawing
from slabline.converters.plans.guessing import Guess, guess_roles, guess_unit
from slabline.converters.plans.labels import LOAD_UNITS
from slabline.converters.plans.outline import closed_areas, no_outline
from slabline.converters.plans.places import Places
from slabline.converters.results.report.sketch import sketch_png
from slabline.converters.wording.notes import Notes
from slabline.job.bare import SUPPORT_TYPES, gives, standard_tables
from slabline.job.plan import plan_from
from slabline.job.reader import validated
from slabline.job.stages import DEFAULT_STAGES
from slabline.solver.errors import InputError, within
from slabline.solver.model.shapes import parts, size_of, skew_of

_UNITS = {"thickness": "mm"} | LOAD_UNITS
_MOST_LAYERS_LISTED = 200


def job_for(path: Path, folder: Path) -> dict[Path, bytes]:
    """The files to write, the job first."""
    drawing = read_drawing(path)
    places = Places(drawing, Notes())
    roles = guess_roles(places)

    def layers(role: str) -> list[str]:
        return [name for name, guess in roles.items() if guess.role == role]

    def setting(key: str, role: str) -> str:
        reasons = {roles[name].reason for name in layers(role)} - {""}
        return _line(key, layers(role), f"a guess: {reasons.pop()}" if reasons else "")

    outlines = [drawing.surfaces] if drawing.surfaces else [places.layers[name] for name in layers("outline")]
    closed = parts(shapely.union_all([shape for layer in outlines for shape in closed_shapes(layer)]), 2)
    if not closed and not outlines:
        with within(str(path)):
            raise no_outline(places)
    size = max(map(size_of, closed or [shapely.GeometryCollection(outlines[0].shapes)]))
    unit, reason = guess_unit(size, drawing.declared_unit, drawing.surfaces is not None)

    lines = [
        f"# A job for {_comment(path.name)}. Check every line: those marked as guesses above all.",
        _line("title", path.stem),
    ]
    lines += ["", "[geometry]", _line("file", _from_folder(path, folder)), _line("units", unit, reason)]
    # Named in the job, numbered slabs that lie one inside another would be a slab and its opening.
    named = (
        ("openings",)
        if places.standard("numbered_slab") and not places.standard("outline")
        else ("outline", "openings")
    )
    lines += [setting(role, role) for role in named if layers(role)]
    plan, fault = _plan("\n".join(lines), places)
    lines += [f"# TO CORRECT: {_comment(fault)}"] * bool(fault)
    if plan is not None and len(slabs := parts(plan, 2)) > 1:
        lines.append(f"# There are {len(slabs)} slabs. To analyse only one, name a point in it:")
        for slab in slabs[:20]:
            x, y = slab.representative_point().coords[0]
            lines.append(f"# choose = [{x:.2f}, {y:.2f}]    # {slab.area:.4g} m²")

    tables, _ = standard_tables(places)
    lines += [
        "",
        "[slab]",
        *_lines(tables["slab"]),
        'concrete = "C30/37"       # or "4000 psi" for ACI 318, "M30" for IS 456',
    ]
    lines += ['steel = "B500B"           # or "Grade 60", "Fe500"', _line("cover", 25, "mm"), "self_weight = true"]
    for kind in SUPPORT_TYPES:
        if layers(kind):
            lines += ["", "[[support]]", setting("on", kind), _line("type", kind)]
            lines += [_line("height", 3.0, "m, assumed")] * (kind in ("column", "wall"))
    if not any(map(layers, SUPPORT_TYPES)):
        lines += [
            "",
            "# No layer looks like a support. Name yours, or take the # off these lines to support the whole edge.",
        ]
        lines += [
            "# [[support]]",
            '# on = "boundary"',
            '# type = "simple"         # simple, fixed, column, wall, spring or symmetry',
        ]
    for name in layers("beam"):
        place = _line("on", name, roles[name].reason and f"a guess: {roles[name].reason}")
        if gives(places, name, "width", "mm"):
            lines += ["", "[[beam]]", place, 'width = "drawn"', 'depth = "drawn"']
        else:
            lines += ["", "# This layer looks like beams. To count them, give their size in mm and take the # off."]
            lines += ["# [[beam]]", f"# {place}", "# width = 300", "# depth = 600"]
    for name in ("zone", "load"):
        lines += [line for table in tables[name] for line in ("", f"[[{name}]]", *_lines(table))]
    design = _lines(tables["design"])
    if plan is not None and (skew := skew_of(plan)):
        design.append(_line("direction", skew, "of the bars, in degrees from x; a guess: most edges lie so"))
    lines += ["", "[design]", *design] * bool(design)
    lines += ["", "[analysis]", f"run = {json.dumps(DEFAULT_STAGES)}    # the first two take seconds"]
    lines += ["", "# The layers, with areas in the drawing's units:"]
    lines += [_listed(name, places, roles.get(name)) for name in sorted(places.layers)[:_MOST_LAYERS_LISTED]]

    scaled = {name: layer.scaled(METRES_PER_UNIT[unit]) for name, layer in places.layers.items()}
    title = f"{path.name}, read in {unit}: " + (
        f"{plan.area:.4g} m²" if plan is not None else "the outline needs correcting"
    )
    picture = sketch_png(title, scaled, {name: guess.role for name, guess in roles.items()}, plan)
    return {
        folder / f"{path.stem}.toml": ("\n".join(lines) + "\n").encode(),
        folder / f"{path.stem}-understood.png": picture,
    }


def _plan(text: str, places: Places) -> tuple[BaseGeometry | None, str]:
    """As the job so far gives it, or else what is wrong."""
    try:
        return plan_from(validated(tomllib.loads(text), "the job").geometry, places)[0], ""
    except InputError as error:
        return None, str(error)


def _from_folder(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def _comment(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _line(key: str, value: Any, remark: str = "") -> str:
    value = value[0] if isinstance(value, list) and len(value) == 1 else value
    text = f"{key} = {json.dumps(value, ensure_ascii=False)}"
    return f"{text:<25} # {remark}" if remark else text


def _lines(table: dict[str, Any]) -> list[str]:
    return [
        _line(key, value, f"{_UNITS[key]}, assumed" if key in _UNITS and not isinstance(value, str) else "")
        for key, value in table.items()
    ]


def _listed(name: str, places: Places, guess: Guess | None) -> str:
    layer = places.layers[name]
    held = ", ".join(f"{count} {kind}" for kind, count in (layer.read + layer.ignored).most_common(4))
    areas = f"; {closed_areas(layer)}" if layer.shapes else ""
    return _comment(f"#   {name}: {guess.role if guess else 'not used'}; {held}{areas}")
