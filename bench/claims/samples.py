"""A figure's value in each round of an experiment, and the interval that follows from them."""

from __future__ import annotations

import math
import statistics
from collections.abc import Mapping
from dataclasses import dataclass


def _student_coverage(angle: float, freedom: int) -> float:
    """P(|t| < sqrt(freedom) * tan(angle)), which is a finite series for whole degrees."""
    odd = freedom % 2
    term = math.cos(angle) if odd else 1.0
    total = 0.0
    for power in range(odd, freedom - 1, 2):
        total += term
        term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
    total *= math.sin(angle)
    return (angle + total) * 2 / math.pi if odd else total


def student_t95(freedom: int) -> float:
    low, high = 0.0, math.pi / 2
    while high - low > 1e-9:
        middle = (low + high) / 2
        low, high = (middle, high) if _student_coverage(middle, freedom) < 0.95 else (low, middle)
    return math.sqrt(freedom) * math.tan(low)


@dataclass(frozen=True)
class Estimate:
    """A mean with its 95% interval. That of a single value is unbounded."""

    value: float
    low: float = 0.0
    high: float = math.inf


@dataclass(frozen=True)
class Sample:
    values: Mapping[int, float]  # by round; never negative
    failures: frozenset[str] = frozenset()  # why other rounds have no value
    left_out: tuple[str, ...] = ()  # the cases that an overall mean lacks

    def __truediv__(self, other: Sample) -> Sample:
        """Pairs the runs of one round, so that a drift of the machine cancels."""
        rounds = self.values.keys() & other.values.keys()
        ratios = {n: self.values[n] / other.values[n] for n in rounds if other.values[n] != 0}
        undefined = {"division by zero"} if len(ratios) < len(rounds) else set()
        return Sample(ratios, self.failures | other.failures | undefined)

    def estimate(self) -> Estimate | None:
        """The geometric mean, so that a ratio and its inverse agree; arithmetic if a value is 0."""
        values = list(self.values.values())
        if len(values) < 2:
            return Estimate(values[0]) if values else None
        if min(values) == max(values):
            return Estimate(values[0], values[0], values[0])
        geometric = min(values) > 0
        points = [math.log(value) for value in values] if geometric else values
        mean = statistics.fmean(points)
        margin = student_t95(len(points) - 1) * statistics.stdev(points) / math.sqrt(len(points))
        if geometric:
            return Estimate(math.exp(mean), math.exp(mean - margin), math.exp(mean + margin))
        return Estimate(mean, max(0.0, mean - margin), mean + margin)


def overall(cases: Mapping[str, Sample]) -> Sample:
    """Each round's geometric mean over the cases in which no run failed."""
    whole = {name: case for name, case in cases.items() if case.values and not case.failures}
    if not whole:
        return Sample({}, frozenset().union(*(case.failures for case in cases.values())))
    rounds = set.intersection(*(set(case.values) for case in whole.values()))
    means = {n: math.prod(c.values[n] ** (1 / len(whole)) for c in whole.values()) for n in rounds}
    return Sample(means, left_out=tuple(name for name in cases if name not in whole))


def least(cases: Mapping[float, Sample]) -> float | None:
    """The case with the lowest mean, among those in which no run failed."""
    means = {
        key: estimate.value
        for key, case in cases.items()
        if not case.failures and (estimate := case.estimate()) is not None
    }
    return min(means, key=means.__getitem__) if means else None
