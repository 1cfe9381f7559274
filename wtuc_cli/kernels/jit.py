"""Declares kernels, and compiles them ahead of any timed work from their annotations."""

import contextlib
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import Annotated, Any, TypeVar, cast, get_type_hints

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from wtuc_cli.kernels.cache import KernelCache
from wtuc_cli.kernels.linking import KernelCompiler, StepCompiler
from wtuc_cli.kernels.references import tuple_type

Bits = Annotated[NDArray[np.uint8], numba.uint8[::1]]
BitTable = Annotated[NDArray[np.uint8], numba.uint8[:, ::1]]
BitTables = Annotated[NDArray[np.uint8], numba.uint8[:, :, ::1]]
Floats = Annotated[NDArray[np.float64], numba.float64[::1]]
FloatTable = Annotated[NDArray[np.float64], numba.float64[:, ::1]]
Ints = Annotated[NDArray[np.int64], numba.int64[::1]]
IntTable = Annotated[NDArray[np.int32], numba.int32[:, ::1]]
Keys = Annotated[NDArray[np.uint64], numba.uint64[::1]]

Function = TypeVar("Function", bound=Callable[..., Any])

# Without Numba's runtime, arrays are not reference-counted and an allocation does not compile.
# No fast-math: sums must round alike on every machine of a cluster.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_STEP_OPTIONS = _OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": StepCompiler}
_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_config: Any = numba.config
_njit: Any = numba.njit
_pending: list[Any] = []
_loading = threading.Lock()  # a Dask worker has several threads


def kernel(function: Function) -> Function:
    """A kernel that Python calls. It is cached on disk."""
    dispatcher = _njit(nogil=True, pipeline_class=KernelCompiler, **_OPTIONS)(function)
    if not _config.DISABLE_JIT:
        dispatcher._cache = KernelCache(function, dispatcher.targetctx.codegen().magic_tuple())
    _pending.append(dispatcher)
    return cast(Function, dispatcher)


def step(function: Function) -> Function:
    """A part of a kernel, callable only from compiled code."""
    decorate = _njit(**_STEP_OPTIONS)
    return cast(Function, decorate(function))


def inline(function: Function) -> Function:
    """A step so small or so hot that passing its arguments would cost more than its work."""
    decorate = _njit(forceinline=True, **_STEP_OPTIONS)
    return cast(Function, decorate(function))


def load_kernels(announce: Callable[[], None], *, on_two_cores: bool = False) -> None:
    """Load every imported kernel, calling `announce` once if any must be compiled first.

    `on_two_cores`, a second process then fills the cache from the other end of the list.
    """
    with _loading, contextlib.ExitStack() as stack:

        def begin_to_compile() -> None:
            announce()
            if on_two_cores and len(_pending) > 1:
                stack.callback(stack.enter_context(_second_compiler()).kill)

        stack.enter_context(event.install_listener("numba:compile", _OnFirst(begin_to_compile)))
        while _pending and not _config.DISABLE_JIT:
            dispatcher = _pending[-1]
            _compile(dispatcher)
            _pending.remove(dispatcher)  # another thread's import may have added to the end


def _compile(dispatcher: Any) -> None:
    hints = get_type_hints(dispatcher.py_func, include_extras=True)
    del hints["return"]
    dispatcher.compile(tuple(map(_numba_type, hints.values())))


def _second_compiler() -> subprocess.Popen:
    names = [f"{each.py_func.__module__}:{each.py_func.__name__}" for each in _pending[:-1]]
    code = (
        f"import gc, pkgutil, {__name__} as jit\n"
        "gc.disable()\n"
        f"for name in {names}: jit._compile(pkgutil.resolve_name(name))"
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
