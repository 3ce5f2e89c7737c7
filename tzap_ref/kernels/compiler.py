"""From a kernel to LLVM's intermediate code, through numba. A warm start never loads it."""

import functools
from collections.abc import Callable, Iterator
from itertools import count, islice
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.extending import intrinsic, lower_builtin, register_jitable, type_callable

from tzap_ref.kernels import cache, views
from tzap_ref.kernels.arguments import Signature

_NEEDLESS = {
    "DeadBranchPrune",
    "FindLiterallyCalls",
    "InlineClosureLikes",
    "InlineInlinables",
    "InlineOverloads",
    "LiteralPropagationSubPipelinePass",
    "LiteralUnroll",
    "MakeFunctionToJitFunction",
    "NopythonRewrites",
    "RewriteDynamicRaises",
    "RewriteSemanticConstants",
    "WithLifting",
}
"""numba's passes for what no kernel has, such as closures and arithmetic on whole arrays."""


class _Pipeline(CompilerBase):  # type: ignore[misc]
    """numba's own, less the needless passes. One that numba renames just runs again."""

    def define_pipelines(self) -> list[Any]:
        manager = DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [each for each in manager.passes if each[0].__name__ not in _NEEDLESS]
        manager.finalize()
        return [manager]


_OPTIONS = {"error_model": "numpy", "_nrt": False, "pipeline_class": _Pipeline}
"""Division raises nothing, and arrays are not counted: `register_jitable` documents `_nrt`."""

_BYTE, _INT32, _INT64 = ir.IntType(8), ir.IntType(32), ir.IntType(64)
_RESULTS = 4
_registered: set[Callable[..., Any]] = set()


@functools.cache
def c_function(function: Callable[..., Any], signature: Signature) -> Any:
    """A C function that takes the address of the flattened arguments, and overwrites the first of
    them with the results.
    """
    return numba.cfunc(numba.void(numba.int64), **_OPTIONS)(_entry(function, signature))


@functools.cache
def dispatcher(function: Callable[..., Any], signature: Signature) -> Any:
    """The same as numba runs it, with exceptions."""
    return numba.njit(nogil=True, **_OPTIONS)(_entry(function, signature))


def _entry(function: Callable[..., Any], signature: Signature) -> Callable[[int], None]:
    _register(function)
    parts = iter(signature)
    types = numba.types.Tuple([_type(part, parts) for part in parts])

    @intrinsic  # type: ignore[untyped-decorator]
    def load(typing: Any, block: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
            return _rebuilt(context, builder, types, map(builder.load, _cells(builder, values[0])))

        return types(block), emit

    def entry(block: int) -> None:
        _store(block, function(*load(block)))

    return entry


def _cells(builder: Any, block: Any) -> Iterator[Any]:
    first = builder.inttoptr(block, _INT64.as_pointer())
    return (builder.gep(first, [_INT64(index)]) for index in count())


def _type(part: Any, parts: Iterator[Any]) -> Any:
    """numba's type for the argument that starts at this part of a signature."""
    if part in (int, bool):
        return numba.int64 if part is int else numba.boolean
    kind, size = part
    if isinstance(kind, np.dtype):
        return views.View(numba.from_dtype(kind), size)
    members = [_type(next(parts), parts) for _ in range(size)]
    return numba.types.BaseTuple.from_types(members, kind)


def _rebuilt(context: Any, builder: Any, kind: Any, numbers: Iterator[Any]) -> Any:
    """The value of this type that the next numbers stand for."""
    if isinstance(kind, numba.types.BaseTuple):
        members = [_rebuilt(context, builder, member, numbers) for member in kind]
        return context.make_tuple(builder, kind, members)
    if isinstance(kind, views.View):
        data = builder.inttoptr(next(numbers), context.get_data_type(kind.dtype).as_pointer())
        return views.made(context, builder, kind, data, list(islice(numbers, kind.ndim)))
    return context.cast(builder, next(numbers), numba.int64, kind)


def _flattened(context: Any, builder: Any, kinds: Any, values: Any) -> Iterator[Any]:
    """As `arguments.flattened`, but an array's address stays a pointer."""
    for kind, value in zip(kinds, values, strict=True):
        if isinstance(kind, numba.types.BaseTuple):
            yield from _flattened(context, builder, kind, cgutils.unpack_tuple(builder, value))
        elif isinstance(kind, views.View):
            yield from views.parts(builder, kind, value)
        elif kind != numba.void:
            yield context.cast(builder, value, kind, numba.int64)


def _typed_store(typing: Any, block: Any, result: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, values: Any) -> None:
        numbers = _flattened(context, builder, [result], values[1:])
        for number, cell in zip(numbers, _cells(builder, values[0]), strict=False):
            builder.store(number, cell)

    return numba.void(block, result), emit


_store = intrinsic(_typed_store)


def _register(function: Callable[..., Any]) -> None:
    for each in cache.reached(function).values():
        is_called = each is function or hasattr(each, cache.CALLED_BY_KERNELS)
        if is_called and each not in _registered:
            _registered.add(each)
            if each.__module__ == f"{__package__}.jit":
                _register_instructions(each, *_INSTRUCTIONS[each.__name__])
            else:
                register_jitable(no_cfunc_wrapper=True, **_OPTIONS)(each)


def _register_instructions(function: Any, result: Any, emit: Callable[..., Any]) -> None:
    """`emit` gets the flattened arguments."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        made = emit(builder, *_flattened(context, builder, signature.args, values))
        if isinstance(made, list):
            return context.make_tuple(builder, result, made)
        return context.get_dummy_value() if made is None else made

    type_callable(function)(lambda context: lambda a, b=None, c=None, d=None: result)
    lower_builtin(function, numba.types.VarArg(numba.types.Any))(lower)


def _address(builder: Any, array: Any, index: Any, points_to: Any) -> Any:
    return builder.bitcast(builder.gep(array, [index]), points_to.as_pointer())


def _prefetch(builder: Any, array: Any, _: Any, index: Any) -> None:
    address = _address(builder, array, index, _BYTE)
    declared = ir.FunctionType(ir.VoidType(), [address.type, _INT32, _INT32, _INT32])
    function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], declared)
    builder.call(function, [address, _INT32(1), _INT32(3), _INT32(1)])


def _copy_16_bytes(builder: Any, *given: Any) -> None:
    (target, _, to, source, _, start), wide = given, ir.IntType(128)
    data = builder.load(_address(builder, source, start, wide), align=1)
    builder.store(data, _address(builder, target, to, wide), align=1)


def _through_semicolon(builder: Any, data: Any, _: Any, start: Any) -> list[Any]:
    lanes = ir.VectorType(_BYTE, 32)
    text = builder.load(_address(builder, data, start, lanes), align=1)
    found = builder.bitcast(builder.icmp_unsigned("==", text, lanes([ord(";")] * 32)), _INT32)
    last = builder.cttz(found, ir.IntType(1)(0))
    spread = builder.insert_element(lanes(None), builder.trunc(last, _BYTE), _INT32(0))
    spread = builder.shuffle_vector(spread, spread, ir.VectorType(_INT32, 32)(None))
    kept = builder.icmp_unsigned("<=", lanes(list(range(32))), spread)
    words = builder.bitcast(builder.select(kept, text, lanes(None)), ir.VectorType(_INT64, 4))
    parts = [builder.extract_element(words, _INT32(index)) for index in range(4)]
    return [builder.zext(last, _INT64), *parts]


def _call(builder: Any, address: Any, *given: Any) -> list[Any]:
    block = cgutils.alloca_once(builder, _INT64, len(given) + _RESULTS)
    slots = [builder.gep(block, [_INT64(index)]) for index in range(len(given) + _RESULTS)]
    for slot, value in zip(slots, (*given, *[_INT64(0)] * _RESULTS), strict=True):
        builder.store(value if value.type == _INT64 else builder.ptrtoint(value, _INT64), slot)
    declared = ir.FunctionType(ir.VoidType(), [block.type])
    builder.call(builder.inttoptr(address, declared.as_pointer()), [block])
    return list(map(builder.load, slots[:_RESULTS]))


_INSTRUCTIONS: dict[str, tuple[Any, Callable[..., Any]]] = {
    "call": (numba.types.UniTuple(numba.int64, _RESULTS), _call),
    "prefetch": (numba.void, _prefetch),
    "copy_16_bytes": (numba.void, _copy_16_bytes),
    "through_semicolon": (numba.types.UniTuple(numba.int64, 5), _through_semicolon),
    "bit_count": (numba.int64, lambda builder, word: builder.ctpop(word)),
}
