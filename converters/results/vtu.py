"""A grid as VTK's XML. meshio's writer cannot name components, and spends most of its time compressing."""

import base64
import zlib
from pathlib import Path
from xml.sax.saxutils import quoteattr

import meshio
import numpy as np

# By the number of components, in ParaView's order.
COMPONENT_NAMES = {3: ("X", "Y", "Z"), 6: ("XX", "YY", "ZZ", "XY", "YZ", "XZ")}
_CELL_TYPES = {"vertex": 1, "line": 3, "triangle6": 22, "quad9": 28}
_KINDS = {"f": "Float", "i": "Int", "u": "UInt"}
_BLOCK = 2**20
_WORTH_COMPRESSING = 0.7


def write_grid(path: Path, grid: meshio.Mesh) -> None:
    sizes = np.concatenate([np.full(len(block.data), block.data.shape[1]) for block in grid.cells])
    cells = {
        "connectivity": np.concatenate([block.data.ravel() for block in grid.cells]).astype(np.int64),
        "offsets": np.cumsum(sizes, dtype=np.int64),
        "types": np.concatenate([np.full(len(block.data), _CELL_TYPES[block.type], np.uint8) for block in grid.cells]),
    }
    sections = {
        "Points": {"Points": grid.points},
        "Cells": cells,
        "PointData": grid.point_data,
        "CellData": {name: np.concatenate(blocks) for name, blocks in grid.cell_data.items()},
    }
    lines = [
        b'<?xml version="1.0" encoding="utf-8"?>',
        b'<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian" compressor="vtkZLibDataCompressor">',
        b'<UnstructuredGrid><Piece NumberOfPoints="%d" NumberOfCells="%d">' % (len(grid.points), len(sizes)),
    ]
    for section, arrays in sections.items():
        if arrays:
            written = [_array(name, values, section == "PointData") for name, values in arrays.items()]
            lines += [f"<{section}>".encode(), *written, f"</{section}>".encode()]
    path.write_bytes(b"\n".join([*lines, b"</Piece></UnstructuredGrid>", b"</VTKFile>", b""]))


def _compressed(raw: bytes, is_real: bool) -> bytes:
    """Real numbers seldom repeat but in runs. Where a sample of them has few, they are stored as they are."""
    if not is_real:
        return zlib.compress(raw, 1)
    sample = b"".join(raw[start : start + 256] for start in range(0, len(raw), 8192))
    return _in_runs(raw) if len(_in_runs(sample)) < _WORTH_COMPRESSING * len(sample) else zlib.compress(raw, 0)


def _in_runs(raw: bytes) -> bytes:
    compressor = zlib.compressobj(1, strategy=zlib.Z_RLE)
    return compressor.compress(raw) + compressor.flush()


def _array(name: str, values: np.ndarray, names_components: bool) -> bytes:
    head = f'<DataArray type="{_KINDS[values.dtype.kind]}{8 * values.itemsize}" Name={quoteattr(name)} format="binary"'
    if values.ndim > 1:
        head += f' NumberOfComponents="{values.shape[1]}"'
        names = COMPONENT_NAMES.get(values.shape[1], ()) if names_components else ()
        head += "".join(f' ComponentName{index}="{each}"' for index, each in enumerate(names))
    raw = values.astype(values.dtype.newbyteorder("<")).tobytes()
    blocks = [
        _compressed(raw[start : start + _BLOCK], values.dtype.kind == "f") for start in range(0, len(raw), _BLOCK)
    ]
    sizes = np.array([len(blocks), _BLOCK, (len(raw) - 1) % _BLOCK + 1, *map(len, blocks)], "<u4")
    return (
        f"{head}>".encode() + base64.b64encode(sizes.tobytes()) + base64.b64encode(b"".join(blocks)) + b"</DataArray>"
    )
