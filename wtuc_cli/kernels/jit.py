"""Declares kernels, and compiles them from their annotations.

Importing a kernel compiles nothing. Each part of the program has a function that lists the kernels
that it needs for a problem, and whoever starts a clock first gives that list to `compile_kernels`.
"""

import contextlib
import functools
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable
from typing import Annotated, Any, TypeVar, cast, get_type_hints

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from wtuc_cli.kernels.cache import KernelCache
from wtuc_cli.kernels.linking import (
    InlineCompiler,
    KernelCompiler,
    LightKernelCompiler,
    StepCompiler,
)
from wtuc_cli.kernels.references import tuple_type

Bits = Annotated[NDArray[np.uint8], numba.uint8[::1]]
BitTable = Annotated[NDArray[np.uint8], numba.uint8[:, ::1]]
BitTables = Annotated[NDArray[np.uint8], numba.uint8[:, :, ::1]]
Floats = Annotated[NDArray[np.float64], numba.float64[::1]]
FloatTable = Annotated[NDArray[np.float64], numba.float64[:, ::1]]
Ints = Annotated[NDArray[np.int64], numba.int64[::1]]
IntTable = Annotated[NDArray[np.int32], numba.int32[:, ::1]]
Keys = Annotated[NDArray[np.uint64], numba.uint64[::1]]

Kernel = Callable[..., Any]
Function = TypeVar("Function", bound=Callable[..., Any])

# Without Numba's runtime, arrays are not reference-counted and an allocation does not compile.
# No fast-math: sums must round alike on every machine of a cluster.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_STEP_OPTIONS = _OPTIONS | {"no_cpython_wrapper": True}
_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_config: Any = numba.config
_njit: Any = numba.njit
_loading = threading.Lock()  # a Dask worker has several threads


def kernel(function: Function) -> Function:
    """A kernel that Python calls. It is cached on disk."""
    return _cached(function, KernelCompiler)


def large_kernel(function: Function) -> Function:
    """A kernel that is less optimised, as more would only make it slow to compile."""
    return _cached(function, LightKernelCompiler)


def _cached(function: Function, compiler: type[KernelCompiler]) -> Function:
    dispatcher = _njit(nogil=True, pipeline_class=compiler, **_OPTIONS)(function)
    if not _config.DISABLE_JIT:
        dispatcher._cache = KernelCache(function, dispatcher.targetctx.codegen().magic_tuple())
    return cast(Function, _without_literals(dispatcher))


def step(function: Function) -> Function:
    """A part of a kernel, callable only from compiled code."""
    dispatcher = _njit(pipeline_class=StepCompiler, **_STEP_OPTIONS)(function)
    return cast(Function, _without_literals(dispatcher))


def inline(function: Function) -> Function:
    """A step so small or so hot that passing its arguments would cost more than its work."""
    dispatcher = _njit(pipeline_class=InlineCompiler, **_STEP_OPTIONS)(function)
    return cast(Function, _without_literals(dispatcher))


def compile_kernels(
    kernels: Iterable[Kernel],
    announce: Callable[[], None] | None = None,
    *,
    on_two_cores: bool = False,
) -> None:
    """Make these kernels ready to call: load each from the cache, or else compile it.

    `announce` is called once if any must be compiled. `on_two_cores`, a second process then fills
    the cache from the other end of the list.
    """
    if _config.DISABLE_JIT:
        return
    with _loading, contextlib.ExitStack() as stack:
        missing = [each for each in dict.fromkeys(kernels) if not _is_ready(each)]

        def begin_to_compile() -> None:
            if announce:
                announce()
            if on_two_cores and len(missing) > 1:
                second = stack.enter_context(_second_compiler(reversed(missing[1:])))
                stack.callback(second.kill)

        stack.enter_context(event.install_listener("numba:compile", _OnFirst(begin_to_compile)))
        for each in missing:
            cast(Any, each).compile(_signature(each))


def without_type_checks(kernel: Function) -> Function:
    """The kernel's machine code itself, which trusts its arguments to be as they are annotated.

    On ten units, Numba would spend a fifth of a run finding the types of the arguments.
    """
    if _config.DISABLE_JIT:
        return kernel
    compile_kernels([kernel])
    return cast(Function, cast(Any, kernel).get_overload(_signature(kernel)))


def _without_literals(dispatcher: Any) -> Any:
    """Make one compilation serve every caller.

    To Numba, the 0 in `hour = 0` has a type of its own, for which it would compile the function
    that is called, and all that this calls, once more.
    """
    if _config.DISABLE_JIT:
        return dispatcher
    find_template = dispatcher.get_call_template

    def for_plain_types(positional: tuple[Any, ...], named: dict[str, Any]) -> Any:
        plain_named = {name: numba.types.unliteral(kind) for name, kind in named.items()}
        return find_template(tuple(map(numba.types.unliteral, positional)), plain_named)

    dispatcher.get_call_template = for_plain_types
    return dispatcher


def _is_ready(dispatcher: Any) -> bool:
    return _signature(dispatcher) in dispatcher.overloads


@functools.cache
def _signature(dispatcher: Any) -> tuple[Any, ...]:
    hints = get_type_hints(dispatcher.py_func, include_extras=True)
    del hints["return"]
    return tuple(map(_numba_type, hints.values()))


def _second_compiler(dispatchers: Iterable[Any]) -> subprocess.Popen:
    names = [f"{each.py_func.__module__}:{each.py_func.__name__}" for each in dispatchers]
    code = (
        f"import gc, pkgutil, {__name__} as jit\n"
        "gc.disable()\n"
        f"jit.compile_kernels(map(pkgutil.resolve_name, {names}))"
    )
    # If it fails, this process compiles the same kernels and reports why.
    return subprocess.Popen([sys.executable, "-P", "-c", code], stderr=subprocess.DEVNULL)


def _numba_type(hint: Any) -> Any:
    if hasattr(hint, "_fields"):
        fields = get_type_hints(hint, include_extras=True).values()
        return tuple_type(hint, [_numba_type(field) for field in fields])
    return hint.__metadata__[0] if hasattr(hint, "__metadata__") else _SCALARS[hint]


class _OnFirst(event.Listener):
    def __init__(self, announce: Callable[[], None]) -> None:
        self._announce: Callable[[], None] | None = announce

    def on_start(self, _: event.Event) -> None:
        if self._announce:
            self._announce()
        self._announce = None

    def on_end(self, _: event.Event) -> None:
        pass
