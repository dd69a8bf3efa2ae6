"""The layer standard, and how the name of a layer is matched against patterns."""

import fnmatch
import tomllib
import unicodedata
from functools import cache
from importlib import resources


@cache
def layer_standard() -> dict[str, list[str]]:
    return tomllib.loads(resources.files("slabline.templates").joinpath("layers.toml").read_text("utf-8"))


def matches(name: str, patterns: list[str]) -> bool:
    return any(fnmatch.fnmatchcase(folded(name), folded(pattern)) for pattern in patterns)


def folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip().casefold()


def matching(pattern: str, names: list[str]) -> list[str]:
    found = [name for name in names if name == pattern] or [n for n in names if folded(n) == folded(pattern)]
    return found or [name for name in names if matches(name, [pattern])]


def is_annotation(name: str) -> bool:
    return matches(name, layer_standard()["annotation"])
