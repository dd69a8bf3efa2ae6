"""A commented job file for a reading of a drawing."""

import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.plans.guessing.reading import Reading
from slabline.converters.plans.guessing.roles import layers_with
from slabline.converters.plans.label_text import LOAD_UNITS
from slabline.converters.plans.places import Places
from slabline.converters.plans.section_labels import section_in_name
from slabline.converters.wording.notes import Doubt
from slabline.job.bare import SUPPORT_TYPES
from slabline.job.stages import DEFAULT_STAGES
from slabline.job.values import DRAWN
from slabline.solver.model.shapes import parts, skew_of

_UNITS = {"thickness": "mm", "width": "mm", "depth": "mm", "default_depth": "mm"} | LOAD_UNITS
_MOST_LAYERS_LISTED = 200


@dataclass(frozen=True)
class Draft:
    """What was made of the drawing. Each section of the job is written from this alone."""

    path: Path
    folder: Path
    reading: Reading
    places: Places
    # What the layer standard gives, as a job's tables.
    tables: dict[str, Any]
    # For each layer of beams, the keys of its size.
    beams: dict[str, dict[str, Any]] = field(default_factory=dict)
    # In metres: crossed boxes that are on no layer of openings, and the plan.
    voids: list[BaseGeometry] = field(default_factory=list)
    plan: BaseGeometry | None = None
    doubts: list[Doubt] = field(default_factory=list)

    def layers(self, role: str) -> list[str]:
        return layers_with(role, self.reading.guesses)

    def why(self, layers: list[str]) -> str:
        reason = next(filter(None, (self.reading.guesses[name].reason for name in layers)), "")
        return reason and f"a guess: {reason}"


def job_text(draft: Draft) -> str:
    sections = (_heading, _geometry, _slab, _supports, _beams, _zones_and_loads, _design, _analysis, _layer_list)
    return "".join(f"{line}\n" for section in sections for line in section(draft))


def corners_of(window: BaseGeometry) -> list[tuple[float, float]]:
    """Two, where it lies along x and y."""
    if window.area > 0.999999 * window.envelope.area:
        return [window.bounds[:2], window.bounds[2:]]
    return list(window.exterior.coords[:-1])


def _heading(draft: Draft) -> Iterator[str]:
    yield f"# A job for {_comment(draft.path.name)}. Check every line: those marked as guesses above all."
    yield _line("title", draft.path.stem)


def _geometry(draft: Draft) -> Iterator[str]:
    reading, choice = draft.reading, draft.reading.choice
    yield from ("", "[geometry]", _line("file", _from_folder(draft.path, draft.folder)))
    if draft.doubts:
        yield f"# The job waits for these. Answer in {_comment(draft.path.stem)}-setup.html, or here and remove them."
        yield from ("questions = [", *(f"    {_value(str(doubt))}," for doubt in draft.doubts), "]")
    yield _line("units", reading.scaling.unit, reading.scaling.reason)
    if reading.scaling.scale != 1:
        yield _line("scale", reading.scaling.scale, "multiplies the drawing's lengths")
    if reading.level:
        yield _line("level", reading.level.key, "" if reading.level.name else "m")
    if choice.window is not None:
        corners = np.round(np.array(corners_of(choice.window)) * reading.scaling.metres, 3) + 0.0
        yield _line("window", corners.tolist(), "m; the rest of the sheet is not read")
    # Named in the job, numbered slabs that lie one inside another would be a slab and its opening.
    is_numbered = draft.places.standard("numbered_slab") and not draft.places.standard("outline")
    if choice.layers and (choice.is_framed or not is_numbered):
        yield _line("outline", choice.layers, choice.reason and f"a guess: {choice.reason}")
    rings = [(shapely.get_coordinates(void.exterior)[:-1].round(6) + 0.0).tolist() for void in draft.voids]
    if openings := draft.layers("openings") + [{"polygon": ring} for ring in rings]:
        yield _line("openings", openings, "a guess: crossed out" if rings else draft.why(draft.layers("openings")))
    if draft.plan is not None and len(slabs := parts(draft.plan, 2)) > 1:
        yield f"# There are {len(slabs)} slabs. To analyse only one, name a point in it:"
        for slab in slabs[:20]:
            x, y = slab.representative_point().coords[0]
            yield f"# choose = [{x:.2f}, {y:.2f}]    # {slab.area:.4g} m²"


def _slab(draft: Draft) -> Iterator[str]:
    yield from ("", "[slab]", *_lines(draft.tables["slab"]))
    yield _line("concrete", "C30/37", 'or "4000 psi" for ACI 318, "M30" for IS 456')
    yield _line("steel", "B500B", 'or "Grade 60", "Fe500"')
    yield _line("cover", 25, "mm")
    yield _line("self_weight", True)


def _supports(draft: Draft) -> Iterator[str]:
    kinds = list(filter(draft.layers, SUPPORT_TYPES))
    for kind in kinds:
        sizes = {name: _column_size(draft, name) if kind == "column" else None for name in draft.layers(kind)}
        for size in dict.fromkeys(sizes.values()):
            layers = [name for name in sizes if sizes[name] == size]
            yield from ("", "[[support]]", _line("on", layers, draft.why(layers)), _line("type", kind))
            if size:
                yield _line("size", list(size), "mm, along x and y; a guess: by the layer's name")
            if kind in ("column", "wall"):
                yield _line("height", 3.0, "m, assumed")
    if not kinds:
        yield ""
        yield "# No layer looks like a support. Name yours, or take the # off these lines to support the whole edge."
        yield from ("# [[support]]", '# on = "boundary"')
        yield '# type = "simple"         # simple, fixed, column, wall, spring or symmetry'


def _column_size(draft: Draft, name: str) -> tuple[int, int] | None:
    """Only a square's, as a point does not say which way a column faces."""
    layer, section = draft.reading.layers[name].layer, section_in_name(name)
    size = section.fitting(None, draft.reading.scaling.unit in ("in", "ft")) if section else None
    is_square = size and size[0] == size[1] and layer.points and not layer.curves and not layer.areas
    return (round(1000 * size[0]), round(1000 * size[1])) if size and is_square else None


def _beams(draft: Draft) -> Iterator[str]:
    for name, sizes in draft.beams.items():
        yield from ("", "[[beam]]", _line("on", name, draft.why([name])), *_lines(sizes))
        if name in draft.reading.floor.upstands:
            yield _line("position", "above", "an upstand, as in the model")


def _zones_and_loads(draft: Draft) -> Iterator[str]:
    for name in ("zone", "load"):
        for table in draft.tables[name]:
            yield from ("", f"[[{name}]]", *_lines(table))


def _design(draft: Draft) -> Iterator[str]:
    lines = _lines(draft.tables["design"])
    if draft.plan is not None and (skew := skew_of(draft.plan)):
        lines.append(_line("direction", skew, "of the bars, in degrees from x; a guess: most edges lie so"))
    if lines:
        yield from ("", "[design]", *lines)


def _analysis(draft: Draft) -> Iterator[str]:
    yield from ("", "[analysis]", f"run = {json.dumps(DEFAULT_STAGES)}    # the first two take seconds")


def _layer_list(draft: Draft) -> Iterator[str]:
    yield from ("", "# The layers, with areas in the drawing's units:")
    for name in sorted(draft.reading.layers)[:_MOST_LAYERS_LISTED]:
        surveyed, layer = draft.reading.layers[name], draft.reading.floor.layers[name]
        held = ", ".join(f"{count} {kind}" for kind, count in (layer.read + layer.ignored).most_common(4))
        # Finding the loops of furniture and hatching would take longer than all the rest.
        areas = shapely.area(surveyed.closed) if "closed" in vars(surveyed) else []
        closed = f"; {len(areas)} closed areas, the largest {areas[0]:.6g}" if len(areas) else ""
        yield _comment(f"#   {name}: {' and '.join(roles_of(name, draft.reading)) or 'not used'}; {held}{closed}")


def roles_of(name: str, reading: Reading) -> list[str]:
    own = [reading.guesses[name].role] if name in reading.guesses else []
    return ["outline"] * (name in reading.choice.layers) + [role for role in own if role != "outline"]


def _from_folder(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def _comment(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_value(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def _line(key: str, value: Any, remark: str = "") -> str:
    text = f"{key} = {_value(value[0] if isinstance(value, list) and len(value) == 1 else value)}"
    return f"{text:<25} # {_comment(remark)}" if remark else text


def _lines(table: dict[str, Any]) -> list[str]:
    return [
        _line(key, value, f"{_UNITS[key]}, assumed" if key in _UNITS and value != DRAWN else "")
        for key, value in table.items()
    ]
