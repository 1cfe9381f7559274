"""Where compiled kernels are kept."""

import atexit
import functools
import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

_KERNELS = Path(__file__).parent


@functools.cache
def cache_folder() -> Path:
    """A writable folder named after all the kernels' source.

    Numba checks only the file that defines a kernel, so on its own it would serve stale code
    after a change to a kernel that is called from another file.
    """
    sources = [*sorted(_KERNELS.rglob("*.py")), _KERNELS.parent / "model" / "problem.py"]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    name = f"kernels-{digest[:12]}"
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
