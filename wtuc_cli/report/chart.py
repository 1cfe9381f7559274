"""The one way to state a figure: a DataFrame, a caption, and a kind of plot from `figures`."""

from collections.abc import Callable
from dataclasses import dataclass, field

import pandas as pd
from matplotlib.figure import Figure

from wtuc_cli.report.figures.style import PAGE_IN, journal_style, render


@dataclass(frozen=True, eq=False)
class Chart:
    name: str  # of its files
    caption: str
    data: pd.DataFrame = field(repr=False)
    plot: Callable[[pd.DataFrame], Figure] = field(repr=False)

    def draw(self) -> Figure:
        """A new Matplotlib figure, which is the caller's to restyle."""
        with journal_style():
            figure = self.plot(self.data)
            figure.draw_without_rendering()  # ticks are made late, and would miss the style
        return figure

    def files(self) -> tuple[dict[str, bytes], bool]:
        """Its file in each format, and whether it is as wide as a page."""
        with journal_style():
            figure = self.plot(self.data)
            files = {kind: render(figure, kind) for kind in ("png", "pdf")}
        return files, figure.get_figwidth() == PAGE_IN
