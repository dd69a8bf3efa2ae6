"""The page on which a user corrects what `init` made of a drawing: one file that needs no other, and no network."""

import base64
import hashlib
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib import resources
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import METRES_PER_UNIT, Label, Layer
from slabline.converters.plans.standard import matching
from slabline.solver.arrays import Floats
from slabline.solver.codes.registry import CODES

# In the order in which they run, as one script.
_SCRIPTS = (
    *("toml", "shapes", "planar", "fields", "state", "slab", "traced", "job", "traced_checks", "checks"),
    *("view", "overlay", "snap", "footprint", "tracing", "tools", "layers", "form", "main"),
)
# For all floors together.
MOST_VERTICES = 1_000_000
MOST_TEXTS = 20_000
MOST_CANDIDATES = 3_000
_LONGEST_TEXT = 200


@dataclass(frozen=True)
class Candidate:
    """A slab that a click can pick, in drawing units."""

    layers: list[str]
    shape: BaseGeometry
    # Needed to tell it from a border, or from other plans on the same layers.
    window: list[tuple[float, float]] | None


@dataclass(frozen=True)
class Floor:
    """What is shown, in drawing units."""

    # None for a plain drawing; else a storey's name, or a height in drawing units.
    key: str | float | None
    title: str
    layers: dict[str, Layer]
    candidates: list[Candidate]
    # Crossed bays, which may be openings.
    voids: list[BaseGeometry]
    columns: list[BaseGeometry]


@dataclass(frozen=True)
class Question:
    # "level", "slab", "units", "supports", "beams", "openings" or "other".
    topic: str
    text: str


@dataclass(frozen=True)
class Setup:
    title: str
    job_name: str
    # Parsed TOML. The page changes only what the user does.
    job: dict[str, Any]
    floors: list[Floor]
    roles: dict[str, list[str]]
    reasons: dict[str, str]
    questions: list[Question]
    # The slab as the job reads it, in drawing units.
    shown: BaseGeometry | None
    # The voids of the job's floor that are among its openings.
    voids_on: list[int]


def setup_html(setup: Setup) -> str:
    folder = resources.files("slabline.templates").joinpath("setup")
    script = '"use strict";\n' + "\n".join(folder.joinpath(f"{name}.js").read_text("utf-8") for name in _SCRIPTS)
    style = folder.joinpath("style.css").read_text("utf-8")
    policy = f"default-src 'none'; script-src {_hash(script)}; style-src {_hash(style)}"
    filled = {
        "policy": f"{policy}; base-uri 'none'; form-action 'none'",
        "style": style,
        "script": script,
        # All ASCII, and with no "<" nothing in it can end its element.
        "data": json.dumps(_data(setup), separators=(",", ":"), allow_nan=False).replace("<", r"\u003c"),
    }
    return re.sub(r"\{\{ (\w+) \}\}", lambda mark: filled[mark[1]], folder.joinpath("page.html").read_text("utf-8"))


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def _data(setup: Setup) -> dict[str, Any]:
    """Whatever is keyed by a layer's name goes as pairs, as some names are special to a JavaScript object."""
    names = list(dict.fromkeys(name for floor in setup.floors for name in floor.layers))
    return {
        "title": setup.title,
        "jobName": setup.job_name,
        "job": setup.job,
        "floors": [_floor(floor, setup) for floor in setup.floors],
        "roles": list(setup.roles.items()),
        "reasons": list(setup.reasons.items()),
        "named": [(pattern, matching(pattern, names)) for pattern in dict.fromkeys(_patterns(setup.job))],
        "questions": [{"topic": question.topic, "text": question.text} for question in setup.questions],
        "shown": None if setup.shown is None else _regions([setup.shown])[0],
        "voidsOn": [int(index) for index in setup.voids_on],
        "metresPerUnit": METRES_PER_UNIT,
        "codes": [(name, *code.default_grades) for name, code in CODES.items()],
    }


def _patterns(job: dict[str, Any]) -> Iterator[str]:
    """The names and globs by which the job means layers."""
    places = [job.get("geometry", {}).get(key) for key in ("outline", "openings")]
    places += [table.get("on") for key in ("support", "beam") for table in job.get(key, [])]
    for place in places:
        for part in place if isinstance(place, list) else [place]:
            if (name := part.get("layer") if isinstance(part, dict) else part) is not None:
                yield str(name)


def _floor(floor: Floor, setup: Setup) -> dict[str, Any]:
    share = len(setup.floors)
    layers = list(floor.layers.values())
    strokes, owners = _strokes(layers)
    sizes = shapely.get_num_coordinates(strokes)
    has_role = np.array([bool(setup.roles.get(name)) for name in floor.layers], bool)
    kept = _within(MOST_VERTICES // share, sizes, owners, has_role)
    xy = shapely.get_coordinates(strokes[kept])
    # Unlike the middle, the median stays on the plan when a stray line lies far away.
    origin = np.median(xy[:: 1 + len(xy) // 5000], axis=0) if len(xy) else np.zeros(2)
    counts, lost = (np.bincount(owners[which], minlength=len(layers)).tolist() for which in (kept, ~kept))
    texts = [(index, text) for index, layer in enumerate(layers) for text in layer.texts]
    candidates = sorted(floor.candidates, key=lambda candidate: -candidate.shape.area)[: MOST_CANDIDATES // share]
    regions = _regions([candidate.shape for candidate in candidates])
    return {
        "key": floor.key if floor.key is None or isinstance(floor.key, str) else float(floor.key),
        "title": floor.title,
        "origin": origin.tolist(),
        "layers": [
            {"name": name, "strokes": count, "lost": left, "points": len(layer.points), "texts": len(layer.texts)}
            for (name, layer), count, left in zip(floor.layers.items(), counts, lost, strict=True)
        ],
        "xy": _packed(xy - origin, "<f4"),
        "sizes": _packed(sizes[kept], "<u4"),
        "texts": _texts(texts[: MOST_TEXTS // share], origin),
        "candidates": [
            region | {"layers": each.layers, "window": None if each.window is None else np.array(each.window).tolist()}
            for each, region in zip(candidates, regions, strict=True)
            if region
        ],
        "voids": _regions(floor.voids),
        "columns": shapely.get_coordinates(shapely.centroid(_array(floor.columns))).tolist(),
        "leftOut": {
            "shapes": sum(lost),
            "texts": max(0, len(texts) - MOST_TEXTS // share),
            "small outlines to pick": len(floor.candidates) - len(candidates),
        },
    }


def _array(shapes: Sequence[BaseGeometry]) -> np.ndarray:
    return np.fromiter(shapes, object, len(shapes))


def _strokes(layers: list[Layer]) -> tuple[np.ndarray, np.ndarray]:
    """Points, lines and rings, and the layer of each, in the order of the layers."""
    each = [layer.shapes for layer in layers]
    shapes = _array([shape for shapes in each for shape in shapes])
    owners = np.repeat(np.arange(len(layers)), np.array([len(shapes) for shapes in each], int))
    # Only what needs it is taken apart, as that copies.
    for kind, split in (
        (shapely.GeometryType.MULTIPOINT, shapely.get_parts),
        (shapely.GeometryType.POLYGON, shapely.get_rings),
    ):
        compound = shapely.get_type_id(shapes) >= kind
        pieces, index = split(shapes[compound], return_index=True)
        shapes = np.concatenate([shapes[~compound], pieces])
        owners = np.concatenate([owners[~compound], owners[compound][index]])
    order = np.argsort(owners, kind="stable")
    order = order[~shapely.is_empty(shapes[order])]
    return shapes[order], owners[order]


def _within(most: int, sizes: np.ndarray, owners: np.ndarray, has_role: np.ndarray) -> np.ndarray:
    """Which strokes to keep: those of layers with a role first, then of the lightest, as hatching is the heaviest."""
    if sizes.sum() <= most:
        return np.ones(len(sizes), bool)
    order = np.lexsort((owners, np.bincount(owners, sizes)[owners], ~has_role[owners]))
    kept = np.zeros(len(sizes), bool)
    kept[order] = np.cumsum(sizes[order]) <= most
    return kept


def _texts(texts: list[tuple[int, Label]], origin: Floats) -> dict[str, Any]:
    """Each with the two ends of its line. These are the same where only its place is known."""
    lines = _array([text.line for _, text in texts])
    ends = [
        np.where(shapely.is_missing(end := shapely.get_point(lines, index)), _array([t.place for _, t in texts]), end)
        for index in (0, -1)
    ]
    xy = np.hstack([shapely.bounds(end)[:, :2] - origin for end in ends])
    words = [t.words if len(t.words) <= _LONGEST_TEXT else t.words[:_LONGEST_TEXT] + "…" for _, t in texts]
    return {"words": words, "layers": [index for index, _ in texts], "ends": _packed(xy, "<f4")}


def _regions(shapes: list[BaseGeometry]) -> list[dict[str, Any] | None]:
    """In full precision, as the job is written from these. None for a shape with no area."""
    pieces, owners = shapely.get_parts(_array(shapes), return_index=True)
    regions: list[dict[str, Any]] = [{"area": 0.0, "gross": 0.0, "pieces": [], "inside": []} for _ in shapes]
    solid = shapely.area(pieces) > 0
    pieces, owners = pieces[solid], owners[solid]
    shells = shapely.get_exterior_ring(pieces)
    inside = shapely.get_coordinates(shapely.point_on_surface(pieces)).tolist()
    areas, gross = shapely.area(pieces).tolist(), shapely.area(shapely.polygons(shells)).tolist()
    for index, piece in enumerate(pieces):
        region = regions[owners[index]]
        region["area"] += areas[index]
        region["gross"] += gross[index]
        region["inside"].append(inside[index])
        region["pieces"].append([_packed(shapely.get_coordinates(ring), "<f8") for ring in shapely.get_rings(piece)])
    return [region if region["pieces"] else None for region in regions]


def _packed(values: np.ndarray, kind: str) -> str:
    return base64.b64encode(values.astype(kind).tobytes()).decode()
