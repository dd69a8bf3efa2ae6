"""Writes a slab and its items as a Slabline job."""

from __future__ import annotations

import json
import re
from typing import Any

from .document import FORMAT_VERSION, check_slab, items_of, kind_of, material_of, slab_of
from .errors import SlablineError
from .plan import Body, body_of, kernel_errors, lines_of, place_of
from .record import installed
from .settings import settings_of, tick_box_of

LISTS = ("Zone", "Beam", "Hinge", "Support", "Load", "Reinforcement")


def job_text(slab: Any) -> str:
    """The job file that a run would use. It holds the geometry too, so `slabline run` needs nothing else."""
    check_slab(slab)
    _check_document(slab.Document)
    body, thickness = _body_and_thickness(slab)
    material = material_of(slab)
    analyses = [s.name for s in installed().stages if getattr(slab, tick_box_of(s).name, s.by_default)]
    if not analyses:
        raise SlablineError(f"{slab.Label} has no analysis. Double-click it, and tick one.")
    tables = [
        ("", {"format_version": 1, "title": slab.Label}),
        ("[geometry]", {"outline": body.outline}),
        ("[slab]", {"thickness": round(thickness, 6), **_plain_keys(slab), **_material(material)}),
        ("[analysis]", {"run": analyses, "mesh_size": _number(slab.MeshSize, "m") or None}),
    ]
    for kind in LISTS:
        tables += [(f"[[{kind.lower()}]]", _table(item, slab, body.top - thickness)) for item in items_of(slab, kind)]
    lines = []
    for heading, keys in tables:
        lines += [heading, *(f"{key} = {_toml(value)}" for key, value in keys.items() if value is not None), ""]
    more = "\n".join(slab.MoreTables)
    # A key without a heading would join the last support or load.
    if not re.match(r"(\s*#.*\n)*\s*(\[|#.*\Z|\Z)", more):
        raise SlablineError(f"{slab.Label}: More Tables must start with a heading, such as [collapse].")
    return "\n".join([*lines[1:], more, ""])


def is_current(results: Any) -> bool:
    """Whether the slab is still the one that gave these results."""
    # A damaged installation must not pass for a changed slab.
    installed()
    try:
        return job_text(results.Slab) == results.Job and abs(body_of(results.Slab).top - results.Top) < 1e-6
    except SlablineError:
        return False


def _body_and_thickness(slab: Any) -> tuple[Body, float]:
    with kernel_errors(slab):
        body = body_of(slab)
    thickness = slab.Thickness.Value or body.thickness
    if not thickness:
        raise SlablineError(f"{slab.Label} needs a thickness, as its geometry gives none. Enter one.")
    return body, thickness


def in_document_terms(message: str, labels: dict[str, list[str]]) -> str:
    """Slabline's "[[load]] 2" becomes the label of the second load."""

    def label(found: Any) -> str:
        return dict(enumerate(labels.get(found[1], []), 1)).get(int(found[2]), found[0])

    return re.sub(r"\[\[(\w+)\]\] (\d+)", label, message).replace("a [[support]] to the job file", "a support")


def _check_document(document: Any) -> None:
    for item in document.Objects:
        if kind_of(item) and item.FormatVersion > FORMAT_VERSION:
            raise SlablineError(f"{item.Label} was made by a newer Slabline. Install that, and its workbench.")
        if kind_of(item) in LISTS and slab_of(item) is None:
            raise SlablineError(f"{item.Label} belongs to no slab. Drag it onto one in the tree, or delete it.")


def _table(item: Any, slab: Any, soffit: float) -> dict[str, Any]:
    kind, keys = kind_of(item), _plain_keys(item)
    if kind != "Reinforcement":
        keys["name"] = item.Label
    if kind in ("Load", "Reinforcement"):
        if not item.Value.strip():
            raise SlablineError(f"{item.Label} has no value. Enter one.")
        keys[item.Type] = item.Value.strip()
    if kind == "Support" and item.Type == "column" and (item.SizeX.Value or item.SizeY.Value):
        keys["size"] = [_number(item.SizeX, "mm"), _number(item.SizeY, "mm")]
    if kind == "Beam" and not (item.Width.Value and item.Depth.Value):
        raise SlablineError(f"{item.Label} needs a width, and a depth that includes the slab. Enter both.")
    # Left out at its default, so that the job of an older document stays as it was.
    if kind == "Zone" and item.Position != "below":
        keys["position"] = item.Position
    if not getattr(item, "Everywhere", False):
        with kernel_errors(item):
            keys["on"] = lines_of(item) if kind in ("Beam", "Hinge") else place_of(item, slab, soffit)
    elif kind == "Support" and item.Type != "spring":
        keys["on"] = "boundary"
    return keys


def check_item(item: Any) -> None:
    """Raises SlablineError where the object could not be written to a job."""
    slab = slab_of(item)
    if slab is not None and kind_of(item) != "Material":
        body, thickness = _body_and_thickness(slab)
        if kind_of(item) in LISTS:
            _table(item, slab, body.top - thickness)


def _material(material: Any) -> dict[str, Any]:
    fc, modulus, fy = (_number(getattr(material, f"Measured{name}"), "MPa") for name in ("Fc", "Ec", "Fy"))
    concrete = {"fc": fc} if fc else {"grade": material.Concrete}
    return {
        "concrete": {**concrete, "Ec": modulus} if modulus else concrete,
        "steel": {"fy": fy} if fy else material.Steel,
        "cover": _number(material.Cover, "mm"),
        **_plain_keys(material),
    }


def _plain_keys(item: Any) -> dict[str, Any]:
    keys = {}
    for setting in settings_of(item.SlablineKind):
        if setting.key and (not setting.types or item.Type in setting.types):
            value = getattr(item, setting.name)
            if setting.unit or setting.kind == "String":
                value = _number(value, setting.unit) if setting.unit else value.strip()
            # What is empty or 0 is left to Slabline's default, unless the panel starts with another value.
            if value or setting.kind in ("Bool", "Angle") or (setting.default and setting.name != "Case"):
                keys[setting.key] = value
    return keys


def _number(quantity: Any, unit: str) -> float:
    return float(f"{float(quantity.getValueAs(unit)):.12g}")


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
