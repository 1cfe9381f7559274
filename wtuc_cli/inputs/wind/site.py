"""What a station's record must say before it can stand for the wind at a farm."""

from dataclasses import dataclass, replace

from wtuc_cli.inputs.tables import Form
from wtuc_cli.inputs.times.timeline import Timeline
from wtuc_cli.inputs.wind.options import WindOptions
from wtuc_cli.inputs.wind.speed_columns import Speed

# Few large turbines have a lower hub, so a speed from under this height is seldom theirs.
LOWEST_USUAL_HUB_M = 80


@dataclass(frozen=True)
class Site:
    """The clocks of the load that a fit is for, and of its station, as far as they are known."""

    load_has_dates: bool = False
    load_offset_seconds: int | None = None  # east of UTC, in the load's first hour
    station_zone: str | None = None


def ask_for_hub_height(speed: Speed, options: WindOptions, form: Form) -> None:
    """Ask for the hub's height if the speed was measured well under the usual one."""
    if options.hub_height or not speed.height_m or speed.height_m >= LOWEST_USUAL_HUB_M:
        return
    form.ask(
        f"the speed was measured at {speed.height_m:g} m, and the wind is stronger at a higher hub",
        "hub_height",
        comment=f"in metres; {speed.height_m:g} keeps the speeds as they are",
    )


def on_clock_of_load(line: Timeline, site: Site, options: WindOptions, form: Form) -> Timeline:
    """Move the station's times to the load's clock, or ask if only one of the two has a zone."""
    if options.shift_hours is not None:
        return line
    if site.load_offset_seconds is None:
        if site.station_zone or (line.in_utc and site.load_has_dates):
            reason = "it has a time zone and the load does not; give the load a `zone`, or"
            form.ask(f"{reason} match their times as they are written", "shift_hours", 0)
        return line
    if line.in_utc:
        return replace(line, local=line.steady + site.load_offset_seconds)
    reason = "the load states its time zone, and this file does not"
    if line.dated:
        comment = "the station's, often UTC; or `shift_hours: 0` to match times as written"
        form.ask(reason, "zone", comment=comment)
    else:
        form.ask(reason, "shift_hours", comment="the load's clock less the station's; it may be 0")
    return line
