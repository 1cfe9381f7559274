"""A digest of a class: of all the code and data that it reaches, but not where they were typed."""

import dis
import functools
import inspect
import sys
import sysconfig
import types
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cloudpickle
from joblib.hashing import NumpyHasher
from pydantic import BaseModel

_LIBRARIES = (
    *(sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib")),
    str(Path(__file__).parents[2]),
)
_DERIVED = ("_abc_impl", "model_config", "model_fields", "model_computed_fields")


def digest_of(kind: type) -> str:
    return str(_Hasher(kind.__module__).hash(kind))


class _Hasher(NumpyHasher):
    """Pickle finds all that an object holds, but takes a function or a class by its name alone."""

    def __init__(self, home: str) -> None:
        super().__init__(hash_name="md5")
        self.dispatch_table = cloudpickle.Pickler.dispatch_table
        self._homes, self._seen = {home, "__main__"}, set[int]()

    def save(self, value: Any) -> None:
        if isinstance(value, set | frozenset):  # its order differs between processes
            value = sorted(map(repr, value))
        elif isinstance(value, types.MethodType):
            value = value.__self__, value.__func__
        super().save(value)

    def memoize(self, value: Any) -> None:
        """Only a mutable object can hold itself. Whether others are shared is chance."""
        if not isinstance(value, tuple):
            super().memoize(value)

    def reducer_override(self, value: Any) -> Any:
        parts: object
        if isinstance(value, types.CodeType):
            parts = value.co_code, value.co_names, value.co_consts
        elif isinstance(value, types.ModuleType):
            parts = value.__name__, _own_source(value)
        elif isinstance(value, functools.cached_property):
            parts = value.func
        elif isinstance(value, types.FunctionType | type):
            if value is tuple:
                return NotImplemented
            parts = self._definition(value)
        elif callable(value) and "__wrapped__" in getattr(value, "__dict__", ()):
            parts = type(value), value.__wrapped__  # as by functools.cache and Numba
        else:
            return NotImplemented
        return tuple, ([parts],)

    def _definition(self, value: types.FunctionType | type) -> object:
        if value.__module__ not in self._homes:
            return value.__qualname__, sys.modules.get(value.__module__)
        if id(value) in self._seen:
            return value.__qualname__
        self._seen.add(id(value))
        return [*(_members(value) if isinstance(value, type) else _code_and_data(value))]


def _own_source(module: types.ModuleType) -> bytes:
    """Of a module of the user's, which may be edited as a cell may."""
    file = getattr(module, "__file__", None) or ""
    if not file.endswith(".py") or file.startswith(_LIBRARIES) or "site-packages" in file:
        return b""
    return Path(file).read_bytes() if Path(file).is_file() else b""


def _members(kind: type) -> Iterator[object]:
    yield kind.__bases__
    for name, member in vars(kind).items():
        if inspect.isfunction(member) or not (name.startswith("__") or name in _DERIVED):
            yield name, member
    if issubclass(kind, BaseModel):
        for name, field in (kind.model_fields | kind.__private_attributes__).items():
            yield name, field.default, field.default_factory


def _code_and_data(function: types.FunctionType) -> Iterator[object]:
    yield function.__code__, function.__defaults__, function.__kwdefaults__, vars(function)
    yield [cell.cell_contents for cell in function.__closure__ or ()]
    known = function.__globals__
    yield [known[name] for name in _global_names(function.__code__) if name in known]


def _global_names(code: types.CodeType) -> Iterator[str]:
    steps = dis.get_instructions(code)
    yield from (step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            yield from _global_names(inner)
