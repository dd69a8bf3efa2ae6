"""Checks the pages of a DWG against their own checksums, which LibreDWG does not."""

import zlib

import numpy as np

# R2004, and R2010 onwards. R2007 has a code that corrects errors, and earlier files have no pages.
_PAGED = (b"AC1018", b"AC1024", b"AC1027", b"AC1032")
# A page starts on a multiple of 32 bytes, with 8 words that are masked by its position.
_HEADER, _MASK, _DATA_PAGE = 32, 0x4164536B, 0x4163043B


def damaged_page(content: bytes) -> int | None:
    """Where the first page starts whose data do not match their checksum."""
    if not content.startswith(_PAGED):
        return None
    rows = np.frombuffer(content, "<u4", len(content) // _HEADER * 8).reshape(-1, 8)
    masks = np.arange(len(rows), dtype=np.uint32) * _HEADER ^ _MASK
    for row in np.flatnonzero(rows[:, 0] ^ masks == _DATA_PAGE).tolist():
        _, _, size, *_, checksum = (rows[row] ^ masks[row]).tolist()
        start = (row + 1) * _HEADER
        if zlib.adler32(content[start : start + size], 0) != checksum:
            return row * _HEADER
    return None
