"""A model that is open in Gmsh, and the job that is saved beside it. The user's own files are only read."""

import json
import re
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from fnmatch import fnmatchcase
from importlib import resources
from pathlib import Path

import gmsh
import tomli_w

from slabline.addons.gmsh import parameters, tables
from slabline.addons.gmsh.parameters import DIMENSIONS, NONE, PARAMETERS, SLAB, Value, kind_of
from slabline.converters.formats.gmsh.script import safe_script
from slabline.job.text import read_toml
from slabline.solver.errors import InputError

_MARK = "Written by `slabline gmsh`, which rewrites it when a setting changes."
_FIRST_GRADES = {"concrete": "C30/37", "steel": "B500B"}
_NOT_THE_MODELS = re.compile(rf"({SLAB}/|ONELAB|0Modules|0Metamodel|Gmsh/)")
_CHOSEN = re.compile(r'^Set(Number|String)\("(.*?)", (.*)\); // chosen$', re.MULTILINE)


@contextmanager
def gmsh_running() -> Iterator[None]:
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        yield
    finally:
        gmsh.onelab.clear()
        gmsh.finalize()


class OpenModel:
    def __init__(self, path: Path) -> None:
        if path.suffix.lower() != ".geo" or '"' in path.name:
            raise InputError(f"{path} is not a .geo file with a plain name. For other files, use slabline run.")
        if not path.is_file():
            raise InputError(f"{path} does not exist. Check its name.")
        self.path = path
        self.job_file, self.script = (path.with_name(f"{path.stem}-gmsh{suffix}") for suffix in (".toml", ".geo"))
        self._opened: object = None
        self.open()
        self._defaults = self.own_values()
        self.load()

    def open(self) -> None:
        """Reads the geometry, if it has changed. As in `slabline run`, nothing is saved or printed by the script."""
        cleaned = safe_script(self.path, [])
        if (cleaned, self.own_values()) == self._opened:
            return
        self._opened = None
        gmsh.model.remove()
        with tempfile.TemporaryDirectory(prefix="slabline-") as folder:
            copy = Path(folder) / self.path.name
            copy.write_text(cleaned, encoding="utf-8")
            try:
                gmsh.open(str(copy))
            except Exception as error:  # gmsh raises nothing narrower
                reason = re.sub(r"'[^']*\.geo',? ?", "", str(error))
                raise InputError(f"{self.path} cannot be read: {reason}. Correct it.") from None
            finally:
                # What is drawn in the window goes to the user's file.
                gmsh.model.setFileName(str(self.path.absolute()))
        self._opened = cleaned, self.own_values()

    def own_values(self) -> dict[str, float | str]:
        """The model's own ONELAB parameters, from DefineConstant and the like."""
        listed = json.loads(gmsh.onelab.get())["onelab"]["parameters"]
        free = [p for p in listed if not _NOT_THE_MODELS.match(p["name"]) and not p.get("readOnly") and p["values"]]
        return {p["name"]: p["values"][0] for p in free}

    def load(self) -> None:
        """From the saved job, else from the job of the model's name, else by the groups' names."""
        self._on_disk = _read(self.job_file)
        for kind, name, value in _CHOSEN.findall(_read(self.script) or ""):
            _set_own(name, float(value) if kind == "Number" else value[1:-1])
        self.open()
        self._groups = _groups()
        self.source = self.job_file if self._on_disk is not None else self.path.with_suffix(".toml")
        job = _job_in(self.source)
        if job is None or (self.source != self.job_file and job.get("geometry", {}).get("file") != self.path.name):
            self.source, job = (
                self.path,
                {"title": self.path.stem, "slab": _FIRST_GRADES, "support": self._standard_supports()},
            )
        try:
            self._show(job)
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None

    def reset(self) -> None:
        """Gmsh has cleared the parameters, and drawn the model with its defaults."""
        self._opened = None
        self.load()

    def _show(self, job: tables.Job) -> None:
        names = {name.casefold(): owner for owner, name in self._groups.items()}
        for table in tables.LISTS:
            for entry in job.get(table, []):
                if found := re.fullmatch(rf"{SLAB} ((Physical )?(Point|Curve|Surface) \d+)", str(entry.get("on"))):
                    names[found[0].casefold()] = found[1]
        values, self.rest = tables.split(job, names)
        parameters.define_all(values)

    def _standard_supports(self) -> list[tables.Job]:
        standard = tomllib.loads(resources.files("slabline.templates").joinpath("layers.toml").read_text("utf-8"))

        def has_role(name: str, role: str) -> bool:
            return any(fnmatchcase(name.casefold(), pattern.casefold()) for pattern in standard[role])

        return [
            {"on": name, "type": kind}
            for name in dict.fromkeys(name for _, name in _all_groups())
            for kind in ("column", "wall", "simple", "fixed", "symmetry")
            if has_role(name, kind) and not has_role(name, "annotation")
        ]

    def values(self) -> tables.Values:
        values = {owner: parameters.values_of(owner) for owner in parameters.entities()}
        return {SLAB: parameters.values_of(SLAB)} | {o: own for o, own in values.items() if tables.is_set(o, own)}

    def job(self) -> tables.Job:
        values = self.values()
        job = tables.joined(values, self.rest, {owner: self._groups.get(owner, f"{SLAB} {owner}") for owner in values})
        return {"format_version": 1} | job | {"geometry": job.get("geometry", {}) | {"file": self.script.name}}

    def follow_groups(self) -> None:
        """An edit can renumber the physical groups. Their settings go by their names."""
        if _groups() != self._groups:
            job = self.job()
            self._groups = _groups()
            self._show(job)

    def set(self, assignment: str) -> None:
        """Carries out one --set."""
        path, equals, text = (part.strip() for part in assignment.partition("="))
        try:
            if not equals:
                raise InputError('write NAME=VALUE, such as "Thickness=200".')
            if path in self.own_values():
                _set_own(path, text if isinstance(self.own_values()[path], str) else _number(text))
                self.open()
                self.follow_groups()
                return
            place, _, name = path.rpartition("/")
            owner = self._owner(place) if place else SLAB
            known = {parameter.name.casefold(): parameter for parameter in PARAMETERS[kind_of(owner)]}
            if name.casefold() not in known:
                names = [p.name for p in known.values()] + ([] if place else list(self.own_values()))
                raise InputError(f'there is no setting "{name}". There are: {", ".join(names)}.')
            parameter, values = known[name.casefold()], parameters.values_of(owner)
            if not parameter.counts(values):
                first = next(p.name for p in known.values() if p.key == parameter.follows)
                raise InputError(f"it counts where {first} is {' or '.join(parameter.types)}. Set {first} first.")
            parameters.define(owner, values | {parameter.key: parameters.parsed(parameter, text)})
        except InputError as error:
            raise InputError(f'--set "{assignment}": {error}') from None

    def _owner(self, place: str) -> str:
        named = {name: owner for owner, name in self._groups.items()}
        owners = {name.casefold(): owner for name, owner in ({each: each for each in _entities()} | named).items()}
        if place.casefold() not in owners:
            groups = f", or a group: {', '.join(named)}" if named else ""
            raise InputError(f'{self.path.name} has no "{place}". Name an entity such as "Curve 1"{groups}.')
        return owners[place.casefold()]

    def script_text(self) -> str:
        """A script that includes the model, with its parameters as shown and a group for each entity that is set."""
        lines = [f"// {_MARK}"]
        for name, value in self.own_values().items():
            if re.search(r'["\n]', f"{name}{value}"):
                raise InputError(f"the parameter {name} holds a quote or a line's end. Remove it.")
            setter = (
                f'SetString("{name}", "{value}");' if isinstance(value, str) else f'SetNumber("{name}", {value!r});'
            )
            lines.append(setter + (" // chosen" if value != self._defaults.get(name, value) else ""))
        lines.append(f'Include "{self.path.name}";')
        unnamed = [owner for owner in self.values() if owner != SLAB and owner not in self._groups]
        for owner in unnamed:
            if owner not in _entities():
                raise InputError(
                    f"{owner} has settings, but is no longer in {self.path.name}. "
                    f"Put it back, or remove its entries from {self.job_file.name}."
                )
            kind, tag = owner.rsplit(" ", 1)
            members = f"{kind}{{{tag}}}" if kind.startswith("Physical") else tag
            lines.append(f'Physical {kind_of(owner)}("{SLAB} {owner}") = {{{members}}};')
        if any(kind_of(owner) == "Surface" for owner in unnamed) and not gmsh.model.getPhysicalGroups(2):
            lines.append(f'Physical Surface("{SLAB} slab") = {{Surface{{:}}}};')
        return "\n".join(lines) + "\n"

    def fingerprint(self) -> object:
        """It differs whenever the results would."""
        return self.values(), self.rest, self._opened

    def changed_outside(self) -> bool:
        return _read(self.job_file) != self._on_disk

    def save(self) -> None:
        job, script = self.job(), self.script_text()
        for path in (self.job_file, self.script):
            if _MARK not in (_read(path) or _MARK):
                raise InputError(f"{path} was not written by slabline gmsh, and is left as it is. Rename it.")
        if script != _read(self.script):
            _write(self.script, script)
        # Comments that were added by hand last until a setting changes.
        if job != _job_in(self.job_file):
            _write(self.job_file, f"# {_MARK}\n{tomli_w.dumps(job)}")
        self._on_disk = _read(self.job_file)

    def settings(self) -> list[str]:
        """In words, as there may be no window to show them."""
        lines = []
        for owner, values in self.values().items():
            idle = {key for key in ("beam", "hinge") if values.get(key) == NONE}
            idle |= set() if values.get("zone") else {"zone_position"}
            shown = [p for p in PARAMETERS[kind_of(owner)] if p.counts(values) and p.key not in idle]
            words = [_in_words(p.name, values[p.key], p.unit) for p in shown if values[p.key]]
            lines.append(f"{self._groups.get(owner, owner)}: {', '.join(words)}")
        lines += [f"{name}: {value}" for name, value in self.own_values().items()]
        return [*lines, f"Also in the job: {tables.described(self.rest)}"]


def _in_words(name: str, value: Value, unit: str) -> str:
    return name if value is True else f"{name} {value:g} {unit}" if isinstance(value, float) else f"{name} {value}"


def _all_groups() -> list[tuple[str, str]]:
    groups = [(dim, tag) for dim, tag in gmsh.model.getPhysicalGroups() if dim < 3]
    return [(f"Physical {DIMENSIONS[d]} {tag}", gmsh.model.getPhysicalName(d, tag) or str(tag)) for d, tag in groups]


def _groups() -> dict[str, str]:
    """The groups that a job can tell by their names."""
    groups = _all_groups()
    names = [
        (gmsh.model.getPhysicalName(*group) or str(group[1])).casefold() for group in gmsh.model.getPhysicalGroups()
    ]
    return {owner: name for owner, name in groups if names.count(name.casefold()) == 1}


def _entities() -> list[str]:
    plain = [f"{DIMENSIONS[dim]} {tag}" for dim, tag in gmsh.model.getEntities() if dim < 3]
    return plain + [owner for owner, _ in _all_groups()]


def _set_own(name: str, value: float | str) -> None:
    (gmsh.onelab.setString if isinstance(value, str) else gmsh.onelab.setNumber)(name, [value])


def _number(text: str) -> float:
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", text):
        raise InputError("give a plain number.")
    return float(text)


def _read(path: Path) -> str | None:
    try:
        raw = path.read_bytes()
        return raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig").replace("\r\n", "\n")
    except FileNotFoundError:
        return None
    except (OSError, UnicodeDecodeError):
        raise InputError(f"{path} cannot be read. Close it in other programs, and save it as UTF-8.") from None


def _job_in(path: Path) -> tables.Job | None:
    if not path.exists():
        return None
    job, doubts = read_toml(path)
    if doubts:
        raise InputError(f"{path} is not UTF-8. Save it with that encoding.")
    if job.get("format_version", 1) != 1:
        raise InputError(f"{path} is from a newer Slabline. Install that one.")
    for name in (*tables.LISTS, "geometry", "slab", "analysis"):
        entries = job.get(name, []) if name in tables.LISTS else [job.get(name, {})]
        if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
            raise InputError(f"{path}: head its table {f'[[{name}]]' if name in tables.LISTS else f'[{name}]'}.")
    return job


def _write(path: Path, text: str) -> None:
    new = path.with_name(f".{path.name}.new")
    try:
        try:
            new.write_text(text, encoding="utf-8")
            new.replace(path)
        finally:
            new.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}). Close it, or move the model.") from None
