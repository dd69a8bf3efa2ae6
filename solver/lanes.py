"""Eight numbers at once, for compiled loops that LLVM would not vectorise by itself.

`Lanes` take the arithmetic operators and comparisons, with each other and with numbers. LLVM maps them on whatever
the processor has. They have double or single precision, and an operation takes that of its first lanes.
Arrays are read as flat and contiguous, and no index is checked.
numba's cache does not see changes to this file: after one, delete the `__pycache__` folders of its users.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, codegen
from numba.extending import lower_builtin, models, register_jitable, register_model, type_callable

WIDTH = 8
# Whether sixteen of them fit in the registers.
MANY_REGISTERS = "+avx512f" in codegen.get_host_cpu_features()
Lanes = Any
inlined = register_jitable(forceinline=True, error_model="numpy", _nrt=False)


class _Vector(types.Type):
    def __init__(self, name: str, element: ir.Type) -> None:
        super().__init__(name)
        self.code = ir.VectorType(element, WIDTH)


register_model(_Vector)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.code))
_NUMBERS, _SINGLES = _Vector("lanes", ir.DoubleType()), _Vector("singles", ir.FloatType())
_FLAGS = _Vector("flags", ir.IntType(1))
_OF_DTYPE = {types.float64: _NUMBERS, types.float32: _SINGLES}
_LANE = ir.VectorType(ir.IntType(32), WIDTH)


def _precision(kinds: Sequence[types.Type]) -> _Vector:
    """That of the first lanes among them."""
    return next((kind for kind in kinds if kind in (_NUMBERS, _SINGLES)), _NUMBERS)


def _converted(builder: ir.IRBuilder, lanes: ir.Value, wanted: _Vector) -> ir.Value:
    if lanes.type in (wanted.code, _FLAGS.code):
        return lanes
    return (builder.fpext if wanted == _NUMBERS else builder.fptrunc)(lanes, wanted.code)


def _spread(context: Any, builder: ir.IRBuilder, value: ir.Value, kind: types.Type, wanted: _Vector) -> ir.Value:
    if isinstance(kind, _Vector):
        return _converted(builder, value, wanted)
    number = context.cast(builder, value, kind, types.float64 if wanted == _NUMBERS else types.float32)
    first = builder.insert_element(wanted.code(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _LANE(None))


def _lanewise(function: Callable, result: types.Type | None, build: Callable, *forms: tuple) -> None:
    """Compiles calls of a function whose arguments have one of the forms. Numbers are spread over the lanes.

    With no `result`, it gives lanes.
    """

    def typed(*kinds: types.Type) -> types.Type | None:
        fits = (len(kinds) == len(form) and all(map(isinstance, kinds, form)) for form in forms)
        return (result or _precision(kinds)) if any(fits) else None

    def lowered(context: Any, builder: ir.IRBuilder, signature: Any, values: tuple) -> ir.Value:
        given = zip(values, signature.args, strict=True)
        return build(builder, *(_spread(context, builder, *each, _precision(signature.args)) for each in given))

    typers = {1: lambda a: typed(a), 2: lambda a, b: typed(a, b), 3: lambda a, b, c: typed(a, b, c)}
    type_callable(function)(lambda context: typers[len(forms[0])])
    for form in forms:
        lower_builtin(function, *form)(lowered)


def _llvm(builder: ir.IRBuilder, name: str, result: ir.Type, *values: ir.Value, **options: Any) -> ir.Value:
    kind = ir.FunctionType(result, [value.type for value in values])
    suffix = "v8f64" if values[-1].type == _NUMBERS.code else "v8f32"
    return builder.call(
        cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.{suffix}"), values, **options
    )


def _compiled_only(name: str) -> Callable:
    def function(*arguments: Any) -> Any:
        raise TypeError(f"{name} works in compiled code only")

    function.__name__ = function.__qualname__ = name
    return function


spread, where, root, total, any_of = map(_compiled_only, ("spread", "where", "root", "total", "any_of"))
# like(lanes, value) gives the value in their precision.
like = _compiled_only("like")
# load(array, index), store(array, index, lanes); gather and scatter take a stride after the index.
load, store, gather, scatter = map(_compiled_only, ("load", "store", "gather", "scatter"))
# As load, but in the precision of the array; load and gather give double.
load_as_stored = _compiled_only("load_as_stored")
# prefetch(array, index) says what will soon be read. The index may lie outside the array.
prefetch = _compiled_only("prefetch")

_PAIRS = (_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)
for _name, _code in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    for _function in (getattr(operator, _name), getattr(operator, f"i{_name}")):
        _lanewise(_function, None, lambda b, x, y, code=_code: getattr(b, code)(x, y, flags=["contract"]), *_PAIRS)
for _function, _code in ((operator.lt, "<"), (operator.le, "<="), (operator.gt, ">"), (operator.ge, ">=")):
    _lanewise(_function, _FLAGS, lambda b, x, y, code=_code: b.fcmp_ordered(code, x, y), *_PAIRS)
for _function, _code in ((min, "<"), (max, ">")):
    _lanewise(_function, None, lambda b, x, y, code=_code: b.select(b.fcmp_ordered(code, x, y), x, y), *_PAIRS)
_lanewise(operator.and_, _FLAGS, lambda b, x, y: b.and_(x, y), _PAIRS[0])
_lanewise(operator.neg, None, lambda b, x: b.fneg(x), (_Vector,))
_lanewise(abs, None, lambda b, x: _llvm(b, "fabs", x.type, x), (_Vector,))
_lanewise(root, None, lambda b, x: _llvm(b, "sqrt", x.type, x), (_Vector,))
_lanewise(spread, None, lambda b, x: x, (types.Number,))
_lanewise(like, None, lambda b, x, y: y, *_PAIRS[:2])
_lanewise(where, None, lambda b, c, x, y: b.select(c, x, y), *[(_Vector, *p) for p in (*_PAIRS, [types.Number] * 2)])
_lanewise(
    any_of, types.boolean, lambda b, x: b.icmp_unsigned("!=", b.bitcast(x, ir.IntType(8)), ir.IntType(8)(0)), (_Vector,)
)


def _total(builder: ir.IRBuilder, lanes: ir.Value) -> ir.Value:
    kind = lanes.type.element
    found = _llvm(builder, "vector.reduce.fadd", kind, kind(-0.0), lanes, fastmath=["reassoc"])
    return found if lanes.type == _NUMBERS.code else builder.fpext(found, ir.DoubleType())


_lanewise(total, types.float64, _total, (_Vector,))


def _address(context: Any, builder: ir.IRBuilder, signature: Any, values: tuple) -> ir.Value:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    return builder.gep(array.data, [context.cast(builder, values[1], signature.args[1], types.intp)])


def _flat(array: types.Type, result: types.Type) -> types.Type | None:
    return result if array.layout == "C" else None


type_callable(load)(lambda context: lambda array, index: _flat(array, _NUMBERS))
type_callable(load_as_stored)(lambda context: lambda array, index: _flat(array, _OF_DTYPE[array.dtype]))
type_callable(store)(lambda context: lambda array, index, lanes: _flat(array, types.none))
type_callable(prefetch)(lambda context: lambda array, index: _flat(array, types.none))
type_callable(gather)(lambda context: lambda array, index, stride: _flat(array, _NUMBERS))
type_callable(scatter)(lambda context: lambda array, index, stride, lanes: _flat(array, types.none))


@lower_builtin(load, types.Array, types.Integer)
@lower_builtin(load_as_stored, types.Array, types.Integer)
def _load(context: Any, builder: ir.IRBuilder, signature: Any, values: tuple) -> ir.Value:
    stored = ir.VectorType(context.get_data_type(signature.args[0].dtype), WIDTH)
    lanes = builder.load(builder.bitcast(_address(context, builder, signature, values), stored.as_pointer()), align=4)
    return _converted(builder, lanes, signature.return_type)


@lower_builtin(store, types.Array, types.Integer, _Vector)
def _store(context: Any, builder: ir.IRBuilder, signature: Any, values: tuple) -> ir.Value:
    stored = ir.VectorType(context.get_data_type(signature.args[0].dtype), WIDTH)
    lanes = _converted(builder, values[2], _OF_DTYPE[signature.args[0].dtype])
    builder.store(lanes, builder.bitcast(_address(context, builder, signature, values), stored.as_pointer()), align=4)
    return context.get_dummy_value()


@lower_builtin(prefetch, types.Array, types.Integer)
def _prefetch(context: Any, builder: ir.IRBuilder, signature: Any, values: tuple) -> ir.Value:
    address = builder.bitcast(_address(context, builder, signature, values), ir.IntType(8).as_pointer())
    # To be read, kept in every cache, as data.
    arguments = [address, *map(ir.IntType(32), (0, 3, 1))]
    kind = ir.FunctionType(ir.VoidType(), [value.type for value in arguments])
    builder.call(cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"), arguments)
    return context.get_dummy_value()


def _strided(context: Any, builder: ir.IRBuilder, signature: Any, values: tuple) -> list[tuple[ir.Value, ir.Value]]:
    first, stride = _address(context, builder, signature, values), values[2]
    return [(ir.IntType(32)(i), builder.gep(first, [builder.mul(stride, stride.type(i))])) for i in range(WIDTH)]


@lower_builtin(gather, types.Array, types.Integer, types.Integer)
def _gather(context: Any, builder: ir.IRBuilder, signature: Any, values: tuple) -> ir.Value:
    lanes = _NUMBERS.code(ir.Undefined)
    for lane, address in _strided(context, builder, signature, values):
        lanes = builder.insert_element(lanes, builder.load(address), lane)
    return lanes


@lower_builtin(scatter, types.Array, types.Integer, types.Integer, _Vector)
def _scatter(context: Any, builder: ir.IRBuilder, signature: Any, values: tuple) -> ir.Value:
    lanes = _converted(builder, values[3], _NUMBERS)
    for lane, address in _strided(context, builder, signature, values):
        builder.store(builder.extract_element(lanes, lane), address)
    return context.get_dummy_value()
