"""Opens a DXF file, or a DWG through a converter that is installed."""

import logging
import tempfile
from pathlib import Path
from typing import Any

import ezdxf
from ezdxf import recover

from slabline.converters.formats.dxf.code_pages import unusual_encoding
from slabline.converters.formats.dxf.curves import mend_faces
from slabline.converters.formats.dxf.dwg import Converted, conversions
from slabline.solver.errors import InputError

# ezdxf logs each repair; they are counted in the drawing's warnings instead.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def open_dxf(path: Path) -> tuple[Any, list[str]]:
    """The document, and warnings."""
    with path.open("rb") as stream:
        is_dwg = stream.read(4) in (b"AC10", b"AC2.", b"AC1.")
    if not is_dwg:
        try:
            return _parsed(path, path)
        except InputError:
            if path.suffix.lower() != ".dwg":
                raise
            raise InputError(f"{path} does not start as a DWG file does. Save it as DXF in your CAD program.") from None
    failures: list[str] = []
    with tempfile.TemporaryDirectory(prefix="slabline-", ignore_cleanup_errors=True) as folder:
        for converter, outcome in conversions(path, Path(folder)):
            try:
                if isinstance(outcome, Converted):
                    document, warnings = _parsed(outcome.file, path)
                    note = f"{path.name} is a DWG file, and was converted by {converter}. Check the plan."
                    return document, [" ".join([note, *failures]), *outcome.warnings, *warnings]
            except InputError:
                outcome = "gave a file that cannot be read"
            failures.append(f"{converter} {outcome}.")
    raise InputError(f"{path}: {' '.join(failures)} Save it as DXF in your CAD program.")


def open_to_add_to(path: Path) -> tuple[Any, int]:
    """Reading forgives faults that saving does not. Also gives the number of entities that were beyond repair."""
    document, _ = open_dxf(path)

    def entities() -> list[Any]:
        return [entity for block in document.blocks for entity in block]

    before = entities()
    for entity in before:
        mend_faces(entity)
    document.audit()
    return document, len(before) - len(entities())


def _parsed(file: Path, path: Path) -> tuple[Any, list[str]]:
    try:
        return ezdxf.readfile(file, unusual_encoding(file)), []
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
