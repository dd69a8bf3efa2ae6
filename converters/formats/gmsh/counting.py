"""Counts a .msh file's elements from its headers, so that too large a mesh is refused before gmsh reads it."""

import io
import re
import struct
from collections.abc import Iterator
from itertools import islice

# By gmsh's number for a type of element, up to second order.
_NODES = {15: 1, 1: 2, 8: 3, 2: 3, 9: 6, 3: 4, 16: 8, 10: 9}
_NODES |= {4: 4, 5: 8, 6: 6, 7: 5, 11: 10, 12: 27, 13: 18, 14: 14, 17: 20, 18: 15, 19: 13}
_POINTS_AND_LINES = (15, 1, 8, 26, 27, 28)
_FORMAT = re.compile(rb"\$MeshFormat\s+([\d.]+)\s+([01])\s+(\d+)\s*?\n(.{4})", re.DOTALL)
_START = re.compile(rb"\n\$Elements *\r?\n")


def surface_elements(content: bytes, limit: int) -> int:
    """The elements that are no points or lines. It gives 0 where all the elements together are within the limit.

    Headers that cannot be followed give the total that the file declares, or else 0: gmsh then names the fault.
    """
    head, start = _FORMAT.match(content), _START.search(content)
    if not head or not start:
        return 0
    stream, total = io.BytesIO(content), 0
    stream.seek(start.end())
    is_binary, order = head[2] == b"1", ">" if head[4] == b"\0\0\0\1" else "<"
    try:
        if head[1].startswith(b"2"):
            total = int(stream.readline())
            blocks = _binary_2(stream, total, order) if is_binary else _text_2(stream, total)
        elif is_binary:
            size = "I" if head[3] == b"4" else "Q"
            count, total, _, _ = _unpacked(stream, order + 4 * size)
            blocks = _binary_4(stream, count, order, size)
        else:
            count, total = map(int, stream.readline().split()[:2])
            blocks = _text_4(stream, count)
        return sum(number for kind, number in blocks if kind not in _POINTS_AND_LINES) if total > limit else 0
    except (ValueError, LookupError, OverflowError, struct.error):
        return total


def _unpacked(stream: io.BytesIO, layout: str) -> tuple[int, ...]:
    return struct.unpack(layout, stream.read(struct.calcsize(layout)))


def _text_2(stream: io.BytesIO, total: int) -> Iterator[tuple[int, int]]:
    return ((int(line.split(None, 2)[1]), 1) for line in islice(stream, total))


def _binary_2(stream: io.BytesIO, total: int, order: str) -> Iterator[tuple[int, int]]:
    while total > 0:
        kind, number, tags = _unpacked(stream, order + "III")
        stream.seek(4 * number * (1 + tags + _NODES[kind]), io.SEEK_CUR)
        total -= number
        yield kind, number


def _text_4(stream: io.BytesIO, blocks: int) -> Iterator[tuple[int, int]]:
    for _ in range(blocks):
        kind, number = map(int, stream.readline().split()[2:])
        next(islice(stream, number, number), None)
        yield kind, number


def _binary_4(stream: io.BytesIO, blocks: int, order: str, size: str) -> Iterator[tuple[int, int]]:
    for _ in range(blocks):
        *_, kind, number = _unpacked(stream, order + "iii" + size)
        stream.seek(struct.calcsize(order + size) * number * (1 + _NODES[kind]), io.SEEK_CUR)
        yield kind, number
