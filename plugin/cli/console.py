"""Spells out what a console's code page lacks, such as the ² of m² in a Russian one."""

import codecs
import io
import sys
import unicodedata

_SPELLING = "slabline-spelt"
_SIGNS = {
    **{"×": "x", "·": "*", "−": "-", "–": "-", "—": "-", "±": "+/-", "≤": "<=", "≥": ">=", "≈": "~", "≠": "!="},
    **{"°": " deg", "√": "sqrt", "∞": "inf", "→": "->", "…": "...", "§": "cl. ", "‰": " per mille", "½": " 1/2"},
    **{"Ø": "dia ", "ø": "dia ", "⌀": "dia ", "µ": "u", "′": "'", "″": '"', "‘": "'", "’": "'", "“": '"', "”": '"'},
}
_RAISED = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+", strict=True))


def spell_out_what_is_missing() -> None:
    codecs.register_error(_SPELLING, _spelt)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELLING)


def _spelt(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text, at = error.object, error.start
    if text[at] in _RAISED:
        end = next((place for place in range(at, len(text)) if text[place] not in _RAISED), len(text))
        return "^" * (text[at - 1 : at] not in _RAISED) + "".join(_RAISED[each] for each in text[at:end]), end
    return _SIGNS.get(text[at]) or _letter(text[at]), at + 1


def _letter(character: str) -> str:
    script, *words = unicodedata.name(character, "UNKNOWN").split()
    if script == "GREEK" and words[1:2] == ["LETTER"]:
        name = words[2].replace("LAMDA", "LAMBDA")
        return name.lower() if character.islower() else name.title()
    # A name keeps every letter, as an escape that a job file can use too.
    return f"\\u{ord(character):04x}" if ord(character) <= 0xFFFF else f"\\U{ord(character):08x}"
