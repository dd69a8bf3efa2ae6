"""Text in drawings from before R2007, which are in the code page of the machine that saved them."""

import codecs
import re
from pathlib import Path
from typing import Any

from ezdxf.tools.codepage import is_supported_encoding

_HEADER_BYTES = 65536
_OTHER_NAMES = {"macintosh": "mac-roman", "ksc5601": "cp949", "gb2312": "gbk", "big5": "cp950"}
_ESCAPING = "slabline-dxf"


def unusual_encoding(path: Path) -> str | None:
    """That of a drawing from DOS, Unix or a Mac, which ezdxf would take for Western Windows."""
    with path.open("rb") as stream:
        head = stream.read(_HEADER_BYTES)
    if _header_value(head, b"ACADVER") >= "AC1021" or head.startswith(b"AutoCAD Binary"):
        return None
    name = _header_value(head, b"DWGCODEPAGE").lower()
    try:
        encoding = codecs.lookup(_OTHER_NAMES.get(name) or re.sub(r"^(dos|ansi_)", "cp", name)).name
    except LookupError:
        return None
    if encoding in ("ascii", "iso8859-1") or "utf" in encoding or (is_supported_encoding(encoding) and "ansi" in name):
        return None
    if encoding in ("cp437", "cp850"):
        # Windows programs often leave these labels on their own text. DOS keeps its letters below 0xA6.
        beyond_ascii = path.read_bytes().translate(None, bytes(range(128)))
        if 2 * sum(byte < 0xA6 for byte in beyond_ascii) <= len(beyond_ascii):
            return None
    return encoding


def _header_value(head: bytes, name: bytes) -> str:
    found = re.search(rb"\$" + name + rb"\s+\d\s+([\w-]+)", head)
    return found[1].decode() if found else ""


def save(document: Any, path: Path) -> None:
    """ezdxf would write the ² and × that a code page lacks as \\xb2 and \\xd7, which no CAD program reads."""
    with path.open("w", encoding=document.output_encoding, errors=_ESCAPING) as stream:
        document.write(stream)


def _escaped(error: UnicodeError) -> tuple[bytes, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    if "\udc80" <= character <= "\udcff":
        # A byte of the drawing's own that meant nothing in its code page.
        return bytes([ord(character) & 255]), error.start + 1
    halves = character.encode("utf-16-be", "surrogatepass").hex(" ", 2).upper().split()
    return "".join(f"\\U+{half}" for half in halves).encode(), error.start + 1


codecs.register_error(_ESCAPING, _escaped)
