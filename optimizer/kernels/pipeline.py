"""Numba's compiler, without the steps that serve code unlike ours.

Should Numba rename any of them, it will take them as usual: slower, but right.
"""

from typing import Any

from numba.core import codegen, compiler, config

_IDLE_PASSES = {
    *("WithLifting", "InlineClosureLikes", "MakeFunctionToJitFunction", "InlineInlinables"),
    *("RewriteDynamicRaises", "FindLiterallyCalls", "LiteralUnroll", "LiteralPropagationSubPipelinePass"),
    *("RewriteSemanticConstants", "InlineOverloads", "NopythonRewrites", "DumpParforDiagnostics"),
}
"""For closures, `with`, `raise`, literal types and array expressions, of which kernels have none."""


class _Flags(compiler.Flags):  # type: ignore[misc]
    """Numba hashes and compares its flags at every array access that it types, and lists all to do so."""

    def __hash__(self) -> int:
        return 0

    def __eq__(self, other: Any) -> bool:
        return bool(self._values == other._values)


class _HelperLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """It is only linked. The kernel that calls it is optimised as a whole."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _KernelLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """It is optimised once, and not to the utmost: the loops are short, and would run no faster."""

    _optimize_functions = _HelperLibrary._optimize_functions

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager(opt=min(config.OPT, 2), loop_vectorize=False)
        passes.run(self._final_module, builder)


class Pipeline(compiler.CompilerBase):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        state = self.state
        state.flags = _Flags(state.flags)
        library = _HelperLibrary if state.flags.no_compile else _KernelLibrary
        state.library = library(state.targetctx.codegen(), function.__qualname__)
        state.library.enable_object_caching()
        return super().compile_extra(function)

    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [each for each in pipeline.passes if each[0].__name__ not in _IDLE_PASSES]
        return [pipeline]
