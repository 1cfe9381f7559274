"""The one way to state a figure: a DataFrame, a caption, and a kind of plot from `figures`."""

from collections.abc import Callable
from dataclasses import dataclass, field

import pandas as pd
from matplotlib.figure import Figure

from wtuc_cli.report.figures.style import journal_style, render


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

    def files(self) -> tuple[dict[str, bytes], float]:
        """Its file in each format, and its width in inches."""
        with journal_style():
            figure = self.plot(self.data)
            return render(figure), figure.get_figwidth()
