from pathlib import Path
from typing import Annotated, Any

import typer

from wtuc_cli.cli.console import note, say, shown_notes
from wtuc_cli.cli.files import require_writable, save_picture
from wtuc_cli.cli.options import Config, Overrides
from wtuc_cli.errors import InputError
from wtuc_cli.text import counted

wind = typer.Typer(help="Fit measured wind speeds, or draw outcomes.", no_args_is_help=True)


def _option(metavar: str, text: str, default: str | bool = False) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=default)


@wind.command()
def fit(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="One station's files.")],
    out: Annotated[Path | None, _option("CSV", "Where to write.", "standard output")] = None,
    plot: Annotated[Path | None, _option("FILE", "Draw the fit as .png, .pdf or .svg.")] = None,
    format: Annotated[str | None, _option("NAME", "A preset, a YAML file of one, or none.")] = None,
    column: Annotated[str | None, _option("NAME", "The speed's column, or U,V.")] = None,
    where: Annotated[list[str] | None, _option("NAME=VALUE", "Use only such rows.")] = None,
    without: Annotated[list[str] | None, _option("NAME=VALUE", "Leave out such rows.")] = None,
    lines: Annotated[str | None, _option("RANGES", "Read only these lines, as in 12-900.")] = None,
    transposed: Annotated[bool, typer.Option("--transposed", help="Rows are columns.")] = False,
    decimal: Annotated[str | None, _option("MARK", "The decimal mark, . or ,")] = None,
    unit: Annotated[str | None, _option("NAME", "m/s, mph, km/h, knots or 0.1 m/s.")] = None,
    height: Annotated[float | None, _option("M", "The height of the measurement.")] = None,
    height_row: Annotated[bool, typer.Option("--height-row", help="Row 2 has heights.")] = False,
    hub_height: Annotated[float | None, _option("M", "Scale the speeds to this height.")] = None,
    shear: Annotated[float | None, _option("ALPHA", "The power law's exponent.", "1/7")] = None,
    time_column: Annotated[str | None, _option("NAMES", "The time's column or columns.")] = None,
    date_order: Annotated[str | None, _option("ORDER", "dmy, mdy or ymd.")] = None,
    stamp: Annotated[str | None, _option("WHEN", "A time marks a period's start or end.")] = None,
    step_minutes: Annotated[int | None, _option("N", "The length of a row with no time.")] = None,
    shift_hours: Annotated[float | None, _option("H", "Add this to every time.")] = None,
    start: Annotated[str | None, _option("DATE", "Use only times from this one on.")] = None,
    hours: Annotated[int | None, _option("N", "Use only so many hours.")] = None,
    months: Annotated[str | None, _option("LIST", "Use only these, as in 12,1,2 or 6-8.")] = None,
    missing: Annotated[str | None, _option("LIST", "Further codes for a missing speed.")] = None,
    method: Annotated[str | None, _option("NAME", "epf, or mle for likelihood.", "epf")] = None,
    min_samples: Annotated[int | None, _option("N", "Days needed for each hour.", "10")] = None,
) -> None:
    """Fit a Weibull distribution to each hour of the day, for a config's wind.weibull."""
    given = {name: value for name, value in locals().items() if value is not None}
    from wtuc_cli.inputs.wind.fit import fit_files
    from wtuc_cli.inputs.wind.options import options_from_flags
    from wtuc_cli.inputs.wind.site import Site

    options = options_from_flags(given)
    require_writable(files, out=out, plot=plot)
    with shown_notes() as notes:
        fitted = fit_files(files, options, notes=notes, site=Site())
    _write(out, fitted.csv(), "name it as wind.weibull in a config")
    if plot:
        from wtuc_cli.report.figures.wind_fit import fit_picture

        save_picture(plot, fit_picture(fitted, plot.suffix.lower()[1:]))


@wind.command()
def sample(
    config: Config,
    count: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="How many.", show_default="200, or all of a file"),
    ] = None,
    out: Annotated[Path | None, _option("CSV", "Where to write.", "standard output")] = None,
    plot: Annotated[Path | None, _option("FILE", "Draw their fan as .png, .pdf or .svg.")] = None,
    overrides: Overrides = None,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Give a replay's outcomes, and not a plan's.")
    ] = False,
) -> None:
    """Write outcomes of a config's wind, and say how well a history's past was described."""
    from wtuc_cli.config.problems import files_named
    from wtuc_cli.config.sections.uncertainty import DEFAULT_COUNT, drawn
    from wtuc_cli.inputs.uncertainty.outcomes import outcomes_csv
    from wtuc_cli.results.configs import load_problem
    from wtuc_cli.uncertainty.scores import score
    from wtuc_cli.uncertainty.streams import Purpose

    with shown_notes() as notes:
        settings = [*(overrides or ()), "scenarios=0", "rolling=null"]
        source = load_problem(config, settings, notes=notes, adequate=False).source
        uncertainty = source.uncertainty
        require_writable(files_named(config, settings), out=out, plot=plot)
        if fresh and uncertainty.given:
            raise InputError("--fresh: uncertainty.file has only its own outcomes")
        count = count or len(uncertainty.given or ()) or DEFAULT_COUNT
        outcomes = drawn(source, count, Purpose.REPLAY if fresh else Purpose.PLAN, notes)
    _write(out, outcomes_csv(outcomes), "name it as uncertainty.file in a config")
    if plot:
        from wtuc_cli.report.figures.fan import fan_picture

        came = uncertainty.came(source.problem.hours)
        save_picture(plot, fan_picture(source.problem, outcomes, came, plot.suffix.lower()[1:]))
    if uncertainty.history and (scores := score(uncertainty.history, uncertainty.seed)):
        (say if out else note)(
            f"On {counted(scores.days, 'day')} of the history, each left out of its own outcomes:\n"
            f"  coverage     {scores.coverage:.1%} of the hours lay within the 90% band\n"
            f"  CRPS         {scores.crps_mw:,.1f} MW, against the forecast's mean absolute error "
            f"of {scores.forecast_error_mw:,.1f} MW\n"
            f"  hourly step  {scores.step_mw:,.1f} MW, against a real {scores.real_step_mw:,.1f} MW"
        )


def _write(out: Path | None, text: str, advice: str) -> None:
    from wtuc_cli.results.layout import write_whole

    if out:
        out.parent.mkdir(parents=True, exist_ok=True)
        write_whole(out, text)
        note(f"Wrote {out}; {advice}.")
    else:
        print(text, end="")
