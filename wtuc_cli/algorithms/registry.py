"""Finds an algorithm by name: built in, in a user's file, or behind an entry point."""

import difflib
import hashlib
import importlib
import importlib.metadata
import importlib.util
import inspect
import linecache
import sys
import tokenize
import traceback
import types
from dataclasses import dataclass
from pathlib import Path

from wtuc_cli.algorithms.base import Algorithm
from wtuc_cli.algorithms.declaration import GUIDED
from wtuc_cli.algorithms.repair_rule import DEFAULT_DISPATCH, DEFAULT_REPAIR, Dispatch, Repair
from wtuc_cli.errors import InputError
from wtuc_cli.model.problem import Problem

ENTRY_POINT_GROUP = "wtuc.algorithms"
_BUILT_IN = {
    "ga": "Ga",
    "nbabc": "Nbabc",
    "nbabc_ls": "NbabcLs",
    "nbabc_gc": "NbabcGc",
    "lagrangian": "Lagrangian",
    "random_search": "RandomSearch",
    "ruin_recreate": "RuinRecreate",
}
_PACKAGE = Path(__file__).parents[1]


@dataclass(frozen=True)
class AlgorithmSource:
    """Where an algorithm comes from. A user's file travels as text, so workers need no copy."""

    name: str
    class_name: str
    digest: str
    module: str
    code: str | None = None
    path: Path | None = None

    def load(self) -> type[Algorithm]:
        """Import the class. This runs the user's code."""
        try:
            module = importlib.import_module(self.module) if self.code is None else self._execute()
        except (Exception, SystemExit) as error:
            raise InputError(f"{self._place_of(error)}: {type(error).__name__}: {error}") from error
        found = getattr(module, self.class_name, None)
        if found is None:
            classes = [name for name, value in vars(module).items() if _is_runnable(value)]
            hint = f"it has {', '.join(classes)}" if classes else "it has no algorithm"
            raise InputError(f"{self.path or self.module}: no class {self.class_name}; {hint}")
        if not _is_runnable(found):
            raise InputError(
                f"{self.name} must be a subclass of wtuc_cli.Algorithm with a run(self, search)"
            )
        return found

    def _execute(self) -> types.ModuleType:
        if self.module not in sys.modules:
            code, filename = self.code or "", str(self.path)
            # Tracebacks show the lines that ran, even on a worker without the file.
            linecache.cache[filename] = (len(code), None, code.splitlines(True), filename)
            module = sys.modules[self.module] = types.ModuleType(self.module)
            module.__file__ = filename
            try:
                exec(compile(code, filename, "exec"), vars(module))
            except BaseException:
                del sys.modules[self.module]
                raise
        return sys.modules[self.module]

    def _place_of(self, error: BaseException) -> str:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(self.path)]
        return f"{self.path}, line {lines[-1]}" if lines else str(self.path or self.name)


def algorithm_names() -> list[str]:
    return list(dict.fromkeys([*_BUILT_IN, *sorted(_entry_points().names)]))


def find_algorithm(name: str, folder: Path) -> AlgorithmSource:
    """Locate an algorithm without loading it. A file's path is relative to `folder`."""
    if name in _BUILT_IN:
        layers = ("algorithms", "solver", "kernels", "model")
        files = sorted(path for layer in layers for path in (_PACKAGE / layer).rglob("*.py"))
        digest = _digest("".join(path.read_text("utf-8") for path in files))
        return AlgorithmSource(name, _BUILT_IN[name], digest, f"wtuc_cli.algorithms.{name}")
    file_name, _, class_name = name.rpartition(":")
    if file_name.endswith(".py"):
        return _from_file(folder / file_name, class_name)
    if name.endswith(".py"):
        raise InputError(f"name the class too, as in {name}:MyMethod")
    if name in _entry_points().names:
        return _from_entry_point(_entry_points()[name])
    names = algorithm_names()
    nearest = difflib.get_close_matches(name.lower(), names, n=1)
    hint = f"did you mean {nearest[0]}? " if nearest else ""
    raise InputError(f"unknown algorithm {name!r}; {hint}Use {', '.join(names)} or file.py:Class")


def require_suitable(
    kind: type[Algorithm],
    problem: Problem,
    repair: Repair = DEFAULT_REPAIR,
    dispatch: Dispatch = DEFAULT_DISPATCH,
) -> None:
    """Refuse a problem that the algorithm cannot solve, and name the algorithms that can."""
    if objection := kind._scope.objection(problem):
        kinds = {name: find_algorithm(name, Path()).load() for name in _BUILT_IN}
        own_name = next((name for name in kinds if kinds[name] is kind), kind.__name__)
        able = [name for name in kinds if not kinds[name]._scope.objection(problem)]
        ways = ", ".join(able), "`wtuc solve`"
        raise InputError(f"{own_name} {objection}; use {' or '.join(filter(None, ways))}")
    is_guided = repair == "guided" and not kind._traits.own_evaluations
    if is_guided and (objection := GUIDED.objection(problem)):
        raise InputError(f"repair: guided {objection}; use repair: {DEFAULT_REPAIR}")


def _from_file(path: Path, class_name: str) -> AlgorithmSource:
    try:
        with tokenize.open(path) as file:
            code = file.read()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except (SyntaxError, UnicodeError) as error:
        raise InputError(f"{path}: not readable as Python source; save it as UTF-8") from error
    digest = _digest(code)
    name = f"{path.name}:{class_name}"
    return AlgorithmSource(name, class_name, digest, f"wtuc_user_{digest[:16]}", code, path)


def _from_entry_point(point: importlib.metadata.EntryPoint) -> AlgorithmSource:
    try:
        spec = importlib.util.find_spec(point.module)
    except ImportError:
        spec = None
    if spec is None or spec.origin is None:
        raise InputError(f"algorithm {point.name}: its module {point.module} is not installed")
    version = point.dist.version if point.dist else ""
    digest = _digest(version + Path(spec.origin).read_text("utf-8", "replace"))
    return AlgorithmSource(point.name, point.attr, digest, point.module)


def _entry_points() -> importlib.metadata.EntryPoints:
    return importlib.metadata.entry_points(group=ENTRY_POINT_GROUP)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _is_runnable(value: object) -> bool:
    is_algorithm = inspect.isclass(value) and issubclass(value, Algorithm)
    return is_algorithm and not inspect.isabstract(value)
