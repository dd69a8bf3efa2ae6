"""`slabline calc`."""

import json
from enum import StrEnum
from typing import Annotated

import typer

from slabline.solver.errors import InputError


class UnitChoice(StrEnum):
    SI = "SI"
    US = "US"


def register(app: typer.Typer) -> None:
    app.command()(calc)


def calc(
    method: Annotated[str | None, typer.Argument(metavar="[METHOD]", help="With none, they are listed.")] = None,
    values: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME=VALUE]...", help="With none, the method's inputs are listed.")
    ] = None,
    units: Annotated[UnitChoice, typer.Option(case_sensitive=False, help="Of what is printed.")] = UnitChoice.SI,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Work a hand method: yield lines, membrane action, plastic punching and more."""
    from slabline.calc import display
    from slabline.calc.catalogue import METHODS
    from slabline.calc.inputs import read_inputs
    from slabline.solver.errors import suggestion, within

    if method is None:
        return display.show(display.method_list())
    name = method.lower().replace("_", "-")
    if name not in METHODS:
        raise InputError(f'there is no method "{method}".{suggestion(name, METHODS)} `slabline calc` lists them.')
    chosen = METHODS[name]
    if not values:
        return display.show(display.input_list(name, chosen))
    with within(name):
        inputs = read_inputs(chosen, values)
        try:
            work = chosen.function(**inputs)
        except (ArithmeticError, ValueError):
            raise InputError("the inputs are too far out of proportion. Check them and their units.") from None
    found = display.record(name, chosen, inputs, work, units is UnitChoice.US)
    display.show(json.dumps(found, indent=1) if as_json else display.worked_text(chosen, found))
