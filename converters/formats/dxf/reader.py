"""Reads a DXF's model space into layers, with blocks expanded."""

import gc
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
import shapely

from slabline.converters.formats.drawing import Drawing, Layer
from slabline.converters.formats.dxf.annotation import decoded, dimension_of, text_of
from slabline.converters.formats.dxf.curves import curve_of, faces_of, rings_of, width_of
from slabline.converters.formats.dxf.loading import open_dxf
from slabline.converters.formats.dxf.runs import Runs
from slabline.solver.errors import InputError

UNIT_CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6, "yd": 10, "dm": 14}
MAX_NESTING = 32
MAX_ENTITIES = 2_000_000
_MOST_FAULTS_LISTED = 10
_FAULTS = (ezdxf.DXFError, ArithmeticError, ValueError, LookupError, AttributeError, TypeError, shapely.GEOSException)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Python would search the growing document for garbage again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collecting()
def read_dxf(path: Path) -> Drawing:
    document, warnings = open_dxf(path)
    unit = next((name for name, code in UNIT_CODES.items() if code == document.header.get("$INSUNITS")), None)
    reader = _EntityReader(path)
    reader.count(document.modelspace(), ())
    runs = reader.raw_layers(document.modelspace())
    for name, each in runs.items():
        if not np.all(np.abs(each.whole[0][:, :2]) < 1e15):
            raise InputError(f"{path}: layer {name} has coordinates that are not finite. Audit and save the drawing.")
    hidden = {decoded(each.dxf.name).casefold() for each in document.layers if each.is_frozen() or each.is_off()}
    faults, more = reader.faults[:_MOST_FAULTS_LISTED], len(reader.faults) - _MOST_FAULTS_LISTED
    return Drawing(
        path,
        {name: each.in_plan() for name, each in runs.items()},
        unit,
        warnings=warnings + faults + [f"{more} more cannot be read."] * (more > 0),
        in_space=_in_space(runs),
        hidden={name for name in runs if name.casefold() in hidden},
        is_imperial={0: True, 1: False}.get(document.header.get("$MEASUREMENT")),
    )


def _in_space(runs: dict[str, Runs]) -> dict[str, Layer]:
    """Nothing for a flat drawing, nor for one whose heights are no numbers."""
    heights = np.concatenate([np.empty(0), *(each.heights() for each in runs.values())])
    is_sound = all(np.all(np.abs(each.whole[0]) < 1e15) for each in runs.values())
    if not (is_sound and len(heights) and np.ptp(heights) > 1e-6):
        return {}
    return {name: each.in_space() for name, each in runs.items()}


class _EntityReader:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.faults: list[str] = []
        self._names: dict[str, str] = {}
        self._spelling: dict[str, str] = {}
        self._block_sizes: dict[str, tuple[int, int]] = {}
        self._blocks: dict[str, dict[str, Runs]] = {}

    def count(self, entities: Any, inside: tuple[str, ...]) -> tuple[int, int]:
        """How many entities expansion gives, and how deep blocks nest, found without expanding."""
        total, depth = len(entities), 0
        for entity in entities:
            if entity.DXFTYPE == "INSERT" and (block := _block_of(entity)) is not None:
                if block.name not in self._block_sizes and block.name not in inside and len(inside) < MAX_NESTING:
                    self._block_sizes[block.name] = self.count(block, (*inside, block.name))
                size, nested = self._block_sizes.get(block.name, (0, MAX_NESTING))
                total, depth = total + max(entity.mcount, 1) * (1 + size) - 1, max(depth, nested + 1)
                if depth + len(inside) > MAX_NESTING:
                    raise InputError(
                        f"{self.path}: block {block.name} contains itself, or is nested more than {MAX_NESTING} "
                        "deep. Explode or purge it."
                    )
            if total > MAX_ENTITIES:
                raise InputError(
                    f"{self.path}: its blocks expand to more than {MAX_ENTITIES:,} entities. Save the slab's layers "
                    "to a file of their own."
                )
        return total, depth

    def raw_layers(self, entities: Any) -> dict[str, Runs]:
        found: dict[str, Runs] = defaultdict(Runs)
        for entity in entities:
            kind, values = entity.dxftype(), vars(entity.dxf)
            name = self._name(values.get("layer", "0"))
            try:
                # The states of a dynamic block that are not shown are stored as invisible entities.
                if values.get("invisible"):
                    found[name].ignored[f"invisible {kind}"] += 1
                elif kind == "INSERT":
                    self._insert(entity, name, found)
                else:
                    raw = found[name]
                    (raw.read if _added(entity, kind, raw) else raw.ignored)[kind] += 1
            except _FAULTS as error:
                found[name].ignored[kind] += 1
                self.faults.append(
                    f"The {kind} on layer {name} (handle {values.get('handle')}) cannot be read: {error}."
                )
        return found

    def _name(self, stored: str) -> str:
        """Layers that differ only in case are one, spelt as first met."""
        if stored not in self._names:
            name = decoded(str(stored)).strip() or "0"
            self._names[stored] = self._spelling.setdefault(name.casefold(), name)
        return self._names[stored]

    def _insert(self, insert: Any, layer: str, found: dict[str, Runs]) -> None:
        block = _block_of(insert)
        if block is None or block.block_record.is_xref:
            raise ValueError(f"block {insert.dxf.name} is not stored in the file")
        if block.name not in self._blocks:
            self._blocks[block.name] = self.raw_layers(block)
        transforms, dxf = np.reshape(list(insert.matrix44()), (1, 4, 4)), insert.dxf
        if insert.mcount > 1:
            counts = [
                max(n, 1) if gap else 1
                for n, gap in ((dxf.column_count, dxf.column_spacing), (dxf.row_count, dxf.row_spacing))
            ]
            system = insert.ocs()
            axes = [system.to_wcs(ezdxf.math.Vec3.from_deg_angle(dxf.rotation + turn)).xyz for turn in (0, 90)]
            offsets = np.indices(counts).reshape(2, -1).T * [dxf.column_spacing, dxf.row_spacing] @ axes
            transforms = transforms.repeat(len(offsets), axis=0)
            transforms[:, 3, :3] += offsets
        for name, raw in self._blocks[block.name].items():
            found[layer if name == "0" else name].insert(raw, transforms)
        for attribute in insert.attribs:
            own = self._name(attribute.dxf.layer)
            _added(attribute, "TEXT", found[layer if own == "0" else own])


def _block_of(insert: Any) -> Any:
    return insert.block() if insert.dxf.hasattr("name") else None


def _added(entity: Any, kind: str, raw: Runs) -> bool:
    """Whether the entity has a shape. A text has none, but is kept for the values that it may give."""
    if kind == "LINE" and not vars(entity.dxf).get("thickness"):
        raw.lines += (*entity.dxf.start.xyz, *entity.dxf.end.xyz)
    elif kind == "POINT":
        raw.add(entity.dxf.location.xyz, "point")
    elif kind in ("TEXT", "MTEXT"):
        words, points = text_of(entity)
        raw.add(points, "text", words)
        return False
    elif kind == "DIMENSION":
        # It is only evidence of the unit, so a broken one is no fault of the plan.
        with suppress(*_FAULTS):
            if (dimension := dimension_of(entity)) and np.all(np.abs(dimension[1]) < 1e15):
                raw.add(dimension[1], "dimension", dimension[0])
        return False
    elif kind == "MLINE":
        return any([_added(part, part.dxftype(), raw) for part in entity.virtual_entities()])  # noqa: C419
    elif (curve := curve_of(entity)) is not None:
        if len(curve) < 2:
            return False
        raw.add(curve, "curve")
        if 0 < (width := width_of(entity)) < 1e9:
            raw.add(np.vstack([curve, curve[0] + (width, 0, 0)]), "band")
        if 0 < abs(thickness := vars(entity.dxf).get("thickness", 0)) < 1e9:
            raw.add(np.vstack([curve, curve[0] + (entity.dxf.extrusion * thickness).xyz]), "raised")
    else:
        areas = [[face] for face in faces_of(entity)] or [rings_of(entity) or []]
        areas = [kept for rings in areas if (kept := [ring for ring in rings if len(ring) > 3])]
        for rings in areas:
            raw.add(np.concatenate(rings), "area", [len(ring) for ring in rings])
        return bool(areas)
    return True
