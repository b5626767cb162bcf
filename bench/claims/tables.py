"""Figures as text, and Markdown tables of them."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from claims.samples import Sample


@dataclass(frozen=True)
class Unit:
    convert: Callable[[float], float]
    suffix: str = ""
    signed: bool = False
    decimals: int | None = None  # None is two or three significant digits

    def number(self, value: float) -> str:
        shown = self.convert(value)
        decimals = self.decimals
        if decimals is None:
            decimals = 0 if shown == 0 else max(0, 1 - math.floor(math.log10(abs(shown))))
        return f"{shown:{'+' if self.signed else ''}z,.{decimals}f}"


NUMBER = Unit(float)
COUNT = Unit(float, decimals=0)
TIMES = Unit(float, "×")
PERCENT = Unit(lambda share: 100 * share, "%")
FINE_PERCENT = Unit(lambda share: 100 * share, "%", decimals=1)
CHANGE = Unit(lambda ratio: 100 * (ratio - 1), "%", signed=True, decimals=0)
FINE_CHANGE = Unit(CHANGE.convert, "%", signed=True, decimals=1)
SAVING = Unit(lambda ratio: 100 * (1 - ratio), "%", decimals=1)
MILLISECONDS = Unit(lambda ns: ns / 1e6, " ms")
MEGABYTES = Unit(lambda size: size / 2**20, " MB", decimals=1)

WIDEST_INTERVAL = 100  # as the ratio of its ends; the digits of a wider one say nothing


def cell(sample: Sample, unit: Unit, interval: bool = True) -> str:
    """The mean, its interval unless that rounds to the mean, and what is missing from both."""
    failures = sorted(sample.failures)
    estimate = sample.estimate()
    if estimate is None:
        return ", ".join(failures) or "no run"
    text = unit.number(estimate.value) + unit.suffix
    if interval and len(sample.values) > 1:
        low, high = map(unit.number, sorted([estimate.low, estimate.high], key=unit.convert))
        if estimate.high > WIDEST_INTERVAL * estimate.low > 0:
            text += " (too wide)"
        elif low != high:
            text += f" ({low} to {high})"
    left_out = [f"without {', '.join(sample.left_out)}"] if sample.left_out else []
    return "; ".join([text, *failures, *left_out])


def mean(sample: Sample, unit: Unit) -> str:
    """For a figure that only explains another."""
    return cell(sample, unit, interval=False)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
