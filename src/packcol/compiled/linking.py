"""Compiling a kernel as a part of the kernel that calls it.

numba optimises every jitted function, with all that it calls, and makes machine code of it. In a deep tree
of small kernels that is the same work many times over. A part skips both, and leaves them to the one kernel
at the top, which takes a third off a first run. All of it rests on numba's private parts.
"""

import inspect
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from numba.core import compiler, types
from numba.core.registry import cpu_target
from numba.core.typing.templates import make_intrinsic_template

from packcol.compiled.pipeline import KernelCompiler, KernelLibrary


class PartLibrary(KernelLibrary):
    """A library of LLVM code that is neither optimised nor turned into machine code."""

    def _optimize_final_module(self) -> None:
        """Left to the kernel that links this."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


def compiler_flags(options: dict[str, Any]) -> Any:
    """numba's flags for a decorator's options. It raises if numba does not know one of them."""
    flags = compiler.Flags()
    cpu_target.options.parse_as_flags(flags, options)
    return flags


def _compiled_part(function: Callable[..., Any], options: dict[str, Any], *arguments: Any) -> Any:
    flags, target = compiler_flags({**options, "no_cpython_wrapper": True}), cpu_target.target_context
    flags.no_compile = True
    library = PartLibrary(target.codegen(), function.__qualname__)
    return compiler.compile_extra(
        cpu_target.typing_context, target, function, arguments, None, flags, {}, library, KernelCompiler
    )


def type_as_part(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """The numba type under which jitted code calls `function`."""
    compiled = cache(partial(_compiled_part, function, options))

    def resolve(_typing: Any, *arguments: Any) -> Any:
        part = compiled(*arguments)

        def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            context.add_linking_libs([part.library])
            return context.call_internal(builder, part.fndesc, part.signature, values)

        return part.signature, generate

    names = ["_typing", *function.__code__.co_varnames[: function.__code__.co_argcount]]
    parameters = [inspect.Parameter(name, inspect.Parameter.POSITIONAL_OR_KEYWORD) for name in names]
    resolve.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return types.Function(make_intrinsic_template(function, resolve, function.__name__, prefer_literal=True))
