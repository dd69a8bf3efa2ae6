"""The trade's signs in ASCII, for a console or a file that lacks them."""

import re
import unicodedata

_SIGNS = {
    **{"×": "x", "·": "*", "−": "-", "–": "-", "—": "-", "±": "+/-", "≤": "<=", "≥": ">=", "≈": "~", "≠": "!="},
    **{"°": " deg", "√": "sqrt", "∞": "inf", "→": "->", "…": "...", "§": "cl. ", "‰": " per mille", "½": " 1/2"},
    **{"∫": "integral ", "∂": "d", "ℓ": "l", "ȳ": "ybar", "₁": "1", "₂": "2"},
    **{"⌀": "dia ", "µ": "u", "′": "'", "″": '"', "‘": "'", "’": "'", "“": '"', "”": '"'},
}
_RAISED = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+", strict=True))
_GREEK = "[\u0370-\u03ff]"
# Beside other letters, a Greek one or an Ø is part of somebody's name.
_SIGN = re.compile(
    f"(?P<raised>[{''.join(_RAISED)}]+)|(?P<greek>(?<!{_GREEK})[Α-Ωα-ω](?!{_GREEK}))|(?P<bar>[Øø](?=\\d))"
    f"|[{''.join(_SIGNS)}]"
)


def in_ascii(text: str) -> str:
    """Names keep their letters."""
    return _SIGN.sub(_spelt, text)


def sign_at(text: str, place: int) -> tuple[str, int] | None:
    """Its spelling, and where it ends."""
    if not (sign := _SIGN.match(text, place)):
        return None
    goes_on = sign["raised"] and text[place - 1 : place] in _RAISED
    return _spelt(sign).removeprefix("^" if goes_on else ""), sign.end()


def _spelt(sign: re.Match[str]) -> str:
    if sign["raised"]:
        return "^" + "".join(_RAISED[each] for each in sign[0])
    if sign["greek"]:
        name = unicodedata.name(sign[0], "?").split()[-1].replace("LAMDA", "LAMBDA")
        return name.lower() if sign[0].islower() else name.title()
    return "dia " if sign["bar"] else _SIGNS[sign[0]]
