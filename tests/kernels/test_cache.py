"""A copy of the package, in real processes."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

PROBE = """
import numpy as np
from wtuc_cli.kernels.moves.genetic_moves import mutate
from wtuc_cli.kernels.jit import compile_kernels
compile_kernels([mutate], lambda: print("compiled"))
bits = np.zeros((1, 1000), np.uint8)
mutate(bits, 0.5, np.ones(1, np.uint64))
print(bits.sum())
"""
THREADS = """
from concurrent.futures import ThreadPoolExecutor
from wtuc_cli.kernels.moves.genetic_moves import mutate
from wtuc_cli.kernels.jit import compile_kernels
with ThreadPoolExecutor(8) as pool:
    list(pool.map(compile_kernels, [[mutate]] * 8, [lambda: print("compiled")] * 8))
"""
# The repair calls its steps with literals, as in `hour = 0`, and with variables.
COUNTED = """
from numba.core import event
from wtuc_cli.kernels.jit import compile_kernels
from wtuc_cli.kernels.repair.plain import evaluate_plain
with event.install_recorder("numba:compile") as recorder:
    compile_kernels([evaluate_plain])
for _, compiled in recorder.buffer:
    function = compiled.data["dispatcher"].py_func
    if compiled.is_start and function.__module__.startswith("wtuc_cli."):
        print(f"{function.__module__}.{function.__name__}")
"""


@pytest.fixture
def package(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(ROOT / "wtuc_cli", tmp_path / "wtuc_cli", ignore=ignored)


def probe(package, code=PROBE, **variables):
    home = str(package.parent / "home")
    env = {k: v for k, v in os.environ.items() if not k.endswith("_CACHE_DIR")}
    env |= {"XDG_CACHE_HOME": home, "LOCALAPPDATA": home, **variables}
    command = [sys.executable, "-c", code]
    return subprocess.check_output(command, cwd=package.parent, env=env, text=True).split()


def test_a_change_in_a_kernel_called_from_another_file_is_noticed(package):
    first = probe(package)
    assert first[0] == "compiled"
    assert probe(package) == first[1:]
    draws = package / "kernels" / "draws.py"
    draws.write_text(draws.read_text().replace("2.0**-53", "0.0"))
    assert probe(package) == ["compiled", "1000"]


def test_an_install_that_cannot_be_written_is_cached_elsewhere(package):
    (package / "kernels" / "__pycache__").touch()  # blocks the folder even for root
    assert probe(package)[0] == "compiled"
    assert probe(package)[0] != "compiled"
    assert list((package.parent / "home").rglob("*.nbi"))


@pytest.mark.parametrize("other_cpu", [{"NUMBA_CPU_NAME": "generic"}, {"NUMBA_CPU_FEATURES": ""}])
def test_another_cpu_shares_no_file(package, other_cpu):
    probe(package)
    files = {path: path.read_bytes() for path in package.rglob("*.nb?")}
    assert probe(package, **other_cpu)[0] == "compiled"
    assert len(list(package.rglob("*.nb?"))) == 2 * len(files) > 0
    assert all(path.read_bytes() == content for path, content in files.items())


def test_a_damaged_file_is_compiled_again(package):
    first = probe(package)
    for pattern, kept_bytes in (("*.nbi", 0), ("*.nbc", 100)):
        for path in package.rglob(pattern):
            path.write_bytes(path.read_bytes()[:kept_bytes])
        assert probe(package) == first
    assert probe(package) == first[1:]
    # Windows allows a path 260 characters, and an install in a venv takes some 150 of them.
    assert all(len(str(path.relative_to(package))) < 60 for path in package.rglob("*.nb?"))


def test_damage_inside_the_machine_code_is_noticed(package):
    first = probe(package)
    for path in package.rglob("*.nbc"):
        content = bytearray(path.read_bytes())
        content[len(content) // 8] ^= 0xFF  # the file keeps its length, and can still be unpickled
        path.write_bytes(content)
    assert probe(package) == first
    assert probe(package) == first[1:]


def test_a_second_process_compiles_into_the_same_cache(package):
    code = PROBE.replace("import mutate", "import cross_pairs, mutate")
    code = code.replace("[mutate]", "[cross_pairs, mutate]").replace(
        '"))', '"), on_two_cores=True)'
    )
    first = probe(package, code, PYTHONPATH=str(package.parent))
    assert first[0] == "compiled"
    assert probe(package, code) == first[1:]


def test_there_are_as_many_compilations_as_functions(package):
    compiled = probe(package, COUNTED)
    assert "wtuc_cli.kernels.repair.tally._withhold" in compiled
    assert sorted(compiled) == sorted(set(compiled))


def test_threads_may_load_the_kernels_together(package):
    assert probe(package, THREADS) == ["compiled"]
