"""The text that `slabline calc` prints."""

import sys
import unicodedata
from typing import Any

from slabline.calc.catalogue import GROUPS, Method
from slabline.calc.inputs import choices, parameters
from slabline.converters.formats.quantities import quantity
from slabline.solver.classical.calculation import HandCalculation

FORMAT_VERSION = 1
_US = {
    "m": "ft",
    "mm": "in",
    "m2": "ft2",
    "mm2/m": "in2/ft",
    "MPa": "ksi",
    "kPa": "psf",
    "kN": "kip",
    "kN/m": "kip/ft",
    "kN/m2": "kip/ft2",
    "kN/m3": "kip/ft3",
    "kNm": "kip-ft",
    "kNm2": "kip-ft2",
    "kNm/m": "kip-ft/ft",
}
_SPELLED = str.maketrans(
    {"√": "sqrt ", "−": "-", "′": "'", "Σ": "sum", "∫": "integral", "≥": ">=", "ℓ": "l", "ȳ": "ybar", "±": "+-"}
    | {"²": "^2", "³": "^3", "⁴": "^4", "×": "*", "₁": "1", "₂": "2"}
    | {letter: f"<{unicodedata.name(letter).split()[-1].lower()}>" for letter in "αβδζηθλμνξπρφψ"}
)


def show(text: str) -> None:
    """Redirected output on Windows has no Greek, and a formula full of question marks is no working."""
    try:
        text.encode(sys.stdout.encoding or "utf-8")
    except UnicodeEncodeError:
        text = text.translate(_SPELLED)
    print(text)


def method_list() -> str:
    lines = []
    for heading, methods in GROUPS.items():
        lines += [f"{heading}:", *_columns([(name, method.summary) for name, method in methods.items()], 19)]
    return "\n".join([*lines, "For a method's inputs: slabline calc METHOD"])


def input_list(name: str, method: Method) -> str:
    rows = []
    for key, parameter in parameters(method).items():
        unit, meaning = method.input(key)
        default = parameter.default
        need = "needed" if default is parameter.empty else "optional" if default is None else f"default {default}"
        rows.append((key, " | ".join(choices(parameter)) or unit, need, meaning))
    usage = f"Give them as: slabline calc {name} NAME=VALUE ... A value may have its own unit, as in 16ft or 4ksi."
    return "\n".join([f"{method.summary}. Inputs:", *_columns(rows), usage])


def record(name: str, method: Method, inputs: dict[str, Any], work: HandCalculation, us: bool) -> dict[str, Any]:
    """What --json prints."""

    def shown(value: Any, unit: str) -> dict[str, Any]:
        wanted = _US.get(unit, unit) if us else unit
        one = quantity(f"1 {wanted}", unit)
        if isinstance(value, tuple):
            value = [[strain, stress / one] for strain, stress in value]
        return {"value": value / one if isinstance(value, float) else value, "unit": wanted}

    lines = [{"symbol": line.symbol, **shown(line.value, line.unit), "formula": line.formula} for line in work.lines]
    return {
        "format_version": FORMAT_VERSION,
        "method": name,
        "title": work.method,
        "source": work.source,
        "inputs": {key: shown(value, method.input(key)[0]) for key, value in inputs.items() if value is not None},
        "working": lines[:-1],
        "result": lines[-1],
        "note": work.note,
    }


def worked_text(method: Method, found: dict[str, Any]) -> str:
    inputs = [(key, _amount(given), method.input(key)[1]) for key, given in found["inputs"].items()]
    working = [(line["symbol"], _amount(line), line["formula"]) for line in (*found["working"], found["result"])]
    rows = _columns(inputs + working)
    parts = [found["title"], f"Source: {found['source']}", "Given:", *rows[: len(inputs)]]
    parts += ["Working:", *rows[len(inputs) : -1], "Result:", rows[-1], found["note"]]
    return "\n".join(filter(None, parts))


def _amount(given: dict[str, Any]) -> str:
    value = given["value"]
    if isinstance(value, list):
        return f"= {len(value)} points"
    return f"= {f'{value:.5g}' if isinstance(value, float) else value} {given['unit']}".rstrip()


def _columns(rows: list[Any], least: int = 0) -> list[str]:
    widths = [max(least, *map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
