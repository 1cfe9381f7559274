"""The names of the repairs and dispatches. Configs import this, so it imports no kernel."""

from typing import Literal

Repair = Literal["sparing", "strict", "minimal", "guided"]
DEFAULT_REPAIR: Repair = "sparing"
Dispatch = Literal["look_ahead", "hourly"]
DEFAULT_DISPATCH: Dispatch = "look_ahead"
