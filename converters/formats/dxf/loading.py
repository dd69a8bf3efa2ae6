"""Opens a DXF file, or a DWG through a converter that is installed."""

import logging
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import ezdxf
from ezdxf import recover

from slabline.solver.errors import InputError

_CONVERSION_LIMIT_S = 300

# ezdxf logs each repair; they are counted in the drawing's warnings instead.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def open_dxf(path: Path) -> tuple[Any, list[str]]:
    """The document, and warnings."""
    with path.open("rb") as stream:
        is_dwg = stream.read(4) in (b"AC10", b"AC2.", b"AC1.")
    if not is_dwg:
        return _parsed(path, path)
    with tempfile.TemporaryDirectory(prefix="slabline-") as folder:
        converted, converter = _converted(path, Path(folder))
        document, warnings = _parsed(converted, path)
    return document, [f"{path.name} is a DWG file, and was converted by {converter}. Check the plan.", *warnings]


def _parsed(file: Path, path: Path) -> tuple[Any, list[str]]:
    try:
        return ezdxf.readfile(file), []
    except Exception:  # a damaged file fails in the parser in many ways
        try:
            with file.open("rb") as stream:
                stream.seek(max(file.stat().st_size - 256, 0))
                if b"EOF" not in stream.read():
                    raise ValueError("it is something else, or breaks off before its end")
            document, auditor = recover.readfile(file)
        except Exception as error:
            reason = str(error).strip().rstrip(".")[:200] or type(error).__name__
            raise InputError(f"{path} is not a readable DXF file ({reason}). Save it again as DXF.") from None
    count = len(auditor.fixes) + len(auditor.errors)
    return document, [f"{path.name} is damaged and was read with {count} repairs. Check the plan."]


def _converted(path: Path, folder: Path) -> tuple[Path, str]:
    """The converter sees only a copy, in a folder of its own."""
    source, target = folder / "in", folder / "out"
    installed = [*Path(os.environ.get("PROGRAMFILES", "/Applications")).glob("ODA*/*/ODAFileConverter.exe")]
    installed += Path("/Applications").glob("ODAFileConverter.app/Contents/MacOS/ODAFileConverter")
    if oda := shutil.which("ODAFileConverter") or max(map(str, installed), default=None):
        name, command = "ODA File Converter", [oda, str(source), str(target), "ACAD2018", "DXF", "0", "1"]
    elif libredwg := shutil.which("dwg2dxf"):
        name, command = "LibreDWG", [libredwg, "-o", str(target / "plan.dxf"), str(source / "plan.dwg")]
    else:
        raise InputError(
            f"{path} is a DWG file. Save it as DXF in your CAD program, or install the free ODA File Converter or "
            "LibreDWG's dwg2dxf, and Slabline will convert it."
        )
    source.mkdir()
    target.mkdir()
    shutil.copyfile(path, source / "plan.dwg")
    try:
        subprocess.run(command, cwd=folder, capture_output=True, stdin=subprocess.DEVNULL, timeout=_CONVERSION_LIMIT_S)
    except subprocess.TimeoutExpired:
        raise InputError(f"{path}: {name} did not finish. Save the file as DXF in your CAD program.") from None
    if not (target / "plan.dxf").is_file():
        raise InputError(f"{path}: {name} could not convert it. Save it as DXF in your CAD program.")
    return target / "plan.dxf", name
