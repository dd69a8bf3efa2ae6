"""Chooses the reader for a geometry file."""

from pathlib import Path

from slabline.converters.formats.drawing import Drawing
from slabline.solver.errors import InputError

MEGABYTES_AT_MOST = {
    ".dxf": 500,
    ".dwg": 100,
    ".ifc": 300,
    ".geo": 20,
    ".msh": 200,
    ".step": 50,
    ".stp": 50,
    ".brep": 50,
    ".brp": 50,
}


def read_drawing(path: Path) -> Drawing:
    suffix = path.suffix.lower()
    try:
        if not path.is_file():
            raise InputError(
                f"{path} does not exist. Check its name; a path in a job file starts from that file's folder."
            )
        if suffix not in MEGABYTES_AT_MOST:
            cure = "Unzip it" if suffix == ".ifczip" else "Export the plan as one of these"
            raise InputError(f"{path}: Slabline reads .dxf, .dwg, .ifc, .geo, .msh, .step and .brep. {cure}.")
        if (megabytes := path.stat().st_size / 1e6) > MEGABYTES_AT_MOST[suffix]:
            raise InputError(
                f"{path} is {megabytes:,.0f} MB, and the limit is {MEGABYTES_AT_MOST[suffix]} MB. Save the slab to a "
                "file of its own."
            )
        if suffix in (".dxf", ".dwg"):
            from slabline.converters.formats.dxf.reader import read_dxf

            return read_dxf(path)
        if suffix == ".ifc":
            from slabline.converters.formats.ifc.reader import read_ifc

            return read_ifc(path)
        from slabline.converters.formats.gmsh.reader import read_cad, read_geo, read_msh

        return {".geo": read_geo, ".msh": read_msh}.get(suffix, read_cad)(path)
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror}). Close it in other programs, and try again."
        ) from None
