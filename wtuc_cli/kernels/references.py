"""Hands a named tuple of arrays to compiled code as one pointer, by Numba's extension API.

Numba itself spells out every word of every array at each call, which for a `System` is over a
hundred arguments. Without them, the first run of a config is a sixth shorter.
"""

import functools
import math
from typing import Any, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

Class = TypeVar("Class", bound=type)
_BY_REFERENCE: set[type] = set()


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    @property
    def key(self) -> Any:
        return self.target


def by_reference(kind: Class) -> Class:
    """Compiled code can then only read its fields: not unpack it, build it or return it."""
    _BY_REFERENCE.add(kind)
    typeof_impl.register(kind)(lambda it, how: tuple_type(kind, [typeof_impl(x, how) for x in it]))
    return kind


def tuple_type(kind: type, fields: list[Any]) -> Any:
    plain = types.BaseTuple.from_types(fields, kind)
    return Reference(plain) if kind in _BY_REFERENCE else plain


register_model(Reference)(models.OpaqueModel)


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return reference.target[reference.target.fields.index(name)]


@lower_getattr_generic(Reference)
def _read_field(context: Any, builder: Any, reference: Reference, value: Any, name: str) -> Any:
    index = reference.target.fields.index(name)
    field = builder.load(_place(context, builder, reference, value, index))
    # Otherwise each write to an array would make a loop read the field again.
    field.set_metadata("invariant.load", builder.module.add_metadata([]))
    return field


@unbox(Reference)
def _unbox(reference: Reference, given: Any, c: Any) -> NativeValue:
    """The fields live on the stack for as long as the kernel runs."""
    native, count = c.unbox(reference.target, given), len(reference.target)
    words = cgutils.alloca_once(c.builder, ir.IntType(64), _words(c.context, reference, count))
    value = c.builder.bitcast(words, cgutils.voidptr_t)
    for index, field in enumerate(cgutils.unpack_tuple(c.builder, native.value)):
        c.builder.store(field, _place(c.context, c.builder, reference, value, index))
    return NativeValue(value, native.is_error, native.cleanup)


def _place(context: Any, builder: Any, reference: Reference, value: Any, index: int) -> Any:
    offset = ir.IntType(64)(8 * _words(context, reference, index))
    kind = context.get_value_type(reference.target[index])
    return builder.bitcast(builder.gep(value, [offset], inbounds=True), kind.as_pointer())


def _words(context: Any, reference: Reference, count: int) -> int:
    """The 64-bit words that the first fields take."""
    return sum(_field_words(context, kind) for kind in reference.target[:count])


@functools.cache
def _field_words(context: Any, kind: Any) -> int:
    return math.ceil(context.get_abi_sizeof(context.get_value_type(kind)) / 8)
