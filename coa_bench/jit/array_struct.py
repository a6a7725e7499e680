"""A named tuple of arrays as compiled code sees it: one pointer, with the same field names.

Numba saves and counts every array that a generator holds at each `yield`, and often at each call. As
plain tuples, `Search` and COA's `State` would add about 0.1 µs each to an evaluation.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.core.runtime import nrtdynmod
from numba.experimental import structref
from numba.extending import intrinsic, lower_getattr_generic, models, overload, register_model


@structref.register
class _StructType(types.StructRef):  # type: ignore[misc]
    pass


class _HandleType(_StructType):
    pass


class _Handle(structref.StructRefProxy):  # type: ignore[misc]
    pass


register_model(_HandleType)(models.StructRefModel)
structref.define_boxing(_HandleType, _Handle)


def _field(context: Any, builder: Any, kind: Any, handle: Any, name: str) -> Any:
    """Read a field. In our own code an array comes with no count of references: the handle keeps it alive."""
    memory = builder.bitcast(builder.extract_value(handle, 0), nrtdynmod._meminfo_struct_type.as_pointer())
    fields = kind.get_data_type()
    address = builder.load(cgutils.gep_inbounds(builder, memory, 0, 3))
    address = builder.bitcast(address, context.get_value_type(fields).as_pointer())
    value = getattr(cgutils.create_struct_proxy(fields)(context, builder, ref=address), name)
    if isinstance(kind.field_dict[name], types.Array) and not context.enable_boundscheck:
        array = context.make_array(kind.field_dict[name])(context, builder, value)
        array.meminfo = array.meminfo.type(None)
        return array._getvalue()
    return impl_ret_borrowed(context, builder, kind.field_dict[name], value)


lower_getattr_generic(_HandleType)(_field)


def _pack(arrays: Any) -> Any:
    return arrays  # with NUMBA_DISABLE_JIT, where the tuple itself will do


def _filled(typing: Any, handle: Any, arrays: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        fields = structref._Utils(context, builder, handle).get_data_struct(args[0])
        for name, value in zip(arrays.fields, cgutils.unpack_tuple(builder, args[1]), strict=True):
            setattr(fields, name, impl_ret_borrowed(context, builder, handle.field_dict[name], value))
        return impl_ret_borrowed(context, builder, handle, args[0])

    return handle(handle, arrays), generate


@overload(_pack, strict=False)  # type: ignore[untyped-decorator]
def _pack_for_type(arrays: Any) -> Any:
    kind, filled = _HandleType(list(zip(arrays.fields, arrays.types, strict=True))), intrinsic(_filled)
    return lambda arrays: filled(structref.new(kind), arrays)


def handle_of(arrays: Any) -> Any:
    return _pack(arrays)
