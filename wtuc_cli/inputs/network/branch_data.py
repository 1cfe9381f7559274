"""From a branch's electrical data to our model of it (MATPOWER's manual, section 3.7)."""

import math
from dataclasses import dataclass

from wtuc_cli.model.network import Branch

USUAL_BASE_MVA = 100.0
_FULL_TURN_DEG = 360


@dataclass(frozen=True)
class BranchData:
    """What a MATPOWER file or a table says of one branch."""

    reactance: float
    limit_mw: float
    emergency_mw: float
    tap_ratio: float = 0.0  # 0 is none
    shift_mw: float = 0.0
    shift_deg: float = 0.0
    angle_min_deg: float = -math.inf
    angle_max_deg: float = math.inf
    base_mva: float = USUAL_BASE_MVA

    @property
    def angle_range_deg(self) -> tuple[float, float]:
        """The limits on the angle across it. Two zeros are none, and so is a full turn."""
        least, most = self.angle_min_deg, self.angle_max_deg
        if least <= -_FULL_TURN_DEG:
            least = -math.inf
        if most >= _FULL_TURN_DEG:
            most = math.inf
        return (-math.inf, math.inf) if least == most == 0 else (least, most)

    @property
    def needs_base(self) -> bool:
        return bool(self.shift_deg) or any(map(math.isfinite, self.angle_range_deg))

    def branch(self, name: str, ends: tuple[str, str]) -> Branch:
        """Build the branch. A ValueError says why the model cannot state it."""
        reactance = self.reactance * (self.tap_ratio or 1.0)
        if reactance == 0:  # `Network.faults` names all of these
            return Branch(name, *ends, reactance)
        mw_per_deg = self.base_mva * math.radians(1) / reactance
        shift_mw = self.shift_mw
        if self.shift_deg:
            shift_mw -= self.base_mva * math.radians(self.shift_deg) / reactance
        least_deg, most_deg = self.angle_range_deg
        least_mw, most_mw = sorted(shift_mw + mw_per_deg * deg for deg in (least_deg, most_deg))
        least_mw, most_mw = max(least_mw, -self.limit_mw), min(most_mw, self.limit_mw)
        if least_deg > most_deg or least_mw > most_mw:
            raise ValueError(f"the limits on the angle of {name} allow no flow within its rating")
        if not math.isclose(-least_mw, most_mw):
            raise ValueError(
                f"the limits on the angle of {name} allow {least_mw:g} to {most_mw:g} MW, but a "
                "branch has one limit for both directions; give it a rating within that range, "
                "or set its limits on the angle to -360 and 360"
            )
        return Branch(name, *ends, reactance, most_mw, self.emergency_mw, shift_mw)
