"""Texts and dimensions: what they say, and where."""

import math
import unicodedata
from typing import Any

import numpy as np
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode

from slabline.solver.arrays import Floats

# Of a letter, in text heights. Fonts differ, but this only says which beam a label is beside.
_LETTER = 0.75
# How much of a text lies before its anchor, by its horizontal alignment; and how far its middle is above it.
_BEFORE = {1: 0.5, 2: 1.0, 4: 0.5}
_ABOVE = {2: 0.0, 3: -0.5}


def decoded(text: str) -> str:
    """Without escapes. Bytes that the file's declared code page lacks are taken as Western European."""
    if text.isascii() and "\\" not in text:
        return text
    text = "".join(bytes([ord(c) & 255]).decode("cp1252", "replace") if "\udc80" <= c <= "\udcff" else c for c in text)
    try:
        text = decode_mif_to_unicode(decode_dxf_unicode(text))
    except (ValueError, LookupError):
        return text
    return unicodedata.normalize("NFC", text.encode("utf-16", "surrogatepass").decode("utf-16", "replace"))


def text_of(entity: Any) -> tuple[str, Floats]:
    """Its words; and its anchor, then the two ends of a line through its middle."""
    dxf, plain = entity.dxf, decoded(entity.plain_text())
    if entity.DXFTYPE == "MTEXT":
        anchor, height, turn = dxf.insert, dxf.char_height, entity.get_rotation()
        row, column = divmod(dxf.attachment_point - 1, 3)
        before, above, letters = column / 2, (row - 1) / 2, max(map(len, plain.split("\n")))
    else:
        anchor, height, turn = entity.get_placement()[1], dxf.height, dxf.rotation
        before, above, letters = _BEFORE.get(dxf.halign, 0.0), _ABOVE.get(dxf.valign, 0.5), len(plain)
    (x, y, z), along = anchor.xyz, height * complex(math.cos(math.radians(turn)), math.sin(math.radians(turn)))
    along = along if abs(along) < 1e12 else 0j
    start = complex(x, y) + along * (1j * above - before * _LETTER * letters)
    end = start + along * _LETTER * letters
    points = np.array([(x, y, z), (start.real, start.imag, z), (end.real, end.imag, z)])
    if entity.DXFTYPE != "MTEXT" and dxf.hasattr("extrusion"):
        points = np.array([point.xyz for point in entity.ocs().points_to_wcs(points.tolist())])
    return " ".join(plain.split()), points


def dimension_of(entity: Any) -> tuple[str, Floats] | None:
    """Of a linear dimension: what it reads, and two points that are as far apart as it measures."""
    dxf = entity.dxf
    if entity.dimtype not in (0, 1) or not dxf.hasattr("defpoint2") or not dxf.hasattr("defpoint3"):
        return None
    step, turn = dxf.defpoint3 - dxf.defpoint2, math.radians(dxf.angle)
    length = step.magnitude_xy if entity.dimtype else abs(step.x * math.cos(turn) + step.y * math.sin(turn))
    shown = [part for part in entity.get_geometry_block() or () if part.DXFTYPE in ("TEXT", "MTEXT")]
    if shown:
        words = " ".join(decoded(shown[0].plain_text()).split())
    else:
        words = (dxf.text or "<>").replace("<>", f"{length * entity.override().get('dimlfac', 1.0):.6g}")
    return words, np.array(dxf.defpoint2.xyz) + np.array([(0, 0, 0), (length, 0, 0)])
