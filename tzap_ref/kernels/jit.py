"""How kernels are compiled, and the few machine operations that numba does not offer.

Kernels allocate nothing and check no bounds: the Python beside each one sizes its arrays. They
release the interpreter lock, and each call does a bounded piece of work, so Ctrl-C is prompt.
"""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numpy.typing import NDArray

Words: TypeAlias = NDArray[np.int64]
Bytes: TypeAlias = NDArray[np.uint8]
Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}
_LOADS_WITHOUT_COMPILER = {(0, 68)}
"""The numba versions whose private cache interface the shortcut in `kernel` was tested with."""

_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_DIGEST = hashlib.sha256(_SOURCES).hexdigest()[:12]


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk if there is a place to."""
    # numba notices a change to a kernel's own file, but not to the files of what it calls.
    function.__qualname__ += f"_{_DIGEST}"
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return cast("Function", numba.njit(**_OPTIONS)(function))
    if numba.version_info.short in _LOADS_WITHOUT_COMPILER and not numba.config.DISABLE_JIT:
        # Before it loads a cached function, numba sets up its whole compiler and imports SciPy.
        # That is half of the start-up time, and code that allocates nothing needs none of it.
        compiled._cache.load_overload = compiled._cache._load_overload
    return cast("Function", compiled)


def inlined(function: Function) -> Function:
    """Compile a function that only kernels call."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast("Function", numba.njit(**options, **_OPTIONS)(function))


def _address(context: Any, builder: Any, array_type: Any, values: Any, points_to: Any) -> Any:
    """A pointer to array[index], for `values` (array, index)."""
    data = context.make_array(array_type)(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), points_to.as_pointer())


def _prefetch(typing: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address, int32 = _address(context, builder, array, values, ir.IntType(8)), ir.IntType(32)
        declared = ir.FunctionType(ir.VoidType(), [address.type, int32, int32, int32])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], declared)
        builder.call(function, [address, int32(1), int32(3), int32(1)])

    return numba.void(array, numba.int64), emit


def _copy_16_bytes(typing: Any, target: Any, to: Any, source: Any, start: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        wide = ir.IntType(128)
        data = builder.load(_address(context, builder, source, values[2:], wide), align=1)
        builder.store(data, _address(context, builder, target, values[:2], wide), align=1)

    return numba.void(target, numba.int64, source, numba.int64), emit


def _through_semicolon(typing: Any, data: Any, start: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes, int32 = ir.VectorType(ir.IntType(8), 32), ir.IntType(32)
        text = builder.load(_address(context, builder, data, values, lanes), align=1)
        found = builder.bitcast(builder.icmp_unsigned("==", text, lanes([ord(";")] * 32)), int32)
        last = builder.cttz(found, ir.IntType(1)(0))
        spread = builder.insert_element(lanes(None), builder.trunc(last, lanes.element), int32(0))
        spread = builder.shuffle_vector(spread, spread, ir.VectorType(int32, 32)(None))
        kept = builder.icmp_unsigned("<=", lanes(list(range(32))), spread)
        words = builder.bitcast(builder.select(kept, text, lanes(None)), ir.VectorType(int64, 4))
        parts = [builder.extract_element(words, int32(index)) for index in range(4)]
        return context.make_tuple(builder, result, [builder.zext(last, int64), *parts])

    int64, result = ir.IntType(64), numba.types.UniTuple(numba.int64, 5)
    return result(data, numba.int64), emit


def _bit_count(typing: Any, word: Any) -> Any:
    return numba.int64(numba.int64), lambda context, builder, _, values: builder.ctpop(values[0])


prefetch: Callable[[Words, int], None] = intrinsic(_prefetch)
"""Start loading array[index] into the processor's cache."""

copy_16_bytes: Callable[[Bytes, int, Bytes, int], None] = intrinsic(_copy_16_bytes)
"""target[to : to + 16] = source[start : start + 16]."""

through_semicolon: Callable[[Bytes, int], tuple[int, ...]] = intrinsic(_through_semicolon)
"""For the 32 bytes at data[start]: the offset of the first `;`, or 32 if there is none, and then
those bytes as four words, with zeros after that `;`."""

bit_count: Callable[[int], int] = intrinsic(_bit_count)
