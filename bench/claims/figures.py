"""Draws a figure: panels of lines with 95% whiskers, on logarithmic axes."""

import math
from pathlib import Path

import matplotlib.figure  # type: ignore[import]
import matplotlib.ticker  # type: ignore[import]

from claims.page import Figure
from claims.samples import Estimate

COLUMNS = 4
MARKERS = "os^Dv<>"
GAP = Estimate(math.nan, math.nan, math.nan)


def draw(figure: Figure, path: Path) -> None:
    columns = min(COLUMNS, len(figure.panels))
    rows = math.ceil(len(figure.panels) / columns)
    canvas = matplotlib.figure.Figure(figsize=(10, 0.8 + 2.5 * rows), layout="constrained")
    for place, panel in enumerate(figure.panels, 1):
        axes = canvas.add_subplot(rows, columns, place, xscale="log", yscale="log")
        means = []
        for marker, (label, samples) in zip(MARKERS, panel.lines.items()):
            points = [sample.estimate() or GAP for sample in samples]
            points = [point if point.value > 0 else GAP for point in points]
            values = [point.value / panel.divisor for point in points]
            means += [value for value in values if not math.isnan(value)]
            (line,) = axes.plot(figure.xs, values, marker=marker, markersize=4, label=label)
            for x, point in zip(figure.xs, points):
                if math.isfinite(point.high):
                    ends = point.low / panel.divisor, point.high / panel.divisor
                    axes.vlines(x, *ends, color=line.get_color(), alpha=0.4)
        # By the means alone: the whiskers of a few runs would flatten the lines.
        bottom, top = min(means, default=1) / 1.5, max(means, default=1) * 1.5
        axes.set(ylim=(bottom, top), xlim=(min(figure.xs) / 1.1, max(figure.xs) * 1.1))
        steps = (1, 2, 5) if top / bottom < 200 else (1,)
        axes.yaxis.set_major_locator(matplotlib.ticker.LogLocator(subs=steps))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.set_xticks(figure.xs, [f"{x:g}" for x in figure.xs])
        axes.minorticks_off()
        axes.grid(alpha=0.25)
        axes.set_title(panel.title, fontsize=10)
    canvas.supxlabel(figure.x_label, fontsize=10)
    canvas.suptitle(" ", fontsize=16)  # keeps a strip free for the legend
    handles, labels = canvas.axes[0].get_legend_handles_labels()
    canvas.legend(handles, labels, loc="upper center", ncol=len(labels), frameon=False, fontsize=9)
    path.parent.mkdir(exist_ok=True)
    canvas.savefig(path, dpi=90)
