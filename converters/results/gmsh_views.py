"""results.msh: the results as Gmsh views, in binary MSH 2.2 and in the drawing's unit. It needs no gmsh."""

import json
from pathlib import Path
from typing import BinaryIO

import numpy as np

from slabline.converters.formats.drawing import METRES_PER_UNIT
from slabline.converters.results.lines import bars, yield_lines
from slabline.converters.results.run import Run
from slabline.converters.results.summary.types import Summary
from slabline.converters.wording.fields import source_text
from slabline.solver.arrays import Floats, Ints
from slabline.solver.fields import Field, section_fields, step_fields

Look = dict[str, float | str]
_STEPPED = ("Displacement", "deflection", "mx", "my", "mxy", "nx", "ny", "nxy", "n_mean")
_LINE, _QUADRANGLE = 1, 3
# Gmsh would draw a nine-node element by its corners alone, and miss the peaks between them.
_QUARTERS = [[0, 4, 8, 7], [4, 1, 5, 8], [8, 5, 2, 6], [7, 8, 6, 3]]
_BANDED: Look = {"Visible": 0, "IntervalsType": 3, "NbIso": 12, "ColormapBeta": 0.35}
# Sagging is black, and hogging white.
_HINGES: Look = {"LineWidth": 3, "ShowScale": 0, "ColormapNumber": 9, "ColormapSwap": 1}
_HINGES |= {"RangeType": 2, "CustomMin": -1, "CustomMax": 1}


def write_views(path: Path, run: Run, summary: Summary) -> None:
    """meshio writes neither time steps nor data on only some of the elements."""
    mesh, path_steps, unit = run.findings.mesh, run.findings.path.steps if run.findings.path else (), run.drawing_unit
    hinges, steel = yield_lines(summary), bars(summary)
    # Lines in the very plane of the contours would be hidden by them.
    lift = 1e-3 * float(np.ptp(mesh.nodes, axis=0).max()) / (METRES_PER_UNIT[unit] * run.drawing_scale)
    on_lines: list[tuple[str, Floats, Floats, Look]] = [
        (
            "yield lines: sagging 1, hogging -1",
            hinges.ends,
            2 * hinges.values["sagging"] - 1,
            _HINGES | {"OffsetZ": lift},
        ),
        ("bars: diameter [mm]", steel.ends, steel.values["diameter_mm"], {"Visible": 0}),
    ]
    points = [np.pad(mesh.nodes, ((0, 0), (0, 1)))]
    blocks, line_views = [(_QUADRANGLE, mesh.elements[:, _QUARTERS].reshape(-1, 4))], []
    for name, ends, values, look in on_lines:
        if len(ends):
            line_views.append((name, sum(len(cells) for _, cells in blocks), values, look))
            blocks.append((_LINE, sum(map(len, points)) + np.arange(2 * len(ends)).reshape(-1, 2)))
            points.append(ends.reshape(-1, 3))

    looks: list[Look] = []
    with path.open("wb") as stream:
        stream.write(b"$MeshFormat\n2.2 1 8\n" + np.int32(1).tobytes() + b"\n$EndMeshFormat\n")
        _write_mesh(stream, np.concatenate(points) / (METRES_PER_UNIT[unit] * run.drawing_scale), blocks)
        for field in run.fields.values():
            _write_field(stream, field, str(source_text(field)), unit)
            looks.append(_BANDED | {"Group": "Fields", "Visible": int(field.name == "deflection")})
            if own := run.slab_values.range_of(field):
                looks[-1] |= {"RangeType": 2, "CustomMin": own[0], "CustomMax": own[1], "SaturateValues": 1}
        for number, step in enumerate(path_steps):
            for field in step_fields(mesh, step):
                if field.name in _STEPPED or field.name.startswith("crack_width"):
                    _write_field(stream, field, "steps (time = load factor)", unit, number, step.load_factor)
                    looks += [_BANDED | {"Group": "Nonlinear steps", "ShowTime": 1}] if number == 0 else []
        for name, values in section_fields(run.findings).items() if run.findings.slab.zones else ():
            _write_view(stream, "ElementData", f"{name} [mm]", values.repeat(len(_QUARTERS)))
            looks.append(_BANDED | {"Group": "Sections"})
        for name, first, values, look in line_views:
            _write_view(stream, "ElementData", name, values, first=first)
            looks.append(look)
    _write_options(path.with_name(f"{path.name}.opt"), looks)


def _write_options(path: Path, looks: list[Look]) -> None:
    """Gmsh reads this with the mesh. Without it, all the views would show at once."""
    with path.open("w", encoding="utf-8") as stream:
        for index, look in enumerate(looks):
            for key, value in (look | {"Light": 0}).items():
                stream.write(f"View[PostProcessing.NbViews - {len(looks) - index}].{key} = {json.dumps(value)};\n")


def _write_mesh(stream: BinaryIO, points: Floats, blocks: list[tuple[int, Ints]]) -> None:
    stream.write(b"$Nodes\n%d\n%b\n$EndNodes\n" % (len(points), _numbered(points)))
    stream.write(b"$Elements\n%d\n" % sum(len(cells) for _, cells in blocks))
    done = 0
    for entity, (kind, cells) in enumerate(blocks, 1):
        rows = np.column_stack([done + 1 + np.arange(len(cells)), np.full((len(cells), 2), entity), cells + 1])
        stream.write(np.array([kind, len(cells), 2], np.int32).tobytes() + rows.astype(np.int32).tobytes())
        done += len(cells)
    stream.write(b"\n$EndElements\n")


def _write_field(stream: BinaryIO, field: Field, source: str, length: str, step: int = 0, time: float = 0.0) -> None:
    # A displacement in the drawing's unit warps the model truly.
    unit, scale = (length, 1 / METRES_PER_UNIT[length]) if field.unit == "m" else (field.unit, 1.0)
    name = field.name if unit == "1" else f"{field.name} [{unit}]"
    _write_view(stream, "NodeData", f"{name}: {source}", scale * field.values, step, time)


def _write_view(
    stream: BinaryIO, section: str, name: str, values: Floats, step: int = 0, time: float = 0.0, first: int = 0
) -> None:
    values = values.reshape(len(values), -1)
    # A name ends at a quote or a line's end, and Gmsh reads 256 bytes of it.
    name = " ".join(name.replace('"', "'").split()).encode()[:200].decode(errors="ignore")
    head = f'${section}\n1\n"{name}"\n1\n{time:.17g}\n3\n{step}\n{values.shape[1]}\n{len(values)}\n'
    stream.write(head.encode() + _numbered(values, first) + f"\n$End{section}\n".encode())


def _numbered(values: Floats, first: int = 0) -> bytes:
    rows = np.empty(len(values), [("tag", np.int32), ("values", np.float64, values.shape[1:])])
    rows["tag"], rows["values"] = first + 1 + np.arange(len(values)), values
    return rows.tobytes()
