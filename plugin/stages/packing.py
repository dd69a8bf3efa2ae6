"""The solver's records as bytes, to pass to another process or to keep; and a digest of what they hold."""

import dataclasses
import hashlib
import io
import pickle
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

_BUILDERS = {
    "numpy": {"dtype", "ndarray"},
    "numpy._core.multiarray": {"_reconstruct", "scalar"},
    "numpy._core.numeric": {"_frombuffer"},
    "shapely.io": {"from_wkb"},
}


class _Packer(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """A record goes as its fields, without what it has worked out from them."""
        if dataclasses.is_dataclass(value) and not isinstance(value, type):
            return type(value), tuple(getattr(value, each.name) for each in dataclasses.fields(value))
        return NotImplemented


class _Unpacker(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        """A results folder may come from anyone, so it can hold only arrays, shapes and the solver's records."""
        if name in _BUILDERS.get(module, ()):
            return super().find_class(module, name)
        if module.startswith("slabline.solver.") and name.isidentifier():
            found = super().find_class(module, name)
            if isinstance(found, type) and dataclasses.is_dataclass(found):
                return found
        raise pickle.UnpicklingError(f"{module}.{name} is no record of the solver")


def packed(value: Any) -> bytes:
    stream = io.BytesIO()
    _Packer(stream, protocol=5).dump(value)
    return stream.getvalue()


def records_from(content: bytes) -> Any:
    return _Unpacker(io.BytesIO(content)).load()


def digest(*values: Any) -> str:
    """Equal for equal values, which their pickles are not."""
    found = hashlib.sha256()
    for piece in _pieces(values):
        found.update(len(piece).to_bytes(8, "little") + piece)
    return found.hexdigest()[:24]


def _pieces(value: Any) -> Iterator[bytes]:
    if dataclasses.is_dataclass(value):
        yield type(value).__name__.encode()
        yield from _pieces([getattr(value, each.name) for each in dataclasses.fields(value)])
    elif isinstance(value, BaseGeometry):
        yield value.wkb
    elif isinstance(value, np.ndarray) and value.dtype != object:
        yield from (f"{value.dtype}{value.shape}".encode(), value.tobytes())
    elif isinstance(value, Mapping):
        yield from _pieces(list(value.items()))
    elif isinstance(value, frozenset):
        yield from _pieces(sorted(value, key=repr))
    elif isinstance(value, tuple | list | np.ndarray):
        yield f"[{len(value)}".encode()
        for each in value:
            yield from _pieces(each)
    elif value is None or isinstance(value, str | int | float | np.generic):
        yield repr(value).encode()
    else:
        raise TypeError(f"a {type(value).__name__} has no digest")
