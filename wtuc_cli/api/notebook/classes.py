"""Gives a class that has no file a file, which workers can load and a results folder can keep."""

import base64
import sys
import types
from pathlib import Path

import cloudpickle

from wtuc_cli.algorithms.base import Algorithm
from wtuc_cli.algorithms.registry import find_algorithm
from wtuc_cli.api.notebook.digest import digest_of
from wtuc_cli.config.sections.method import STATED_DIGEST
from wtuc_cli.errors import InputError

_FILE = '''{digest}
"""{name}, pickled with all that it uses of the notebook or script that defined it."""

import base64
import pickle
import sys

if sys.version_info[:2] != {version}:
    raise RuntimeError("it was pickled by Python {version[0]}.{version[1]}, and needs that version")
{name} = pickle.loads(base64.b64decode({pickled}))
'''


def write_class(kind: type[Algorithm], folder: Path) -> str:
    """Its name as a config gives it. A pickle differs each time, so the file states a digest."""
    name, path = kind.__name__, folder / f"{kind.__name__}.py"
    pickled = _pickled(kind)
    text = _FILE.format(
        digest=f"{STATED_DIGEST}{digest_of(kind)}",
        name=name,
        version=sys.version_info[:2],
        pickled=base64.b64encode(pickled),
    )
    folder.mkdir()
    path.write_text(text, encoding="utf-8")
    # Unpickling here would cut the user's own class off from the notebook's variables.
    module = types.ModuleType(find_algorithm(f"{path}:{name}", Path()).module)
    setattr(module, name, kind)
    sys.modules[module.__name__] = module
    return f"{path}:{name}"


def _pickled(kind: type[Algorithm]) -> bytes:
    """By value, as a worker may be unable to import its module."""
    home = sys.modules.get(kind.__module__)
    by_value = cloudpickle.list_registry_pickle_by_value()
    register = hasattr(home, "__file__") and kind.__module__ not in by_value
    if register:
        cloudpickle.register_pickle_by_value(home)
    try:
        return cloudpickle.dumps(kind)
    except Exception as error:  # it may use any object at all
        raise InputError(
            f"{kind.__name__} uses something that cannot be sent to a worker ({error}); "
            "make that inside its run method"
        ) from error
    finally:
        if register:
            cloudpickle.unregister_pickle_by_value(home)
