"""Reads a DXF's model space into layers, with blocks expanded."""

import logging
from collections import defaultdict
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
import shapely
from ezdxf import recover
from ezdxf.lldxf.encoding import decode_dxf_unicode

from slabline.converters.drawing import Drawing, Layer
from slabline.converters.dxf.curves import curve_of, rings_of
from slabline.solver.arrays import Floats
from slabline.solver.errors import InputError
from slabline.solver.model.shapes import parts

UNIT_CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6, "yd": 10, "dm": 14}
MAX_NESTING = 32
MAX_ENTITIES = 2_000_000

# ezdxf logs each repair; they are counted in the drawing's notes instead.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def read_dxf(path: Path) -> Drawing:
    document, repairs = _load(path)
    unit = next((name for name, code in UNIT_CODES.items() if code == document.header.get("$INSUNITS")), None)
    reader = _Reader(path)
    reader.count(document.modelspace(), ())
    reader.add(document.modelspace(), np.eye(4), None)
    return Drawing(path, dict(reader.layers), unit, warnings=repairs + reader.warnings)


def _load(path: Path) -> tuple[Any, list[str]]:
    with path.open("rb") as stream:
        if stream.read(4) == b"AC10":
            raise InputError(f"{path} is a DWG file. Save it as DXF in your CAD program.")
    try:
        return ezdxf.readfile(path), []
    except Exception:  # a damaged file fails in the parser in many ways
        try:
            document, auditor = recover.readfile(path)
            with path.open("rb") as stream:
                stream.seek(max(path.stat().st_size - 256, 0))
                if b"EOF" not in stream.read():
                    raise ValueError("it breaks off before its end")
        except Exception as error:
            reason = str(error).strip().rstrip(".") or type(error).__name__
            raise InputError(f"{path} is not a readable DXF file ({reason}). Save it again as DXF.") from None
    count = len(auditor.fixes) + len(auditor.errors)
    return document, [f"{path.name} is damaged and was read with {count} repairs. Check the plan."]


class _Reader:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.layers: dict[str, Layer] = defaultdict(Layer)
        self.warnings: list[str] = []
        self._spelling: dict[str, str] = {}
        self._block_sizes: dict[str, int] = {}

    def count(self, entities: Any, inside: tuple[str, ...]) -> int:
        """How many entities expansion gives, found without expanding."""
        total = 0
        for entity in entities:
            total += 1
            if entity.dxftype() == "INSERT" and (block := entity.block()) is not None:
                if block.name in inside or len(inside) >= MAX_NESTING:
                    raise InputError(
                        f"{self.path}: block {block.name} contains itself, or is nested more than {MAX_NESTING} "
                        "deep. Explode or purge it."
                    )
                if block.name not in self._block_sizes:
                    self._block_sizes[block.name] = self.count(block, (*inside, block.name))
                total += max(entity.mcount, 1) * (1 + self._block_sizes[block.name])
            if total > MAX_ENTITIES:
                raise InputError(
                    f"{self.path}: its blocks expand to more than {MAX_ENTITIES:,} entities. Save the slab's layers "
                    "to a file of their own."
                )
        return total

    def add(self, entities: Any, transform: Floats, inherited: str | None) -> None:
        for entity in entities:
            kind = entity.dxftype()
            name = decode_dxf_unicode(entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0")
            name = inherited if inherited and name == "0" else self._spelling.setdefault(name.casefold(), name)
            try:
                if kind == "INSERT":
                    self._insert(entity, transform, name)
                else:
                    layer = self.layers[name]
                    (layer.read if self._shape(entity, transform, layer) else layer.ignored)[kind] += 1
            except (ezdxf.DXFError, ArithmeticError, ValueError, IndexError, AttributeError, TypeError) as error:
                self.layers[name].ignored[kind] += 1
                self.warnings.append(f"A {kind} on layer {name} (handle {entity.dxf.handle}) cannot be read: {error}.")

    def _insert(self, insert: Any, transform: Floats, layer: str) -> None:
        block = insert.block()
        if block is None or block.block_record.is_xref:
            raise ValueError(f"block {insert.dxf.name} is not stored in the file")
        for single in insert.multi_insert() if insert.mcount > 1 else [insert]:
            self.add(block, np.array(list(single.matrix44().rows())) @ transform, layer)

    @staticmethod
    def _shape(entity: Any, transform: Floats, layer: Layer) -> bool:
        def in_plan(points: Floats) -> Floats:
            xy = points @ transform[:3, :2] + transform[3, :2]
            if not np.all(np.abs(xy) < 1e15):
                raise ValueError("its coordinates are not finite")
            return xy

        if entity.dxftype() == "POINT":
            layer.points.append(shapely.Point(in_plan(np.array(entity.dxf.location.xyz))))
        elif (curve := curve_of(entity)) is not None and len(curve) > 1:
            layer.curves.append(shapely.linestrings(in_plan(curve)))
        elif rings := [ring for ring in rings_of(entity) or () if len(ring) > 3]:
            area = shapely.Polygon()
            for ring in rings:
                filled = shapely.MultiPolygon(parts(shapely.make_valid(shapely.Polygon(in_plan(ring))), 2))
                area = area.symmetric_difference(filled)
            layer.areas += parts(area, 2)
        else:
            return False
        return True
