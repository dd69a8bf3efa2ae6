"""A formula in x and y, read without running it as a program."""

import ast
from dataclasses import dataclass
from typing import Any

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.errors import InputError, at

_OPERATORS: dict[type, Any] = {ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide}
_OPERATORS |= {ast.Pow: np.power, ast.USub: np.negative, ast.UAdd: np.positive}
_FUNCTIONS: dict[str, Any] = {"sqrt": np.sqrt, "abs": np.abs, "exp": np.exp, "sin": np.sin, "cos": np.cos}
_FUNCTIONS |= {"min": np.minimum, "max": np.maximum, "hypot": np.hypot}
_LONGEST = 500


@dataclass(frozen=True)
class Formula:
    """Called with points, it gives its values. It is a record, so that another process can be sent it."""

    text: str

    def __call__(self, points: Floats) -> Floats:
        try:
            tree = ast.parse(self.text.strip().replace("^", "**") if len(self.text) <= _LONGEST else "", mode="eval")
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise self._refusal() from None
        with np.errstate(all="ignore"):
            values = self._value(tree.body, {"x": points[:, 0], "y": points[:, 1], "pi": np.pi}) * np.ones(len(points))
        if not np.isfinite(values).all():
            raise InputError(
                f'"{self.text}" has no value at {at(points[~np.isfinite(values)][0])}. Keep it finite on the slab.'
            )
        return values

    def _refusal(self) -> InputError:
        allowed = f"numbers, x and y in metres, pi, + - * / ^, and {', '.join(_FUNCTIONS)}"
        return InputError(f'"{self.text[:80]}" is not a formula. Use {allowed}.')

    def _value(self, node: ast.expr, names: dict[str, Any]) -> Any:
        match node:
            case ast.Constant(value=int() | float() as number):
                return np.float64(min(number, 1e300))
            case ast.Name(id=name) if name in names:
                return names[name]
            case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](self._value(operand, names))
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](self._value(left, names), self._value(right, names))
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name in _FUNCTIONS:
                if len(arguments) == _FUNCTIONS[name].nin:
                    return _FUNCTIONS[name](*(self._value(argument, names) for argument in arguments))
        raise self._refusal()
