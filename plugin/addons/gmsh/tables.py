"""Translates between the parameters' values and a job's tables. What no dialog can show is carried along as it is."""

import copy
import re
import tomllib
from dataclasses import dataclass, field
from typing import Any

from slabline.addons.gmsh.parameters import NONE, PARAMETERS, SLAB, Parameter, Value, in_order, kind_of, parsed
from slabline.job.stages import DEFAULT_STAGES, STAGE_NAMES
from slabline.solver.errors import InputError

Job = dict[str, Any]
Values = dict[str, dict[str, Value]]
LISTS = ("zone", "beam", "hinge", "support", "load")
_CASES = ("dead", "live")
# At their defaults these stay out of the job. Slabline then chooses, or checks that metres are plausible.
_LEFT_TO_SLABLINE = ("mesh_size", "concrete", "steel", "units")
_ACTIONS = {SLAB: "pressure", "Point": "force", "Curve": "line", "Surface": "pressure"}


@dataclass
class Rest:
    """The part of a job that is in no parameter."""

    job: Job = field(default_factory=dict)
    # The names of the entries that went into parameters, by owner and key.
    names: dict[tuple[str, str], str] = field(default_factory=dict)


def split(job: Job, owners: dict[str, str]) -> tuple[Values, Rest]:
    """`owners` gives the entity for each name of a place, in lower case."""
    rest = Rest(copy.deepcopy(job))
    values: Values = {SLAB: {}}
    for parameter in PARAMETERS[SLAB]:
        table, _, key = parameter.key.rpartition(".")
        if key in rest.job.get(table, {}):
            try:
                values[SLAB][parameter.key] = parsed(parameter, rest.job[table].pop(key))
            except InputError as error:
                raise InputError(f"[{table}] {key}: {error}") from None
    run = rest.job.get("analysis", {}).pop("run", DEFAULT_STAGES)
    run = [run] if isinstance(run, str) else run
    if not isinstance(run, list | tuple) or not all(name in STAGE_NAMES for name in run):
        raise InputError(f"[analysis] run: list any of {', '.join(STAGE_NAMES)}.")
    values[SLAB] |= {name: name in run for name in STAGE_NAMES}
    for table in LISTS if _zones_keep_their_order(job.get("zone", []), owners) else LISTS[1:]:
        rest.job[table] = [e for e in rest.job.get(table, []) if not _take(table, e, owners, values, rest.names)]
    return values, rest


def _zones_keep_their_order(zones: list[Job], owners: dict[str, str]) -> bool:
    """Where zones overlap the later one counts, and those of the dialogs are written last, by entity."""
    found = [owners.get(str(zone.get("on")).casefold(), "") if "thickness" in zone else "" for zone in zones]
    shown = [owner for owner in found if owner]
    return found[len(found) - len(shown) :] == in_order(list(set(shown)))


def _take(table: str, entry: Job, owners: dict[str, str], values: Values, names: dict[tuple[str, str], str]) -> bool:
    """Moves an entry into the parameters, if they are free and would give it back with the same meaning."""
    keys = dict(entry)
    on, name = keys.pop("on", None), keys.pop("name", None)
    owner = SLAB if on is None and table == "load" else owners.get(str(on).casefold())
    if owner is None:
        return False
    known = {parameter.key: parameter for parameter in PARAMETERS[kind_of(owner)]}
    shown = _as_support(keys, known) if table == "support" else _as_amount(table, keys, kind_of(owner))
    slot = next(iter(shown), None)
    if slot not in known or slot in values.get(owner, {}):
        return False
    try:
        found = {key: parsed(known[key], value) for key, value in shown.items()}
    except InputError:
        return False
    values[owner] = values.get(owner, {}) | found
    if name:
        names[owner, slot] = name
    return True


def _as_support(keys: Job, known: dict[str, Parameter]) -> Job:
    """By the parameters' keys, with the type first. Empty where a dialog cannot show it all."""
    others = dict(keys)
    if isinstance(others.get("size"), list) and len(others["size"]) == 2:
        others["size_x"], others["size_y"] = others.pop("size")
    kind = others.pop("type", None)
    fits = kind is not None and all(key in known and kind in known[key].types for key in others)
    return {"type": kind} | others if fits else {}


def _as_amount(table: str, keys: Job, kind: str) -> Job:
    """A zone, a beam, a hinge or a load, by its parameters' keys. Empty where the entry says more or less."""
    side, others = keys.get("position", "below"), set(keys) - {"position"}
    if table == "zone":
        return {"zone": keys["thickness"], "zone_position": side} if others == {"thickness"} else {}
    if table == "beam":
        fits = others == {"width", "depth"} and side != NONE
        return {"beam": side, "width": keys["width"], "depth": keys["depth"]} if fits else {}
    if table == "hinge":
        return {"hinge": keys.get("type", "hinge")} if set(keys) <= {"type"} and keys.get("type") != NONE else {}
    fits = set(keys) == {_ACTIONS[kind], "case"} and keys["case"] in _CASES
    return {keys["case"]: keys[_ACTIONS[kind]]} if fits else {}


def joined(values: Values, rest: Rest, places: dict[str, str]) -> Job:
    """`places` gives each entity's name in the job."""
    job = copy.deepcopy(rest.job)
    slab = values[SLAB]
    for parameter in PARAMETERS[SLAB]:
        table, _, key = parameter.key.rpartition(".")
        if table and (slab[parameter.key] != parameter.default or key not in _LEFT_TO_SLABLINE):
            job.setdefault(table, {})[key] = _for_job(parameter, slab[parameter.key])
    job.setdefault("analysis", {})["run"] = [name for name in STAGE_NAMES if slab[name]]
    for owner, own in values.items():
        on = {} if owner == SLAB else {"on": places[owner]}
        for table, slot, keys in _entries(owner, own):
            name = rest.names.get((owner, slot)) or (
                f"{slot} load" if owner == SLAB else places[owner].removeprefix(f"{SLAB} ")
            )
            job.setdefault(table, []).append({"name": name} | on | keys)
    return {key: value for key, value in job.items() if value not in ([], {})}


def is_set(owner: str, values: dict[str, Value]) -> bool:
    return bool(_entries(owner, values))


def _entries(owner: str, values: dict[str, Value]) -> list[tuple[str, str, Job]]:
    kind = kind_of(owner)
    entries = [("load", case, {_ACTIONS[kind]: values[case], "case": case}) for case in _CASES if values[case]]
    if values.get("zone"):
        side = {} if values["zone_position"] == "below" else {"position": values["zone_position"]}
        entries.append(("zone", "zone", {"thickness": values["zone"]} | side))
    if values.get("beam", NONE) != NONE:
        entries.append(
            ("beam", "beam", {"width": values["width"], "depth": values["depth"], "position": values["beam"]})
        )
    if values.get("hinge", NONE) != NONE:
        entries.append(("hinge", "hinge", {"type": values["hinge"]}))
    if values.get("type", NONE) != NONE:
        counting = [p for p in PARAMETERS[kind] if p.key == "type" or values["type"] in p.types]
        keys: Job = {p.key: values[p.key] for p in counting if values[p.key] != p.default}
        if "size_x" in keys or "size_y" in keys:
            keys["size"] = [keys.pop("size_x", 0), keys.pop("size_y", 0)]
        entries.append(("support", "type", keys))
    return entries


def _for_job(parameter: Parameter, value: Value) -> Any:
    if not (isinstance(value, str) and value.lstrip().startswith("{")):
        return value
    try:
        return tomllib.loads(f"table = {value}")["table"]
    except tomllib.TOMLDecodeError:
        raise InputError(f"{parameter.name}: {value} cannot be read. {parameter.tip}.") from None


def described(rest: Rest) -> str:
    """What counts though no dialog shows it."""
    words = []
    for table, content in rest.job.items():
        if isinstance(content, list) and content:
            words.append(f"{len(content)} [[{table}]]")
        elif isinstance(content, dict):
            words += [f"{table}.{key}" for key in content if (table, key) != ("geometry", "file")]
    return ", ".join(words) or "nothing"


def by_names(message: str, job: Job) -> str:
    """An error's "[[support]] 2" becomes "support Curve 3"."""
    entries = [(table, number, entry) for table in LISTS for number, entry in enumerate(job.get(table, []), 1)]
    names = {f"[[{table}]] {number}": f"{table} {entry['name']}" for table, number, entry in entries if "name" in entry}
    return re.sub(r"\[\[\w+\]\] \d+", lambda found: names.get(found[0], found[0]), message)
