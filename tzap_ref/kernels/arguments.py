"""A kernel's arguments as plain numbers, and the signature that says how to put them together.

A signature lists the arguments in prefix order. An integer is `int` and a truth value `bool`; each
is one number. An array is its type and its number of dimensions, and its numbers are its address
and its shape. A tuple is its class and its length, followed by its members.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Annotated, Any, TypeAlias, TypeVar, cast, get_args, get_origin, get_type_hints

import numpy as np

Signature: TypeAlias = tuple[Any, ...]
Value = TypeVar("Value")


class _Pinned:
    def __init__(self, value: object) -> None:
        self.value = value  # It keeps the arrays alive.
        self.signature, self.numbers = flattened([value])


def pinned(value: Value) -> Value:
    """The value, flattened once for many calls. It is then good only as a kernel's argument."""
    return cast("Value", _Pinned(value))


def flattened(values: Iterable[Any]) -> tuple[Signature, list[int]]:
    signature: list[Hashable] = []
    numbers: list[int] = []
    for value in values:
        if type(value) is int:
            signature.append(int)
            numbers.append(value)
        elif isinstance(value, _Pinned):
            signature += value.signature
            numbers += value.numbers
        elif isinstance(value, np.ndarray) and value.flags.c_contiguous:
            signature.append((value.dtype, value.ndim))
            numbers += (value.ctypes.data, *value.shape)
        elif isinstance(value, tuple):
            inner, more = flattened(value)
            signature += ((type(value), len(value)), *inner)
            numbers += more
        elif isinstance(value, int | np.integer | np.bool_):
            signature.append(bool if isinstance(value, bool | np.bool_) else int)
            numbers.append(int(value))
        else:
            raise TypeError(f"a kernel takes contiguous arrays, integers and tuples, not {value!r}")
    return tuple(signature), numbers


def annotated(function: Callable[..., Any]) -> Signature:
    """The signature in a function's annotations. `Annotated[array, 2]` has two dimensions."""
    return tuple(part for hint in _hints(function) for part in _parts(hint))


def _hints(owner: Any) -> list[Any]:
    hints = get_type_hints(owner, include_extras=True)
    return [hint for name, hint in hints.items() if name != "return"]


def _parts(hint: Any) -> Iterator[Hashable]:
    hint, dimensions = get_args(hint) if get_origin(hint) is Annotated else (hint, 1)
    kind = get_origin(hint) or hint
    if kind in (int, bool):
        yield kind
    elif isinstance(kind, type) and issubclass(kind, tuple):
        members = get_args(hint) or _hints(hint)
        yield kind, len(members)
        for member in members:
            yield from _parts(member)
    else:
        element = get_args(hint)[-1]
        yield np.dtype((*get_args(element), element)[0]), dimensions
