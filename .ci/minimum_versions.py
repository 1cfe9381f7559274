"""Prints each dependency, the cluster's too, pinned to the oldest version that is allowed."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["cluster"]:
    if floor := re.match(r"([^<>]+)>=([\d.]+)", requirement):
        print(f"{floor[1]}=={floor[2]}", end=" ")
