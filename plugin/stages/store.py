"""Keeps a run's long analyses beside its results, for the next run to reuse where their inputs are the same."""

import hashlib
import os
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from slabline import solver
from slabline.stages.packing import digest, packed, records_from

FOLDER = ".reuse"


@cache
def _program() -> str:
    """Nothing is reused from another solver, whatever its version is called."""
    sources = [path.read_text("utf-8") for path in sorted(Path(solver.__file__).parent.rglob("*.py"))]
    libraries = [version(name) for name in ("clarabel", "highspy", "numba", "numpy", "scipy", "shapely")]
    return digest(sources, libraries, os.environ.get("SLABLINE_SOLVER"))


class Store:
    """A name is a kind of analysis, a hyphen, and the digest of its inputs. What cannot be read is worked out anew."""

    def __init__(self, results: Path) -> None:
        self._folder = results / FOLDER
        self._used: set[str] = set()
        self._fresh: dict[str, Any] = {}

    def get(self, name: str) -> Any:
        with suppress(Exception):
            content = (self._folder / name).read_bytes()
            if content[:32] == _seal(name, content[32:]):
                found = records_from(content[32:])
                self._used.add(name)
                return found
        return None

    def put(self, name: str, value: Any) -> None:
        if name not in self._used:
            self._fresh[name] = value

    def save(self) -> None:
        """What this run made replaces the earlier analyses of its kind. A failure here costs only time."""
        current = self._used | self._fresh.keys()
        kinds = {name.partition("-")[0] for name in current}
        with suppress(OSError):
            for path in self._folder.glob("*-*"):
                if path.name.partition("-")[0] in kinds and path.name not in current:
                    path.unlink()
            for name, value in self._fresh.items():
                self._folder.mkdir(parents=True, exist_ok=True)
                content = packed(value)
                with (self._folder / name).open("wb") as file:
                    file.writelines([_seal(name, content), content])


def _seal(name: str, content: bytes) -> bytes:
    """Tells a file that is whole, and was made by this program from these inputs."""
    seal = hashlib.sha256((_program() + name).encode())
    seal.update(content)
    return seal.digest()
