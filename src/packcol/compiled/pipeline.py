"""numba's compiler, cut down to what kernels need. All of it rests on numba's private parts.

Kernels are plain loops over numbers, structs and arrays. So they skip numba's passes for closures, `with`
blocks and array expressions, and LLVM optimises each once and not three times. An element of an array costs
one address and one load, so a kernel must not count from the end: `values[-1]` is what lies before the array.
"""

from functools import cache
from typing import Any

import llvmlite.binding as llvm
from numba.core import cgutils, compiler, config, lowering, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import register_pass
from numba.core.typed_passes import NativeLowering

_OPTIMIZATION_LEVEL = 2
_UNUSED_PASSES = {
    "WithLifting",
    "InlineClosureLikes",
    "RewriteSemanticConstants",
    "DeadBranchPrune",
    "RewriteDynamicRaises",
    "MakeFunctionToJitFunction",
    "InlineInlinables",
    "FindLiterallyCalls",
    "LiteralUnroll",
    "LiteralPropagationSubPipelinePass",
    "InlineOverloads",
    "NopythonRewrites",
    "NoPythonSupportedFeatureValidation",
    "DumpParforDiagnostics",
}

# numba describes the arguments before every pass, and to spell out a nested struct takes a millisecond.
types.Record.__repr__ = cache(types.Record.__repr__)


class KernelLibrary(JITCodeLibrary):
    """numba's library of LLVM code, which is optimised once, as a whole."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        tuning = llvm.create_pipeline_tuning_options(_OPTIMIZATION_LEVEL)
        # Most loops run over a few components, for which unrolled code is only longer.
        tuning.loop_vectorization, tuning.loop_unrolling, tuning.loop_interleaving = True, False, False
        passes = llvm.create_pass_builder(self._codegen._tm, tuning)
        passes.getModulePassManager().run(self._final_module, passes)


def _element_address(lower: Any, array: Any, index: Any) -> Any:
    """The address of one number in a contiguous array, or None for any other kind of subscript."""
    array_type, index_type = lower.typeof(array.name), lower.typeof(index.name)
    is_tuple = isinstance(index_type, types.BaseTuple)
    index_types = list(index_type) if is_tuple else [index_type]
    if not (
        isinstance(array_type, types.Array)
        and isinstance(array_type.dtype, types.Number)
        and array_type.layout == "C"
        and len(index_types) == array_type.ndim
        and all(isinstance(each, types.Integer) for each in index_types)
    ):
        return None
    builder, model, offset = lower.builder, lower.context.data_model_manager[array_type], None
    fields, indices = lower.loadvar(array.name), lower.loadvar(index.name)
    for axis, axis_type in enumerate(index_types):
        place = builder.extract_value(indices, axis) if is_tuple else indices
        place = lower.context.cast(builder, place, axis_type, types.intp)
        extent = builder.extract_value(fields, [model.get_field_position("shape"), axis])
        if config.BOUNDSCHECK:
            cgutils.do_boundscheck(lower.context, builder, place, extent, axis)
        if offset is not None:
            place = builder.add(builder.mul(offset, extent, flags=["nsw"]), place, flags=["nsw"])
        offset = place
    return builder.gep(model.get(builder, fields, "data"), [offset], inbounds=True)


class KernelLower(lowering.Lower):
    """numba's translation to LLVM code, with a short way to one number in a contiguous array."""

    def lower_getitem(self, wanted: Any, expression: Any, array: Any, index: Any, signature: Any) -> Any:
        if (address := _element_address(self, array, index)) is None:
            return super().lower_getitem(wanted, expression, array, index, signature)
        element = self.builder.load(address)
        return self.context.cast(self.builder, element, self.typeof(array.name).dtype, wanted)

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> Any:
        if (address := _element_address(self, array, index)) is None:
            return super().lower_setitem(array, index, value, signature)
        return self.builder.store(self._cast_var(value, self.typeof(array.name).dtype), address)


@register_pass(mutates_CFG=True, analysis_only=False)
class _LoweringPass(NativeLowering):
    _name = "packcol_lowering"
    lowering_class = KernelLower

    def run_pass(self, state: Any) -> bool:
        if state.library is None:
            state.library = KernelLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
            state.library.enable_object_caching()
        return bool(super().run_pass(state))


class KernelCompiler(compiler.Compiler):
    """The pipeline of every kernel, and of every part of one."""

    def define_pipelines(self) -> list[Any]:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [
            (_LoweringPass if step is NativeLowering else step, description)
            for step, description in pipeline.passes
            if step.__name__ not in _UNUSED_PASSES
        ]
        pipeline.finalize()
        return [pipeline]
