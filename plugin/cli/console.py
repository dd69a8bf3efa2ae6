"""Spells out what a console's code page lacks, such as the ² of m² in a Russian one."""

import codecs
import io
import sys

from slabline.converters.wording.spelling import sign_at

_SPELLING = "slabline-spelt"


def spell_out_what_is_missing() -> None:
    codecs.register_error(_SPELLING, _spelt)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELLING)


def _spelt(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    # A name keeps every letter, as an escape that a job file can use too.
    code = ord(error.object[error.start])
    escape = f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"
    return sign_at(error.object, error.start) or (escape, error.start + 1)
