"""How every figure looks: sized for a journal column, and readable in grey."""

import io
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from wtuc_cli.report.escaping import code_point, one_line

COLUMN_IN = 3.5
PAGE_IN = 7.16
DPI = 300
INK, GREY, PALE = "#1a1a1a", "#6e6e6e", "#e4e4e4"
BLUE, ORANGE, GREEN = "#0072b2", "#d55e00", "#009e73"
RED, PINK, SKY = "#b2182b", "#cc79a7", "#8fc9ee"

# Scripts that DejaVu lacks are drawn with whichever of these the machine has.
_SPARE_FONTS = ("Microsoft YaHei", "Arial Unicode MS", "Noto Sans CJK JP", "Droid Sans Fallback")

_SETTINGS = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.titlelocation": "left",
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "legend.handlelength": 2.8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": PALE,
    "grid.linewidth": 0.4,
    "hatch.linewidth": 0.4,
    "lines.linewidth": 1.2,
    "lines.markersize": 3.5,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "text.parse_math": False,  # names and dollar signs stay text
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
}


class Layer(NamedTuple):
    """How one column of a DataFrame is drawn, as an area, a bar or a line."""

    key: str
    name: str  # in the legend
    look: dict[str, Any]  # Matplotlib's properties


def solid(colour: Any) -> dict[str, Any]:
    return {"facecolor": colour, "edgecolor": "white", "linewidth": 0.2}


def hatched(colour: str, hatch: str) -> dict[str, Any]:
    return {"facecolor": "white", "edgecolor": colour, "hatch": 6 * hatch, "linewidth": 0}


def line(colour: str, dashes: str = "-") -> dict[str, Any]:
    return {"color": colour, "linestyle": dashes, "linewidth": 1.1}


@dataclass(frozen=True)
class Pen:
    color: str
    linestyle: Any
    marker: str


# Okabe and Ito's colours. Dashes and markers tell the series apart without them.
PENS = (
    Pen(BLUE, "-", "o"),
    Pen(ORANGE, (0, (4, 1.5)), "s"),
    Pen(GREEN, (0, (5, 1.2, 1, 1.2)), "^"),
    Pen(PINK, (0, (1, 1)), "D"),
    Pen("#e69f00", (0, (8, 1.5)), "v"),
    Pen("#56b4e9", (0, (3, 1, 1, 1, 1, 1)), "P"),
    Pen(INK, (0, (2, 2)), "X"),
    Pen("#999999", "-", "*"),
)
PLAIN_PEN = Pen(INK, "-", "o")  # for a line that stands for no one experiment


class Palette:
    """Gives each method or plan a pen, which it then keeps in every figure of a report."""

    def __init__(self) -> None:
        self._places: dict[str, int] = {}

    def pens(self, names: Sequence[str]) -> dict[str, Pen]:
        """Pens are used again once all are taken, but no two lines in one figure share one."""
        places = [self._places.setdefault(name, len(self._places) % len(PENS)) for name in names]
        if len(set(places)) < len(places) <= len(PENS):
            places = list(range(len(places)))
        return {name: PENS[place] for name, place in zip(names, places, strict=True)}


@contextmanager
def journal_style() -> Iterator[None]:
    """Draw and render inside this; the user's own Matplotlib settings do not apply."""
    with matplotlib.style.context(["default", {**_SETTINGS, "font.family": list(_families())}]):
        yield


def new_figure(width_in: float = COLUMN_IN, height_in: float = 2.5) -> Figure:
    """A figure that needs no display and is unknown to pyplot."""
    figure = Figure(figsize=(width_in, height_in), dpi=DPI, layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def render(figure: Figure, kind: str) -> bytes:
    """Its file in this format. The same figure always gives the same bytes."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)  # or each file would lay it out and draw it twice
    buffer, metadata = io.BytesIO(), {"CreationDate": None} if kind == "pdf" else None
    figure.savefig(buffer, format=kind, dpi=DPI, metadata=metadata)
    return buffer.getvalue()


def drawable(name: str, width: int = 48) -> str:
    """A user's text as a label, in lines of so many characters, none missing from the font."""
    text = "".join(c if ord(c) in _glyphs() else code_point(c) for c in one_line(name))
    return textwrap.fill(text, width)


@cache
def _families() -> tuple[str, ...]:
    installed = set(font_manager.get_font_names())
    return ("DejaVu Sans", *(family for family in _SPARE_FONTS if family in installed))


@cache
def _glyphs() -> frozenset[int]:
    paths = [font_manager.findfont(family) for family in _families()]
    return frozenset(code for path in paths for code in font_manager.get_font(path).get_charmap())
