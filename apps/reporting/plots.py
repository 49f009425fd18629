"""Drawing a Plot in the house style."""

import io
import threading
from typing import Literal

import matplotlib as mpl
from cycler import cycler
from matplotlib.axis import Axis
from matplotlib.dates import AutoDateLocator, DateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from .blocks import Plot

INK, RIVER, SALMON, MOSS, OCHRE, GREY = (
    "#1f2a2e",
    "#1d5c6e",
    "#c4552d",
    "#5d7a3a",
    "#b8860b",
    "#aab2b0",
)

_STYLE = {
    # Labels hold users' text, in which a dollar sign is a dollar sign.
    "text.parse_math": False,
    "font.size": 9,
    "text.color": INK,
    "axes.edgecolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=[RIVER, SALMON, MOSS, OCHRE, "#6b4c8a", GREY]),
    "grid.color": "#e4e1d6",
    "legend.frameon": False,
    "svg.hashsalt": "weirbook",
}
# Matplotlib's style and fonts are shared by all threads.
_drawing = threading.Lock()


def render(plot: Plot, file_format: Literal["svg", "png"] = "svg") -> bytes:
    out = io.BytesIO()
    with _drawing, mpl.rc_context(_STYLE):  # type: ignore[arg-type]
        figure = Figure(figsize=plot.size, layout="constrained")
        plot.draw(figure.subplots())
        figure.savefig(out, format=file_format, dpi=200, transparent=file_format == "svg")
    return out.getvalue()


def as_counts(axis: Axis) -> None:
    axis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))


def as_dates(axis: Axis) -> None:
    axis.set_major_locator(AutoDateLocator(minticks=3, maxticks=7, interval_multiples=False))
    axis.set_major_formatter(DateFormatter("%b %d"))
