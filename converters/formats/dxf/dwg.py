"""Turns a DWG into a DXF, with whichever converter is installed."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from slabline.converters.wording.files import reason_of
from slabline.solver.errors import InputError

_LIMIT_S = 300
ODA, LIBREDWG = "ODA File Converter", "LibreDWG"
# LibreDWG gives the handle 0, which DXF forbids, to what it has made up.
_NO_HANDLE = re.compile(rb"^(  0\r?\n[A-Z_]+\r?\n)  5\r?\n0\r?\n", re.MULTILINE)


class Converter(NamedTuple):
    name: str
    program: str

    def command(self, source: Path, target: Path) -> list[str]:
        if self.name == LIBREDWG:
            return [self.program, "-o", str(target), str(source)]
        # It opens a window even when it has nothing to show.
        screen = shutil.which("xvfb-run") if sys.platform == "linux" and not os.environ.get("DISPLAY") else None
        words = [self.program, str(source.parent), str(target.parent), "ACAD2018", "DXF", "0", "1"]
        return [screen, "-a", *words] if screen else words


def converters() -> list[Converter]:
    """Those that are installed, the best first."""
    installed = [*Path(os.environ.get("PROGRAMFILES", "/Applications")).glob("ODA*/*/ODAFileConverter.exe")]
    installed += Path("/Applications").glob("ODAFileConverter.app/Contents/MacOS/ODAFileConverter")
    programs = {
        ODA: shutil.which("ODAFileConverter") or max(map(str, installed), default=None),
        LIBREDWG: shutil.which("dwg2dxf"),
    }
    return [Converter(name, program) for name, program in programs.items() if program]


def conversions(path: Path, folder: Path) -> Iterator[tuple[str, Path | str]]:
    """Each converter's name, with its DXF or else why it gave none. It sees only a copy, in a folder of its own."""
    if not (installed := converters()):
        raise InputError(
            f"{path} is a DWG file. Save it as DXF in your CAD program, or install the free ODA File Converter or "
            "LibreDWG's dwg2dxf, and Slabline will convert it."
        )
    for number, converter in enumerate(installed):
        source, target = folder / f"in{number}" / "plan.dwg", folder / f"out{number}" / "plan.dxf"
        source.parent.mkdir()
        target.parent.mkdir()
        shutil.copyfile(path, source)
        try:
            command = converter.command(source, target)
            subprocess.run(command, cwd=folder, capture_output=True, stdin=subprocess.DEVNULL, timeout=_LIMIT_S)
        except subprocess.TimeoutExpired:
            yield converter.name, "did not finish"
        except OSError as error:
            yield converter.name, f"cannot be started ({reason_of(error)})"
        else:
            if target.is_file() and converter.name == LIBREDWG:
                target.write_bytes(_NO_HANDLE.sub(rb"\1", target.read_bytes()))
            yield converter.name, target if target.is_file() else "could not convert it"
