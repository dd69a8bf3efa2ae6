"""Chooses the reader for a geometry file."""

from pathlib import Path

from slabline.converters.drawing import Drawing
from slabline.solver.errors import InputError


def read_drawing(path: Path) -> Drawing:
    if not path.is_file():
        raise InputError(f"{path} does not exist. Check its name; a path in a job file starts from that file's folder.")
    suffix = path.suffix.lower()
    try:
        if suffix in (".dxf", ".dwg"):
            from slabline.converters.dxf.reader import read_dxf

            return read_dxf(path)
        if suffix in (".geo", ".msh"):
            from slabline.converters.gmsh.reader import read_geo, read_msh

            return read_geo(path) if suffix == ".geo" else read_msh(path)
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror}). Close it in other programs, and try again."
        ) from None
    raise InputError(f"{path}: Slabline reads .dxf, .geo and .msh. Export the plan as one of these.")
