"""Makes Numba optimise and assemble a kernel once, together with all of its steps.

By itself, Numba optimises every function three times, and does so again in each of its callers,
although only the kernel's copy ever runs. This uses private parts of Numba.
"""

from typing import Any

import llvmlite.binding as llvm
from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Library(JITCodeLibrary):
    """The code of one function."""

    # At level 3, and with loops unrolled, LLVM takes twice as long and the kernels run no faster.
    speed_level = 2

    def _optimize_functions(self, module: Any) -> None:
        """Leave the functions as they are, until the whole kernel is optimised."""
        module.data_layout = self._codegen._data_layout

    def _run_passes(self) -> None:
        options = llvm.create_pipeline_tuning_options(speed_level=self.speed_level)
        options.loop_vectorization = True
        options.loop_unrolling = options.loop_interleaving = options.slp_vectorization = False
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


class _StepLibrary(_Library):
    speed_level = 1  # the passes only have to drop the code
    attribute = "noinline"  # or LLVM would optimise the step anew inside each of its callers

    def add_ir_module(self, ir_module: Any) -> None:
        """Mark the step here, as older releases of llvmlite cannot mark compiled code."""
        for function in ir_module.functions:
            if not function.is_declaration and function.linkage in ("", "external"):
                function.attributes.add(self.attribute)
        super().add_ir_module(ir_module)

    def finalize(self) -> None:
        """Link nothing. The kernel collects the functions that its steps call."""
        self.callees: list[Any] = list(self._linking_libraries)
        self._linking_libraries.clear()
        super().finalize()

    def _optimize_final_module(self) -> None:
        """Kernels get a copy of the code as it is. Here nothing calls it, so it is dropped."""
        for function in _defined(self._final_module, Linkage.external):
            function.linkage = Linkage.linkonce_odr
        self._shared_module = self._final_module.clone()
        self._run_passes()


class _InlineLibrary(_StepLibrary):
    attribute = "alwaysinline"


class _KernelLibrary(_Library):
    def finalize(self) -> None:
        self._linking_libraries[:] = _callers_first(self._linking_libraries)
        super().finalize()

    def _optimize_final_module(self) -> None:
        """A private step loses the arguments that it does not use, such as most of a `System`."""
        for function in _defined(self._final_module, Linkage.linkonce_odr):
            function.linkage = Linkage.internal
        self._run_passes()


class _LightKernelLibrary(_KernelLibrary):
    speed_level = 1


def _defined(module: Any, linkage: Linkage) -> list[Any]:
    """The functions with this linkage that the module has the code of."""
    return [it for it in module.functions if not it.is_declaration and it.linkage == linkage]


def _callers_first(libraries: list[Any]) -> list[Any]:
    """These libraries and all that they call. LLVM links only a function that has a caller."""
    callees_first: dict[Any, None] = {}

    def visit(library: Any) -> None:
        if library not in callees_first:
            for callee in getattr(library, "callees", ()):
                visit(callee)
            callees_first[library] = None

    for library in libraries:
        visit(library)
    return list(reversed(callees_first))


class KernelCompiler(Compiler):
    library_class: type[JITCodeLibrary] = _KernelLibrary

    def compile_extra(self, function: Any) -> Any:
        library = self.library_class(self.state.targetctx.codegen(), function.__qualname__)
        library.enable_object_caching()
        self.state.library = library
        return super().compile_extra(function)


class LightKernelCompiler(KernelCompiler):
    library_class = _LightKernelLibrary


class StepCompiler(KernelCompiler):
    library_class = _StepLibrary


class InlineCompiler(KernelCompiler):
    library_class = _InlineLibrary
