"""Reads a DXF's model space into layers, with blocks expanded."""

import gc
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
import shapely
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode

from slabline.converters.formats.drawing import Drawing, Label, Layer
from slabline.converters.formats.dxf.curves import curve_of, faces_of, rings_of
from slabline.converters.formats.dxf.loading import open_dxf
from slabline.solver.arrays import Floats
from slabline.solver.errors import InputError
from slabline.solver.model.shapes import parts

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
    layers = {name: raw.layer(path, name) for name, raw in reader.raw_layers(document.modelspace()).items()}
    faults, more = reader.faults[:_MOST_FAULTS_LISTED], len(reader.faults) - _MOST_FAULTS_LISTED
    return Drawing(path, layers, unit, warnings=warnings + faults + [f"{more} more cannot be read."] * (more > 0))


def decoded(text: str) -> str:
    """Without escapes. Bytes that the file's declared code page lacks are taken as Western European."""
    if text.isascii() and "\\" not in text:
        return text
    text = "".join(bytes([ord(c) & 255]).decode("cp1252", "replace") if "\udc80" <= c <= "\udcff" else c for c in text)
    try:
        text = decode_mif_to_unicode(decode_dxf_unicode(text))
    except (ValueError, LookupError):
        return text
    return unicodedata.normalize("NFC", text.encode("utf-16", "surrogatepass").decode("utf-16", "replace"))


@dataclass
class _RawLayer:
    """What one layer holds in a block or in model space: runs of vertices (n, 3), told apart by their lengths."""

    # Lines are so many that they are kept as bare numbers.
    lines: list[float] = field(default_factory=list)
    vertices: list[Floats] = field(default_factory=list)
    # For each run: its length, and what it is.
    runs: list[tuple[int, str, Any]] = field(default_factory=list)
    read: Counter[str] = field(default_factory=Counter)
    ignored: Counter[str] = field(default_factory=Counter)

    def add(self, points: Any, kind: str, detail: Any = None) -> None:
        self.vertices.append(np.reshape(points, (-1, 3)))
        self.runs.append((len(self.vertices[-1]), kind, detail))

    @cached_property
    def whole(self) -> tuple[Floats, list[tuple[int, str, Any]]]:
        runs = self.runs + [(2, "curve", None)] * (len(self.lines) // 6)
        return np.concatenate([*self.vertices, np.reshape(self.lines, (-1, 3))]), runs

    def insert(self, block: "_RawLayer", transforms: Floats) -> None:
        vertices, runs = block.whole
        self.vertices.append((vertices @ transforms[:, :3, :3] + transforms[:, None, 3, :3]).reshape(-1, 3))
        self.runs += runs * len(transforms)
        for own, added in ((self.read, block.read), (self.ignored, block.ignored)):
            own.update({kind: count * len(transforms) for kind, count in added.items()})

    def layer(self, path: Path, name: str) -> Layer:
        vertices, runs = self.whole
        xy, layer = vertices[:, :2], Layer(read=self.read, ignored=self.ignored)
        if not np.all(np.abs(xy) < 1e15):
            raise InputError(f"{path}: layer {name} has coordinates that are not finite. Audit and save the drawing.")
        lengths = np.array([run[0] for run in runs], int)
        is_curve, starts = np.array([run[1] == "curve" for run in runs], bool), np.cumsum(lengths) - lengths
        if is_curve.any():
            owner = np.arange(is_curve.sum()).repeat(lengths[is_curve])
            layer.curves = list(shapely.linestrings(xy[is_curve.repeat(lengths)], indices=owner))
        for index in np.flatnonzero(~is_curve):
            (length, kind, detail), start = runs[index], starts[index]
            if kind == "point":
                layer.points.append(shapely.Point(xy[start]))
            elif kind == "text":
                layer.texts.append(Label(detail, shapely.Point(xy[start]), shapely.Point(xy[start])))
            else:
                layer.areas += _filled(np.split(xy[start : start + length], np.cumsum(detail)[:-1]))
        return layer


def _filled(rings: list[Floats]) -> list[Any]:
    """A ring inside another is an island."""
    polygons = [shapely.Polygon(ring) for ring in rings]
    if len(polygons) == 1 and polygons[0].is_valid:
        return polygons
    area = shapely.Polygon()
    for polygon in polygons:
        area = area.symmetric_difference(shapely.MultiPolygon(parts(shapely.make_valid(polygon), 2)))
    return parts(area, 2)


class _EntityReader:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.faults: list[str] = []
        self._names: dict[str, str] = {}
        self._spelling: dict[str, str] = {}
        self._block_sizes: dict[str, tuple[int, int]] = {}
        self._blocks: dict[str, dict[str, _RawLayer]] = {}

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

    def raw_layers(self, entities: Any) -> dict[str, _RawLayer]:
        found: dict[str, _RawLayer] = defaultdict(_RawLayer)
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
                self.faults.append(f"A {kind} on layer {name} (handle {values.get('handle')}) cannot be read: {error}.")
        return found

    def _name(self, stored: str) -> str:
        """Layers that differ only in case are one, spelt as first met."""
        if stored not in self._names:
            name = decoded(str(stored)).strip() or "0"
            self._names[stored] = self._spelling.setdefault(name.casefold(), name)
        return self._names[stored]

    def _insert(self, insert: Any, layer: str, found: dict[str, _RawLayer]) -> None:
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


def _added(entity: Any, kind: str, raw: _RawLayer) -> bool:
    """Whether the entity has a shape. A text has none, but is kept for the values that it may give."""
    if kind == "LINE":
        raw.lines += (*entity.dxf.start.xyz, *entity.dxf.end.xyz)
    elif kind == "POINT":
        raw.add(entity.dxf.location.xyz, "point")
    elif kind in ("TEXT", "MTEXT"):
        place = entity.dxf.insert if kind == "MTEXT" else entity.ocs().to_wcs(entity.get_placement()[1])
        raw.add(place.xyz, "text", " ".join(decoded(entity.plain_text()).split()))
        return False
    elif kind == "MLINE":
        return any([_added(part, part.dxftype(), raw) for part in entity.virtual_entities()])  # noqa: C419
    elif (curve := curve_of(entity)) is not None:
        if len(curve) < 2:
            return False
        raw.add(curve, "curve")
    else:
        areas = [[face] for face in faces_of(entity)] or [rings_of(entity) or []]
        areas = [kept for rings in areas if (kept := [ring for ring in rings if len(ring) > 3])]
        for rings in areas:
            raw.add(np.concatenate(rings), "area", [len(ring) for ring in rings])
        return bool(areas)
    return True
