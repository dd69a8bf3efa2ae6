"""The value that a text, or a layer's name, gives."""

import re

from slabline.converters.formats.quantities import quantity
from slabline.solver.errors import InputError

LOAD_UNITS = {"pressure": "kPa", "line": "kN/m", "force": "kN"}
_UNIT = r"kN/m[2²]?|kPa|kN|psf|plf|klf|kips?|lbs?|mm|cm|in|ft|m|\""
_VALUE = re.compile(rf"(?<![\d.,])(-?\d+(?:[.,]\d+)?)\s*({_UNIT})?(?![\d/²³])(?(2)(?![a-z]))", re.IGNORECASE)
_SPELT = {unit.lower(): unit for unit in ("kN/m2", "kN/m²", "kN/m", "kPa", "kN")} | {'"': "in"}
_SECTION = re.compile(r"(\d+(?:\.\d+)?)\s*[x×/]\s*(\d+(?:\.\d+)?)\s*(mm|cm|in|\")?", re.IGNORECASE)
# A bare thickness below this is in centimetres or inches, and nothing says which.
_THINNEST_MM = 60
# Among other words, a bare number is a value only beside one of these. Otherwise it is a tag, as in "Room 301".
_SAYS_VALUE = re.compile(
    r"=|(?<![a-z])(?:thk|thick|thickness|deep|depth|load|live|dead|imposed|s?dl|ll)(?![a-z])|^\s*(?:[htdqgp]|[qg]k)[\s:]",
    re.IGNORECASE,
)
_LEVEL = re.compile(r"(?:[+±]|\b(?:ssl|ffl|sfl|tos|toc|level|el)\b\W*?)\s*-?\d[\d.,]*\s*(?:mm|m)?", re.IGNORECASE)


class NoSize(InputError):
    """A layer does not say how large its shapes are. That is no fault while something else may."""


def value_in(text: str, unit: str, key: str, is_name: bool = False) -> float | None:
    """The one number that has a unit, or else the only number. `unit` is that of a bare number."""
    found = _numbers(text, unit, key, is_name)
    found = [(number, given) for number, given in found if given] or found
    if len(found) > 1:
        raise InputError(f'"{text}" has more than one number. Give only the value a unit, as in "zone 2: 5 {unit}".')
    return _converted(*found[0], unit, text) if found else None


def _numbers(text: str, unit: str, key: str, is_name: bool) -> list[tuple[str, str]]:
    """Each number that may be the value, with its unit or none. A beam's label is its width by its depth."""
    if key in ("width", "depth") and (section := _SECTION.search(text)):
        return [(section[1 if key == "width" else 2], section[3] or "")]
    if key == "width":
        return []
    if is_name:
        # In a layer's name a hyphen parts words, and is no sign.
        return _VALUE.findall(text.replace("-", " "))
    if not _VALUE.search(text):
        return []
    found = _VALUE.findall(_LEVEL.sub("", text) if unit == "mm" else text)
    is_tag = len(found) == 1 and not found[0][1] and re.search(r"[^\W\d]", text) and not _SAYS_VALUE.search(text)
    return [] if is_tag else found


def _converted(number: str, given: str, unit: str, text: str) -> float:
    if re.fullmatch(r"-?\d+,\d{3}", number):
        raise InputError(
            f'"{text}" may have a decimal comma or a thousands separator. Write it with a point, or neither.'
        )
    value = quantity(f"{number.replace(',', '.')} {_SPELT.get(given.lower(), given.lower()) or unit}", unit)
    if unit == "mm" and (value <= 0 or (not given and value < _THINNEST_MM / 1000)):
        raise InputError(f'"{text}" is too thin to be in millimetres. Add its unit, as in "{number} cm".')
    return value
