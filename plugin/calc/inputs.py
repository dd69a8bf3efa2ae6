"""Reads `name=value` words into a method's arguments."""

import inspect
from typing import Any, Literal, get_args, get_origin

from slabline.calc.catalogue import Method
from slabline.converters.formats.quantities import quantity
from slabline.solver.errors import InputError, suggestion, within


def parameters(method: Method) -> dict[str, inspect.Parameter]:
    return dict(inspect.signature(method.function).parameters)


def choices(parameter: inspect.Parameter) -> tuple[str, ...]:
    return get_args(parameter.annotation) if get_origin(parameter.annotation) is Literal else ()


def read_inputs(method: Method, words: list[str]) -> dict[str, Any]:
    known, given = parameters(method), {}
    for word in words:
        typed, equals, text = word.partition("=")
        name = typed.strip().lower().replace("-", "_")
        if not equals:
            raise InputError(f'"{word}" is not name=value. Leave out spaces, as in span=16ft, or use quotes.')
        if name not in known:
            raise InputError(f'there is no input "{typed}".{suggestion(name, known)} They are: {", ".join(known)}.')
        if name in given:
            raise InputError(f"{name} is given twice. Remove one.")
        with within(name):
            given[name] = _value(text, method.input(name)[0], known[name])
    if missing := [name for name, p in known.items() if p.default is p.empty and name not in given]:
        raise InputError(f"also give {', '.join(f'{name} ({method.input(name)[1]})' for name in missing)}.")
    return {name: given.get(name, parameter.default) for name, parameter in known.items()}


def _value(text: str, unit: str, parameter: inspect.Parameter) -> Any:
    if words := choices(parameter):
        if text.lower() not in words:
            raise InputError(f'"{text}" is not one of: {", ".join(words)}.')
        return text.lower()
    if parameter.name == "curve":
        points = [point.split(":") for point in text.split(",")]
        if any(len(point) != 2 for point in points):
            raise InputError("write its points as strain:stress with commas between, such as 0.002:400,0.05:460.")
        return tuple((quantity(strain, ""), quantity(stress, unit)) for strain, stress in points)
    return quantity(text, unit)
