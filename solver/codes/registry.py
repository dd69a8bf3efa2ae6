"""The design codes that a job may name. A new one is a folder beside this file, and a line here."""

import re
from pkgutil import resolve_name

from slabline.solver.codes.code import Code


def _by_name(*classes: str) -> dict[str, Code]:
    return {code.name: code() for code in (resolve_name(f"{__package__}.{each}") for each in classes)}


# Folder and class. The first is the default, and a grade that two codes know belongs to the earlier.
CODES = _by_name(
    "ec2:Ec2",
    "aci318:Aci318",
    "is456:Is456",
)
DEFAULT_CODE = next(iter(CODES.values()))


def code_named(text: str) -> Code | None:
    """By any of its names, whatever the case, spaces and hyphens."""
    named = {_plain(name): code for code in CODES.values() for name in (code.name, *code.other_names)}
    return named.get(_plain(text))


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).upper()
