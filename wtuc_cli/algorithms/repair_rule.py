"""The names of the repairs. Configs import this, so it must not import the kernels."""

from typing import Literal

Repair = Literal["sparing", "strict", "minimal"]
DEFAULT_REPAIR: Repair = "sparing"
