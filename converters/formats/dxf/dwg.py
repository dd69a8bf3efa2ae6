"""Turns a DWG into a DXF, with whichever converter is installed."""

import os
import re
import shutil
import signal
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from slabline.converters.formats.dxf.dwg_pages import damaged_page
from slabline.converters.processes import apart
from slabline.converters.wording.files import reason_of
from slabline.solver.errors import InputError

ODA, LIBREDWG = "ODA File Converter", "LibreDWG"
# A conversion may take this long, and a second more for each megabyte. The first has a window to start.
_SECONDS = {ODA: 20, LIBREDWG: 6}
_MOST_MEGABYTES = 500
# LibreDWG skips what is damaged, and still succeeds. It prints other errors of sound files too, but not these.
_DAMAGE = re.compile(
    rb"CRC mismatch|Invalid object type|Section Tag|Invalid comp_data_size|Invalid lit_length|Failed to decode|"
    rb"Failed to read \w* ?(?:AcDb)?(?:Objects|Handles|Header|Classes) section"
)
_UNKNOWN = re.compile(rb"(?:Unknown|Unhandled) Class entity \d+ (\w+)")
# LibreDWG gives the handle 0, which DXF forbids, to what it has made up.
_NO_HANDLE = re.compile(rb"^(  0\r?\n[A-Z_]+\r?\n)  5\r?\n0\r?\n", re.MULTILINE)


class Converted(NamedTuple):
    file: Path
    warnings: list[str]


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


def conversions(path: Path, folder: Path) -> Iterator[tuple[str, Converted | str]]:
    """Each converter's name, with its DXF or else why it gave none. It sees only a copy, in a folder of its own."""
    if (start := damaged_page(path.read_bytes())) is not None:
        raise InputError(
            f"{path} is damaged or cut short: the page at byte {start:,} fails its checksum. Recover it in your CAD "
            "program. Save it as DXF there."
        )
    if not (installed := converters()):
        raise InputError(
            f"{path} is a DWG file. Save it as DXF in your CAD program, or install the free ODA File Converter or "
            "LibreDWG's dwg2dxf (conda install -c conda-forge libredwg), and Slabline will convert it."
        )
    for number, converter in enumerate(installed):
        source, target = folder / f"in{number}" / "plan.dwg", folder / f"out{number}" / "plan.dxf"
        source.parent.mkdir()
        target.parent.mkdir()
        shutil.copyfile(path, source)
        yield converter.name, _converted(converter, source, target)


def _converted(converter: Converter, source: Path, target: Path) -> Converted | str:
    seconds, log = _SECONDS[converter.name] + source.stat().st_size / 1e6, target.parent.with_suffix(".log")
    try:
        status = _run(converter.command(source, target), log, seconds)
    except subprocess.TimeoutExpired:
        return f"did not finish in {seconds:.0f} s, so the file may be damaged"
    except OSError as error:
        return f"cannot be started ({reason_of(error)})"
    if not target.is_file() or (status and converter.name == LIBREDWG):
        return "could not convert it: it is damaged or cut short, or of a version that is not read"
    if (megabytes := target.stat().st_size / 1e6) > _MOST_MEGABYTES:
        return f"made {megabytes:,.0f} MB of it, and the limit is {_MOST_MEGABYTES} MB"
    if converter.name != LIBREDWG:
        return Converted(target, [])
    dropped: Counter[str] = Counter()
    with log.open("rb") as lines:
        for line in lines:
            if _DAMAGE.search(line):
                return "found it damaged, and would lose or alter part of it"
            dropped.update(name.decode() for name in _UNKNOWN.findall(line))
    target.write_bytes(_NO_HANDLE.sub(rb"\1", target.read_bytes()))
    listed = ", ".join(f"{count} {name}" for name, count in dropped.most_common(10))
    warning = f"LibreDWG leaves out entities that it does not know: {listed}. Explode any that belong to the slab."
    return Converted(target, [warning] * bool(dropped))


def _run(command: list[str], log: Path, seconds: float) -> int:
    quiet = subprocess.DEVNULL
    with (
        log.open("wb") as complaints,
        subprocess.Popen(command, cwd=log.parent, stdin=quiet, stdout=quiet, stderr=complaints, **apart()) as process,
    ):
        try:
            return process.wait(seconds)
        finally:
            # With its own children, such as the screen that it was lent.
            if sys.platform != "win32" and process.poll() is None:
                with suppress(OSError):
                    os.killpg(process.pid, signal.SIGKILL)
            process.kill()
