"""A formula in x and y, read without running it as a program."""

import ast
from collections.abc import Callable
from typing import Any

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.errors import InputError, at

_OPERATORS: dict[type, Any] = {ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide}
_OPERATORS |= {ast.Pow: np.power, ast.USub: np.negative, ast.UAdd: np.positive}
_FUNCTIONS: dict[str, Any] = {"sqrt": np.sqrt, "abs": np.abs, "exp": np.exp, "sin": np.sin, "cos": np.cos}
_FUNCTIONS |= {"min": np.minimum, "max": np.maximum, "hypot": np.hypot}
_LONGEST = 500


def formula(text: str) -> Callable[[Floats], Floats]:
    refusal = InputError(
        f'"{text[:80]}" is not a formula. Use numbers, x and y in metres, pi, + - * / ^, and {", ".join(_FUNCTIONS)}.'
    )
    try:
        tree = ast.parse(text.strip().replace("^", "**") if len(text) <= _LONGEST else "", mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise refusal from None

    def value(node: ast.expr, names: dict[str, Any]) -> Any:
        match node:
            case ast.Constant(value=int() | float() as number):
                return np.float64(min(number, 1e300))
            case ast.Name(id=name) if name in names:
                return names[name]
            case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](value(operand, names))
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](value(left, names), value(right, names))
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name in _FUNCTIONS:
                if len(arguments) == _FUNCTIONS[name].nin:
                    return _FUNCTIONS[name](*(value(argument, names) for argument in arguments))
        raise refusal

    def evaluate(points: Floats) -> Floats:
        with np.errstate(all="ignore"):
            values = value(tree, {"x": points[:, 0], "y": points[:, 1], "pi": np.pi}) * np.ones(len(points))
        if not np.isfinite(values).all():
            raise InputError(
                f'"{text}" has no value at {at(points[~np.isfinite(values)][0])}. Keep it finite on the slab.'
            )
        return values

    return evaluate
