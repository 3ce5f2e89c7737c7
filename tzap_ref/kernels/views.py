"""What an array is inside a kernel: an address and a shape.

numba's own arrays also carry strides and owners, and count a negative index from the end. Kernels
need none of that, and it took much of the time to compile them.

A view has `len` and `shape`, elements, rows, and slices of its first axis with no step. No index is
negative. With NUMBA_BOUNDSCHECK=1, one that is, or is too large, raises IndexError.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import (
    lower_builtin,
    make_attribute_wrapper,
    models,
    register_model,
    type_callable,
)


class View(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, ndim: int) -> None:
        self.dtype, self.ndim = dtype, ndim
        super().__init__(f"{dtype}x{ndim}")


@register_model(View)
class _Model(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, view: View) -> None:
        data, shape = types.CPointer(view.dtype), types.UniTuple(types.int64, view.ndim)
        super().__init__(manager, view, [("data", data), ("shape", shape)])


make_attribute_wrapper(View, "shape", "shape")


def made(context: Any, builder: Any, view: View, data: Any, shape: list[Any]) -> Any:
    value = builder.insert_value(context.get_value_type(view)(ir.Undefined), data, 0)
    return builder.insert_value(value, cgutils.pack_array(builder, shape), 1)


def parts(builder: Any, view: View, value: Any) -> list[Any]:
    """The address, and then the shape."""
    shape = [builder.extract_value(value, [1, axis]) for axis in range(view.ndim)]
    return [builder.extract_value(value, 0), *shape]


def _item(view: Any, index: Any) -> Any:
    """The type of view[index], or None if there is no such thing."""
    if not isinstance(view, View):
        return None
    if isinstance(index, types.SliceType):
        return None if index.has_step else view
    indices = index if isinstance(index, types.BaseTuple) else [index]
    if len(indices) > view.ndim or not all(isinstance(each, types.Integer) for each in indices):
        return None
    return view.dtype if len(indices) == view.ndim else View(view.dtype, view.ndim - len(indices))


def _stored(view: Any, index: Any, value: Any) -> Any:
    return types.none if isinstance(_item(view, index), types.Integer | types.Boolean) else None


type_callable(operator.getitem)(lambda context: _item)
type_callable(operator.setitem)(lambda context: _stored)
type_callable(len)(lambda context: lambda view: types.int64 if isinstance(view, View) else None)


def _located(context: Any, builder: Any, kinds: Any, values: Any) -> tuple[Any, list[Any]]:
    """The address and the shape of view[index]."""
    (view, kind, *_), (value, index, *_) = kinds, values
    data, *shape = parts(builder, view, value)
    if isinstance(kind, types.SliceType):
        start, stop = (builder.extract_value(index, end) for end in (0, 1))
        stop = builder.select(builder.icmp_unsigned("<", stop, shape[0]), stop, shape[0])
        indices, left = [start], [builder.sub(stop, start), *shape[1:]]
        limits = [builder.add(stop, stop.type(1))]
    else:
        is_tuple = isinstance(kind, types.BaseTuple)
        given = (cgutils.unpack_tuple(builder, index), kind) if is_tuple else ([index], [kind])
        indices = [context.cast(builder, *each, types.int64) for each in zip(*given, strict=True)]
        left, limits = shape[len(indices) :], shape
    for position, limit in zip(indices, limits, strict=False) if context.enable_boundscheck else ():
        with builder.if_then(builder.icmp_unsigned(">=", position, limit)):
            context.call_conv.return_user_exc(builder, IndexError, ("index is out of bounds",))
    offset = indices[0]
    for axis, length in enumerate(shape[1:], 1):
        offset = builder.mul(offset, length)
        offset = builder.add(offset, indices[axis]) if axis < len(indices) else offset
    return builder.gep(data, [offset], inbounds=True), left


@lower_builtin(operator.getitem, View, types.Any)  # type: ignore[untyped-decorator]
def _get(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address, shape = _located(context, builder, signature.args, values)
    if shape:
        return made(context, builder, signature.return_type, address, shape)
    return context.unpack_value(builder, signature.return_type, address)


@lower_builtin(operator.setitem, View, types.Any, types.Any)  # type: ignore[untyped-decorator]
def _set(context: Any, builder: Any, signature: Any, values: Any) -> None:
    view, _, kind = signature.args
    address, _ = _located(context, builder, signature.args, values)
    value = context.cast(builder, values[2], kind, view.dtype)
    context.pack_value(builder, view.dtype, value, address)


@lower_builtin(len, View)  # type: ignore[untyped-decorator]
def _length(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.extract_value(values[0], [1, 0])
