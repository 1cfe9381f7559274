"""A benchmark is a public function of a module here that takes only the number of runs."""

import argparse
import importlib
import inspect
import pkgutil
import platform
from collections.abc import Callable
from typing import get_type_hints

import joblib

import benchmarks

parser = argparse.ArgumentParser("python -m benchmarks", description="Prints Markdown tables.")
parser.add_argument("names", nargs="*", help="MODULE or MODULE.FUNCTION; none lists them all")
parser.add_argument("--runs", type=int, default=30, help="runs behind each mean (30)")


def benchmarks_of(module_name: str) -> dict[str, Callable[[int], None]]:
    module = importlib.import_module(f"benchmarks.{module_name}")
    return {
        f"{module_name}.{name}": function
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__
        and not name.startswith("_")
        and list(get_type_hints(function).values()) == [int, type(None)]
    }


def chosen(name: str, modules: list[str]) -> list[Callable[[int], None]]:
    module_name = name.partition(".")[0]
    found = benchmarks_of(module_name) if module_name in modules else {}
    functions = [function for full, function in found.items() if name in (full, module_name)]
    return functions or parser.error(f"no benchmark is called {name}")


def main() -> None:
    arguments = parser.parse_args()
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    modules = [it.name for it in pkgutil.iter_modules(benchmarks.__path__) if it.name[0] != "_"]
    if not arguments.names:
        print(*(name for module in modules for name in benchmarks_of(module)), sep="\n")
        return
    functions = [function for name in arguments.names for function in chosen(name, modules)]
    print(f"{platform.machine()}, {joblib.cpu_count()} CPUs, Python {platform.python_version()}")
    for function in functions:
        function(arguments.runs)


if __name__ == "__main__":
    main()
