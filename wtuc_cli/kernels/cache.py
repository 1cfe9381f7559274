"""Where compiled kernels are kept."""

import atexit
import contextlib
import functools
import hashlib
import os
import pickle
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType, SimpleNamespace

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys

from wtuc_cli.text import digest

_KERNELS = Path(__file__).parent
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_IMPORT = re.compile(r"^from (wtuc_cli[\w.]*) import (\([^)]*|.*)", re.MULTILINE)


class _CheckedFiles(IndexDataCacheFile):
    """Numba's files, each ending in a checksum: damaged machine code would load, and then crash."""

    def _dump(self, content: object) -> bytes:
        pickled: bytes = super()._dump(content)
        return pickled + hashlib.sha256(pickled).digest()

    def _load_data(self, name: str) -> object:
        data = Path(self._data_path(name)).read_bytes()
        pickled, checksum = data[:-_CHECKSUM_BYTES], data[-_CHECKSUM_BYTES:]
        if hashlib.sha256(pickled).digest() != checksum:
            raise ValueError(f"{name} is damaged")
        return pickle.loads(pickled)


class KernelCache(FunctionCache):
    """Numba's cache, in files named after all the source that a kernel depends on.

    Numba checks only the file that defines a kernel, so on its own it would serve stale code
    after a change to a kernel that is called from another file. Its names are also too long for
    Windows. And it numbers the files of different CPUs in one index, without a lock, so nodes that
    share a folder could load each other's machine code. Here the CPU is part of the name.
    So this uses private parts of Numba for right results, not for speed.
    """

    def __init__(self, function: Callable[..., object], cpu: tuple[str, ...]) -> None:
        # Numba's own constructor would look for a folder beside the source.
        self._name, self._py_func = function.__name__, function
        self._impl = self._impl_class.__new__(self._impl_class)
        self._impl._lineno = function.__code__.co_firstlineno
        self._impl._locator = SimpleNamespace(ensure_cache_path=lambda: None, _py_file=self._name)
        sources = sorted(_ingredients(function.__module__))
        name = digest("".join([function.__name__, sys.version, numba.__version__, *cpu, *sources]))
        self._cache_path = str(cache_folder())
        self._cache_file = _CheckedFiles(self._cache_path, name, source_stamp=0)
        self.enable()

    def load_overload(self, signature: object, context: object) -> object:
        # Numba's own method would import SciPy, and fail on a damaged file.
        try:
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # a file cut short by a full disk or a crash can raise anything
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with contextlib.suppress(OSError):  # on a full disk the kernel still runs
            super().save_overload(signature, compiled)


def _path(module: str) -> Path:
    path = _KERNELS.parents[1].joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


@functools.cache
def _ingredients(module: str) -> frozenset[str]:
    """The source of a module of kernels and of those that it imports, directly or not.

    From the other packages, only a constant can become a part of the machine code.
    """
    source = _path(module).read_text("utf-8")
    found = {source}
    for parent, names in _IMPORT.findall(source):
        values = [vars(sys.modules[parent]).get(name) for name in re.findall(r"\w+", names)]
        found |= {f"{parent} {names} {it!r}" for it in values if isinstance(it, int | float)}
        modules = [parent, *(it.__name__ for it in values if isinstance(it, ModuleType))]
        for each in modules:
            if each != module and each.startswith(f"{__package__}."):
                found |= _ingredients(each)
    return frozenset(found)


@functools.cache
def cache_folder() -> Path:
    name = "kernels"
    for parent in _candidates():
        if _is_writable(parent / name):
            return parent / name
    scratch = tempfile.mkdtemp(prefix="wtuc-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    os.environ["WTUC_CACHE_DIR"] = scratch  # so that workers need not compile again
    return Path(scratch) / name


def _candidates() -> Iterator[Path]:
    for variable in ("WTUC_CACHE_DIR", "NUMBA_CACHE_DIR"):
        if os.environ.get(variable):
            yield Path(os.environ[variable])
    yield _KERNELS / "__pycache__"
    user_cache = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    if user_cache:
        yield Path(user_cache) / "wtuc"
    try:
        yield Path.home() / ".cache" / "wtuc"
    except RuntimeError:  # an account without a home
        return


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
