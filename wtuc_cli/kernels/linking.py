"""Makes Numba optimise and assemble a kernel once, together with all of its steps.

By itself, Numba does this for every step too, and again in each of the step's callers, although
only the kernel's copy ever runs. This uses private parts of Numba. It saves 28% of
the first `wtuc run configs/nbabc_gc.yaml`.
"""

from typing import Any

from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _StepLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """Callers get the code as it is. Here nothing calls it, so the optimiser drops it."""
        _relink(self._final_module, Linkage.external, Linkage.linkonce_odr)
        self._shared_module = self._final_module.clone()
        super()._optimize_final_module()


class _KernelLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """A private step loses the arguments that it does not use, such as most of a `System`."""
        _relink(self._final_module, Linkage.linkonce_odr, Linkage.internal)
        super()._optimize_final_module()


def _relink(module: Any, old: Linkage, new: Linkage) -> None:
    for function in module.functions:
        if not function.is_declaration and function.linkage == old:
            function.linkage = new


class KernelCompiler(Compiler):
    library_class: type[JITCodeLibrary] = _KernelLibrary

    def compile_extra(self, function: Any) -> Any:
        library = self.library_class(self.state.targetctx.codegen(), function.__qualname__)
        library.enable_object_caching()
        self.state.library = library
        return super().compile_extra(function)


class StepCompiler(KernelCompiler):
    library_class = _StepLibrary
