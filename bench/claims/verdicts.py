"""Whether a claim holds, by where the interval of our figure lies."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from claims.samples import Sample
from claims.tables import CHANGE, Unit, cell, table

HOLDS, FAILS, UNDECIDED, UNMEASURED = "Holds", "**Fails**", "Undecided", "No result"


@dataclass(frozen=True)
class Claim:
    """That the figure is from `least` to `most` in each of the cases."""

    text: str
    cases: Mapping[str, Sample]
    unit: Unit
    least: float = 0.0
    most: float = math.inf
    cpu: Mapping[str, Sample] | None = None  # CPU time over the baseline's, if it is a comparison

    def judge(self, sample: Sample) -> str:
        estimate = sample.estimate()
        if estimate is None:
            return UNMEASURED
        if sample.failures or len(sample.values) < 2:
            return UNDECIDED
        if estimate.high < self.least or estimate.low > self.most:
            return FAILS
        return HOLDS if self.least <= estimate.low and estimate.high <= self.most else UNDECIDED

    def verdict(self) -> str:
        groups: dict[str, list[str]] = {HOLDS: [], FAILS: [], UNDECIDED: [], UNMEASURED: []}
        for name, sample in self.cases.items():
            groups[self.judge(sample)].append(name)
        found = {verdict: names for verdict, names in groups.items() if names}
        if len(found) == 1:
            return next(iter(found))
        return ". ".join(f"{verdict}: {', '.join(names)}" for verdict, names in found.items())


def _span(cases: Mapping[str, Sample], unit: Unit) -> str:
    """One case with its interval, or the range of the means of several."""
    values = [each.value for case in cases.values() if (each := case.estimate()) is not None]
    if len(cases) == 1 or not values:
        return cell(next(iter(cases.values())), unit)
    ends = sorted([min(values), max(values)], key=unit.convert)
    return " to ".join(dict.fromkeys(unit.number(end) + unit.suffix for end in ends))


def verdict_table(claims: list[Claim]) -> str:
    return table(
        ["The paper's claim", "Here", "CPU time", "Verdict"],
        [
            [c.text, _span(c.cases, c.unit), _span(c.cpu, CHANGE) if c.cpu else "", c.verdict()]
            for c in claims
        ],
    )
