"""The icons of the workbench, its buttons and its objects."""

from pathlib import Path


def icon(name: str) -> str:
    return str(Path(__file__).parent.parent / "icons" / f"{name}.svg")
