"""How compiled code calls a Python function: once compiled, and optimised only as part of a kernel.

Left to itself, Numba compiles a helper again for each mix of integer types, and optimises it and makes its
machine code again at every level of calls. That was most of the time of a first run.
"""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from numba.core import compiler, types
from numba.core.registry import cpu_target
from numba.core.types.misc import VarArg, unliteral
from numba.core.typing import templates
from numba.extending import lower_builtin

from optimizer.kernels.pipeline import Pipeline

Function = TypeVar("Function", bound=Callable[..., Any])
Compiler = Callable[[Sequence[Any]], Any]
"""From the types of the arguments to Numba's compile result."""
_SHORT_INTEGERS = {types.int8, types.int16, types.int32, types.uint8, types.uint16, types.uint32}


def helper_compiler(function: Callable[..., Any], options: Mapping[str, object]) -> Compiler:
    @functools.cache
    def compile_for(arguments: tuple[Any, ...]) -> Any:
        typing, target = cpu_target.typing_context, cpu_target.target_context
        flags = cpu_target.options.parse_as_flags(compiler.Flags(), {"nopython": True, **options})
        flags.no_compile = flags.no_cpython_wrapper = True
        return compiler.compile_extra(
            typing, target, function, arguments, None, flags, {}, pipeline_class=Pipeline
        )

    return lambda arguments: compile_for(widened(arguments))


def widened(arguments: Sequence[Any]) -> tuple[Any, ...]:
    """The types with every short or constant integer as a 64-bit one."""
    return tuple(types.int64 if each in _SHORT_INTEGERS else each for each in map(unliteral, arguments))


def make_callable(function: Callable[..., Any], signature_for: Compiler, emit: Callable[..., Any]) -> None:
    """Let compiled code call `function`, with positional arguments. `emit` writes the code of the call."""

    class Template(templates.AbstractTemplate):  # type: ignore[misc]
        key = function

        def generic(self, arguments: Sequence[Any], keywords: Mapping[str, Any]) -> Any:
            return None if keywords else signature_for(arguments)

    templates.infer_global(function, types.Function(Template))
    lower_builtin(function, VarArg(types.Any))(emit)


def emit_call(context: Any, builder: Any, result: Any, values: Sequence[Any]) -> Any:
    context.add_linking_libs([result.library])
    return context.call_internal(builder, result.fndesc, result.signature, values)


def summed_over(field: str, compile_method: Callable[[Any], Compiler]) -> Callable[[Function], Function]:
    """Give a function without a body one: the sum of the methods of that name, over a tuple of parts.

    The tuple is a field of the first argument. Its types decide the calls, so an absent part costs nothing.
    """

    def decorate(function: Function) -> Function:
        name, is_void = function.__name__, function.__annotations__["return"] is None

        def methods(arguments: Sequence[Any]) -> list[tuple[int, Any]]:
            return [
                (index, compile_method(method)((part, *arguments)))
                for index, part in enumerate(arguments[0].fields[field])
                if (method := getattr(part.target.instance_class, name, None))
            ]

        def signature_for(arguments: Sequence[Any]) -> Any:
            methods(arguments)  # now, so that a fault in one is reported as a typing error
            return (types.none if is_void else types.float64)(*widened(arguments))

        def emit(context: Any, builder: Any, call: Any, values: Sequence[Any]) -> Any:
            parts = context.get_getattr(call.args[0], field)(context, builder, call.args[0], values[0], field)
            total = context.get_constant(types.float64, 0.0)
            for index, method in methods(call.args):
                value = emit_call(context, builder, method, [builder.extract_value(parts, index), *values])
                if not is_void:
                    value = context.cast(builder, value, method.signature.return_type, types.float64)
                    total = builder.fadd(total, value, flags=["nsz"])
            return context.get_dummy_value() if is_void else total

        make_callable(function, signature_for, emit)
        return function

    return decorate
