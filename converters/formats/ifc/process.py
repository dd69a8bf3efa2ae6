"""Checks an IFC file's two ends, and has IfcOpenShell read it in a process of its own."""

import mmap
import re
from pathlib import Path
from typing import Any

from slabline.converters.formats.workers import Stopped, call_worker
from slabline.solver.errors import InputError

_WORKER = Path(__file__).with_name("worker.py")
# Opening the file, or building any one element, may take this long.
_SECONDS, _SECONDS_PER_MB = 15, 0.3
EXPORT_AGAIN = "Export it again, as IFC 2x3 or IFC4."


def no_slab(path: Path, reasons: str = "") -> InputError:
    return InputError(f"{path} has no slab that can be read.{reasons} Export the floors as IfcSlab, with their bodies.")


def check_file(path: Path) -> None:
    with path.open("rb") as stream:
        if b"ISO-10303-21" not in stream.read(1024):
            raise InputError(f"{path} is not an IFC file in plain text. If it is zipped, unzip it. {EXPORT_AGAIN}")
        with mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
            if b"END-ISO-10303-21" not in content[-4096:]:
                raise InputError(f"{path} breaks off before its end. {EXPORT_AGAIN}")
            if (zero := content.find(b"\0", 0, content.rfind(b"END-ISO-10303-21"))) >= 0:
                raise InputError(f"{path} is damaged at byte {zero:,}. {EXPORT_AGAIN}")
            if not re.search(rb"=\s*IFC(?:SLAB|ROOF)", content, re.IGNORECASE):
                raise no_slab(path)


def call_ifc(path: Path, heights: tuple[float, float] | None = None) -> Any:
    """The slabs; or, given heights, the other elements that reach between them."""
    try:
        seconds = _SECONDS + _SECONDS_PER_MB * path.stat().st_size / 1e6
        outcome, value = call_worker(_WORKER, (str(path.absolute()), heights), seconds)
    except Stopped as error:
        raise InputError(
            f"{path} cannot be read: IfcOpenShell {error}. Export it again, with only the structure of the storeys "
            "that you need."
        ) from None
    if outcome == "missing":
        raise InputError(
            f"{path} is an IFC file, which needs IfcOpenShell ({value}). Run: python -m pip install ifcopenshell, or "
            'install Slabline with its extra: pip install "slabline[ifc]".'
        )
    if outcome == "error":
        raise InputError(f"{path} {value}. {EXPORT_AGAIN}")
    return value
