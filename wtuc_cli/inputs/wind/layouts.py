"""What stations' files leave unsaid. A layout is known by its headings and the text above them."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Layout:
    name: str = ""
    headings: str = ""  # patterns that some heading's key must each match, space-separated
    above: str = ""  # text that stands above the headings
    speed: str = ""  # the key of the speed's heading, where no general rule finds it
    unit: str | None = None
    stamp: str | None = None
    date_order: str | None = None
    end: str | None = None  # the row that ends the data
    untimed: bool = False  # one row an hour from 1 January, under rows of units and heights

    def fits(self, keys: list[str], above: str) -> bool:
        return self.above in above and all(
            any(re.fullmatch(pattern, key) for key in keys) for pattern in self.headings.split()
        )


GENERAL = Layout()
LAYOUTS = (
    Layout("NOAA NDBC", "yy(yy)? mm dd hh wspd gst", unit="m/s"),
    Layout("NREL TMY3", "datemmddyyyy timehhmm wspdsource", stamp="end", date_order="mdy"),
    Layout("DWD", "stationsid messdatum", speed="f|ff|ff10", unit="m/s"),
    Layout("NASA POWER", r"year mo dy hr ws\d+m", unit="m/s"),
    Layout("Reclamation AgriMet", "datetime", "BEGIN DATA", unit="mph", date_order="mdy",
           end="END DATA"),
    Layout("NREL SAM", "temperature direction speed", untimed=True),
)  # fmt: skip


def find_layout(keys: list[str], above: str) -> Layout:
    return next((layout for layout in LAYOUTS if layout.fits(keys, above)), GENERAL)
