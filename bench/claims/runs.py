"""The runs of one configuration, and the figures that several papers take from them."""

import json
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from claims.samples import Sample

Result = dict[str, Any]  # a line of a result file; see docs/results.md
Metric = Callable[[Result], float]


def field(*path: str) -> Metric:
    def read(result: Result) -> float:
        value: Any = result
        for key in path:
            value = value[key]
        return float(value)

    return read


def counter(name: str) -> Metric:
    return field("counters", name)


WALL = field("wall_ns")
CPU = field("cpu_ns")
STOPPED = field("collector", "wall_ns")
WORST_PAUSE = field("pauses", "max_ns")
FULL_COLLECTIONS = counter("full_collections")


def mutator_time(result: Result) -> float:
    return WALL(result) - STOPPED(result)


@dataclass
class Runs:
    results: dict[int, Result]  # by round

    def of(self, metric: Metric) -> Sample:
        statuses = Counter(result["status"] for result in self.results.values())
        failures = {
            status if count == len(self.results) else f"{status} in {count} of {len(self.results)}"
            for status, count in statuses.items()
            if status != "ok"
        }
        values = {n: metric(each) for n, each in self.results.items() if each["status"] == "ok"}
        return Sample(values, frozenset(failures))

    def over(self, other: "Runs", metric: Metric) -> Sample:
        return self.of(metric) / other.of(metric)

    def share(self, part: Metric, whole: Metric) -> Sample:
        return self.of(part) / self.of(whole)

    def mark_cons(self) -> Sample:
        """Not `mark_cons_permille`, which includes the building of the live data."""
        return self.share(counter("copied_bytes"), counter("allocated_bytes"))


def read_runs(path: Path) -> Runs:
    text = path.read_text(encoding="utf-8") if path.exists() else ""
    results = {}
    # What follows the last line break is a line that an interruption tore.
    for number, line in enumerate(text.split("\n")[:-1], 1):
        try:
            result = json.loads(line)
            results[result["run"]] = result
        except (ValueError, KeyError, TypeError):
            raise ValueError(f"{path}:{number}: not a result") from None
    return Runs(results)


def dispute_checksums(experiment: Iterable[Runs]) -> None:
    """Fails each run whose checksum is not that of most runs of the same work."""
    by_work: dict[str, list[Result]] = {}
    for runs in experiment:
        for result in runs.results.values():
            if result["status"] == "ok":
                work = [result[key] for key in ("workload", "params", "threads", "transactions")]
                by_work.setdefault(json.dumps(work, sort_keys=True), []).append(result)
    for results in by_work.values():
        votes = Counter(result["checksum"] for result in results)
        for result in results:
            if 2 * votes[result["checksum"]] <= len(results):
                result["status"] = "wrong-checksum"
