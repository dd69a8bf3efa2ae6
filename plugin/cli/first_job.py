"""Writes a commented job file for a user's drawing, and a picture of what was understood."""

import json
import os
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import METRES_PER_UNIT
from slabline.converters.formats.readers import read_drawing
from slabline.converters.plans.guessing import Guess, guess_roles, guess_unit, layers_with, size_of_slab
from slabline.converters.plans.label_text import LOAD_UNITS
from slabline.converters.plans.outline import closed_areas, no_outline
from slabline.converters.plans.places import Places
from slabline.converters.results.report.sketch import sketch_png
from slabline.converters.wording.notes import Notes
from slabline.job.bare import SUPPORT_TYPES, gives, standard_tables
from slabline.job.plan import plan_from
from slabline.job.reader import validated
from slabline.job.stages import DEFAULT_STAGES
from slabline.solver.errors import InputError, within
from slabline.solver.model.shapes import parts, skew_of

_UNITS = {"thickness": "mm"} | LOAD_UNITS
_MOST_LAYERS_LISTED = 200


@dataclass(frozen=True)
class _Understood:
    """What was made of the drawing. Each section of the job is written from this alone."""

    path: Path
    folder: Path
    places: Places
    guesses: dict[str, Guess]
    unit: str
    unit_reason: str
    # What the layer standard gives, as a job's tables.
    tables: dict[str, Any]
    # The plan as [geometry] gives it, or else what is wrong.
    plan: BaseGeometry | None = None
    fault: str = ""

    def layers(self, role: str) -> list[str]:
        return layers_with(role, self.guesses)

    def naming(self, key: str, layers: list[str]) -> str:
        """The line that sets a key to some layers, and says why if they were guessed."""
        reason = next(filter(None, (self.guesses[name].reason for name in layers)), "")
        return _line(key, layers, reason and f"a guess: {reason}")


def job_for(path: Path, folder: Path) -> dict[Path, bytes]:
    """The files to write, the job first."""
    found = _understand(path, folder)
    sections = (_heading, _geometry, _slab, _supports, _beams, _zones_and_loads, _design, _analysis, _layer_list)
    text = "".join(f"{line}\n" for section in sections for line in section(found))
    return {folder / f"{path.stem}.toml": text.encode(), folder / f"{path.stem}-understood.png": _picture(found)}


def _understand(path: Path, folder: Path) -> _Understood:
    drawing = read_drawing(path)
    places = Places(drawing, Notes())
    guesses = guess_roles(places)
    outlines = [drawing.surfaces] if drawing.surfaces else [places.layers[n] for n in layers_with("outline", guesses)]
    if not outlines:
        with within(str(path)):
            raise no_outline(places)
    unit, reason = guess_unit(size_of_slab(outlines), drawing.declared_unit, drawing.surfaces is not None)
    found = _Understood(path, folder, places, guesses, unit, reason, standard_tables(places)[0])
    try:
        geometry = validated(tomllib.loads("\n".join(_geometry(found))), "the job").geometry
        return replace(found, plan=plan_from(geometry, places)[0])
    except InputError as error:
        return replace(found, fault=str(error))


def _heading(found: _Understood) -> Iterator[str]:
    yield f"# A job for {_comment(found.path.name)}. Check every line: those marked as guesses above all."
    yield _line("title", found.path.stem)


def _geometry(found: _Understood) -> Iterator[str]:
    yield from ("", "[geometry]", _line("file", _from_folder(found.path, found.folder)))
    yield _line("units", found.unit, found.unit_reason)
    # Named in the job, numbered slabs that lie one inside another would be a slab and its opening.
    is_numbered = found.places.standard("numbered_slab") and not found.places.standard("outline")
    for role in ("openings",) if is_numbered else ("outline", "openings"):
        if layers := found.layers(role):
            yield found.naming(role, layers)
    if found.fault:
        yield f"# TO CORRECT: {_comment(found.fault)}"
    if found.plan is not None and len(slabs := parts(found.plan, 2)) > 1:
        yield f"# There are {len(slabs)} slabs. To analyse only one, name a point in it:"
        for slab in slabs[:20]:
            x, y = slab.representative_point().coords[0]
            yield f"# choose = [{x:.2f}, {y:.2f}]    # {slab.area:.4g} m²"


def _slab(found: _Understood) -> Iterator[str]:
    yield from ("", "[slab]", *_lines(found.tables["slab"]))
    yield _line("concrete", "C30/37", 'or "4000 psi" for ACI 318, "M30" for IS 456')
    yield _line("steel", "B500B", 'or "Grade 60", "Fe500"')
    yield _line("cover", 25, "mm")
    yield _line("self_weight", True)


def _supports(found: _Understood) -> Iterator[str]:
    kinds = list(filter(found.layers, SUPPORT_TYPES))
    for kind in kinds:
        yield from ("", "[[support]]", found.naming("on", found.layers(kind)), _line("type", kind))
        if kind in ("column", "wall"):
            yield _line("height", 3.0, "m, assumed")
    if not kinds:
        yield ""
        yield "# No layer looks like a support. Name yours, or take the # off these lines to support the whole edge."
        yield from ("# [[support]]", '# on = "boundary"')
        yield '# type = "simple"         # simple, fixed, column, wall, spring or symmetry'


def _beams(found: _Understood) -> Iterator[str]:
    for name in found.layers("beam"):
        place = found.naming("on", [name])
        if gives(found.places, name, "width", "mm"):
            yield from ("", "[[beam]]", place, 'width = "drawn"', 'depth = "drawn"')
        else:
            yield from ("", "# This layer looks like beams. To count them, give their size in mm and take the # off.")
            yield from ("# [[beam]]", f"# {place}", "# width = 300", "# depth = 600")


def _zones_and_loads(found: _Understood) -> Iterator[str]:
    for name in ("zone", "load"):
        for table in found.tables[name]:
            yield from ("", f"[[{name}]]", *_lines(table))


def _design(found: _Understood) -> Iterator[str]:
    lines = _lines(found.tables["design"])
    if found.plan is not None and (skew := skew_of(found.plan)):
        lines.append(_line("direction", skew, "of the bars, in degrees from x; a guess: most edges lie so"))
    if lines:
        yield from ("", "[design]", *lines)


def _analysis(found: _Understood) -> Iterator[str]:
    yield from ("", "[analysis]", f"run = {json.dumps(DEFAULT_STAGES)}    # the first two take seconds")


def _layer_list(found: _Understood) -> Iterator[str]:
    yield from ("", "# The layers, with areas in the drawing's units:")
    for name in sorted(found.places.layers)[:_MOST_LAYERS_LISTED]:
        layer, guess = found.places.layers[name], found.guesses.get(name)
        held = ", ".join(f"{count} {kind}" for kind, count in (layer.read + layer.ignored).most_common(4))
        areas = f"; {closed_areas(layer)}" if layer.shapes else ""
        yield _comment(f"#   {name}: {guess.role if guess else 'not used'}; {held}{areas}")


def _picture(found: _Understood) -> bytes:
    scaled = {name: layer.scaled(METRES_PER_UNIT[found.unit]) for name, layer in found.places.layers.items()}
    outcome = "the outline needs correcting" if found.plan is None else f"{found.plan.area:.4g} m²"
    roles = {name: guess.role for name, guess in found.guesses.items()}
    return sketch_png(f"{found.path.name}, read in {found.unit}: {outcome}", scaled, roles, found.plan)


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
