"""Puts an add-on where its host looks for it, and takes it away again."""

import json
import os
import re
import shlex
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from xml.sax.saxutils import quoteattr

from slabline.job.stages import STAGES
from slabline.solver.caches import home, private_temporary
from slabline.solver.errors import InputError

# Each host, and how to start once its add-on is there.
HOSTS = {
    "freecad": "Restart FreeCAD, and choose the Slabline workbench.",
    "gmsh": "Open a .geo file with it, or run: slabline gmsh model.geo",
    "paraview": "Restart ParaView, select results.vtu, and choose Macros > Slabline section cut.",
}
_SOURCE = Path(__file__).parent
# Only what holds these words is ever replaced or removed.
_MARK = "slabline plugin install"


def install(host: str, folder: Path | None = None) -> list[Path]:
    """The files and folders written."""
    entries = _entries(host, folder)
    for path in entries:
        _check_ours(path)
    for path, content in entries.items():
        with _worded(path):
            _put(path, content)
    return list(entries)


def uninstall(host: str, folder: Path | None = None) -> list[Path]:
    """The files and folders removed."""
    found = [path for path in _entries(host, folder) if path.exists()]
    for path in found:
        _check_ours(path)
    for path in found:
        with _worded(path):
            _remove(path)
    return found


def installed_at(host: str) -> list[Path]:
    """Of the places where the host looks."""
    with suppress(InputError, OSError):
        return [path for path in _entries(host, None) if path.exists()]
    return []


def _entries(host: str, folder: Path | None) -> dict[Path, str | Path]:
    """Each target, with its text or the folder that it copies."""
    folder = folder and folder.absolute()
    if host == "freecad":
        return {each / "Slabline": _SOURCE / "freecad" for each in ([folder] if folder else _freecad_folders())}
    if host == "gmsh":
        below, name, text = _gmsh_launcher()
        return {(folder or _user_folder("XDG_DATA_HOME", ".local/share", "Applications") / below) / name: text}
    if host == "paraview":
        folder = folder or _user_folder("XDG_CONFIG_HOME", ".config", ".config") / "ParaView"
        plugin = folder / "Plugins" / "SlablineSectionCut.xml"
        macro = (_SOURCE / "paraview" / "macro.py").read_text("utf-8")
        return {
            plugin: _paraview_filter(),
            folder / "Macros" / "Slabline section cut.py": macro.replace('"PATH OF THE FILTER"', ascii(str(plugin))),
        }
    raise InputError(f'there is no add-on for "{host}". Choose one of: {", ".join(HOSTS)}.')


def _home() -> Path:
    try:
        return Path.home()
    except RuntimeError:
        raise InputError("this account has no home folder for add-ons. Choose a folder with --dir.") from None


def _user_folder(variable: str, on_linux: str, on_macos: str) -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or _home() / "AppData" / "Roaming")
    if sys.platform == "darwin":
        return _home() / on_macos
    given = os.environ.get(variable)
    # No host looks in the folder that stands in for a missing home.
    return Path(given) if given and (home() or Path(given) != private_temporary()) else _home() / on_linux


def _freecad_folders() -> list[Path]:
    """From 1.1 on, each release has a folder of its own inside the one that earlier releases use."""
    own = os.environ.get("FREECAD_USER_DATA") or os.environ.get("FREECAD_USER_HOME")
    root = (
        Path(own) if own else _user_folder("XDG_DATA_HOME", ".local/share", "Library/Application Support") / "FreeCAD"
    )
    releases = [path for path in sorted(root.glob("v*")) if re.fullmatch(r"v\d+-\d+", path.name)]
    return [path / "Mod" for path in (root, *releases)]


def freecad_record() -> str:
    """FreeCAD's Python cannot import Slabline, so the workbench reads this."""
    stages = [{"name": stage.name, "gives": stage.gives, "by_default": stage.by_default} for stage in STAGES]
    return json.dumps({"written_by": _MARK, "python": sys.executable, "stages": stages})


def _gmsh_launcher() -> tuple[str, str, str]:
    """Gmsh loads no add-ons, so the system gets a way to open a model in Slabline's Gmsh window."""
    note = f"Written by {_MARK} gmsh."
    if sys.platform == "win32":
        python = sys.executable.replace("%", "%%")
        text = f'@echo off\nrem {note}\nchcp 65001 >nul\n"{python}" -P -m slabline gmsh "%~1" || pause\n'
        return "Microsoft/Windows/SendTo", "Slabline in Gmsh.cmd", text
    if sys.platform == "darwin":
        ask = "osascript -e 'POSIX path of (choose file with prompt \"Open a Gmsh model\")'"
        text = (
            f'#!/bin/sh\n# {note}\nmodel=$({ask}) && exec {shlex.quote(sys.executable)} -P -m slabline gmsh "$model"\n'
        )
        return "", "Slabline in Gmsh.command", text
    python = re.sub(r'(["`$\\])', r"\\\1", sys.executable).replace("\\", "\\\\").replace("%", "%%")
    keys = f'Type=Application\nName=Slabline in Gmsh\nExec="{python}" -P -m slabline gmsh %f\nTerminal=true\n'
    return "applications", "slabline-gmsh.desktop", f"[Desktop Entry]\n# {note}\n{keys}Categories=Engineering;\n"


def _paraview_filter() -> str:
    """A programmable filter in XML, as ParaView 5.11 on Python 3.11 cannot load a plugin that is a Python file."""
    source = (_SOURCE / "paraview" / "section_cut.py").read_text("utf-8")
    # Its own namespace keeps out ParaView's versions of all, min and max.
    script = f"cut = {{}}\nexec({source!a}, cut)\ncut['fill_table'](self)"
    template = (_SOURCE / "paraview" / "filter.xml").read_text("utf-8")
    return template.replace('default_values=""', f"default_values={quoteattr(script)}")


def _check_ours(path: Path) -> None:
    marked = path / "installed.json" if path.is_dir() else path
    with _worded(path):
        if os.path.lexists(path) and not (marked.is_file() and _MARK.encode() in marked.read_bytes()):
            raise InputError(f"{path} was not put there by Slabline, and is left as it is. Move it, or use --dir.")


def _put(path: Path, content: str | Path) -> None:
    """An earlier installation stays whole until the new one is."""
    new, old = (path.with_name(f".{uuid.uuid4().hex[:8]}") for _ in range(2))
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        if isinstance(content, Path):
            _copy_folder(content, new)
            (new / "installed.json").write_text(freecad_record(), encoding="utf-8")
            if path.exists():
                path.replace(old)
        else:
            new.write_text(content, encoding="utf-8")
            if path.suffix in (".command", ".desktop"):
                new.chmod(0o755)
        new.replace(path)
    finally:
        if old.exists() and not path.exists():
            old.replace(path)
        _remove(new)
        _remove(old)


def _copy_folder(source: Path, target: Path) -> None:
    """Without the permissions, which may be those of a read-only installation."""
    target.mkdir()
    for path in source.iterdir():
        if path.name != "__pycache__":
            (_copy_folder if path.is_dir() else shutil.copyfile)(path, target / path.name)


def _remove(path: Path) -> None:
    shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)


@contextmanager
def _worded(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{path} cannot be changed ({error.strerror or 'a file could not be copied'}). "
            "Close the host program, or choose another folder with --dir."
        ) from None
