"""Runs one paper's experiments through the `slidegc` command, and keeps their results."""

import hashlib
import json
import re
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TypeVar

from claims.runs import Result, Runs, dispute_checksums, read_runs

Key = TypeVar("Key")

WORKLOADS = ("warehouse", "cache", "pipeline", "graph", "trees", "raytrace", "synthetic")


def size(megabytes: float) -> str:
    kilobytes = round(megabytes * 1024)
    return f"{kilobytes // 1024}M" if kilobytes % 1024 == 0 else f"{kilobytes}K"


@dataclass(frozen=True)
class Config:
    workload: str
    policy: str  # with its options: "rc-hybrid nursery=4M"
    live: float  # in megabytes
    heap: float  # times the live size
    length: float = 1  # times the workload's default number of transactions
    threads: int = 1
    flags: tuple[str, ...] = ()

    def words(self) -> list[str]:
        policy, *options = self.policy.split()
        return [
            self.workload,
            f"--policy={policy}",
            *(f"--set={option}" for option in options),
            f"--param=live={size(self.live)}",
            f"--heap={self.heap:g}x",
            f"--threads={self.threads}",
            *self.flags,
        ]

    def name(self) -> str:
        words = [re.sub("^--(policy=|set=|param=)?", "", word) for word in self.words()]
        return "_".join([*words, f"length={self.length:g}"])


def _call(slidegc: Path, *words: str, tolerated: int = 0) -> str:
    done = subprocess.run([slidegc, *words], capture_output=True, text=True, check=False)
    if done.returncode != 0 and not (done.returncode == tolerated and done.stdout):
        raise ChildProcessError(f"slidegc {' '.join(words)} failed:\n{done.stderr.strip()}")
    return done.stdout


@cache
def _default_transactions(slidegc: Path, workload: str, live: float) -> int:
    words = _call(
        slidegc, "run", workload, f"--param=live={size(live)}", "--print-commands"
    ).split()
    return int(words[words.index("--transactions") + 1])


def _build_digest(slidegc: Path) -> str:
    """Of the command and its library, in a build tree or installed."""
    top = slidegc.resolve().parent.parent
    libraries = [*top.glob("libslidegc.so"), *top.glob("lib*/libslidegc.so")]
    return hashlib.sha256(b"".join(file.read_bytes() for file in [slidegc, *libraries])).hexdigest()


@dataclass
class Lab:
    slidegc: Path
    folder: Path
    runs: int
    scale: float  # multiplies every live size
    threads: Sequence[int]
    measuring: bool  # if not, it only reads the results that are there

    def __post_init__(self) -> None:
        self.used: dict[Path, Runs] = {}

    def set_aside_other_build(self) -> None:
        """Resuming must not mix the runs of two builds."""
        stamp = self.folder / "build"
        digest = _build_digest(self.slidegc)
        if stamp.exists() and stamp.read_text() != digest:
            aside = self.folder.with_name(f"{self.folder.name}.{time.strftime('%Y%m%d-%H%M%S')}")
            self.folder.rename(aside)
            print(f"The results of another build are now in {aside}", file=sys.stderr)
        self.folder.mkdir(parents=True, exist_ok=True)
        stamp.write_text(digest)

    def rounds(self, share: float) -> int:
        return max(2, round(self.runs * share))

    def measure(self, name: str, configs: Mapping[Key, Config], rounds: int) -> dict[Key, Runs]:
        """Runs all configurations once in each round. List together those that are compared."""
        return self._complete(name, configs, rounds, self._run)

    def compile(self, name: str, configs: Mapping[Key, Config], rounds: int) -> dict[Key, Runs]:
        """The same with `slidegc barriers`, whose rows a result has under "builds"."""
        return self._complete(name, configs, rounds, self._study_barriers)

    def _complete(
        self,
        name: str,
        configs: Mapping[Key, Config],
        rounds: int,
        make: Callable[[Config, int, Path], None],
    ) -> dict[Key, Runs]:
        paths = {each: self.folder / name / f"{each.name()}.jsonl" for each in configs.values()}
        found = {config: read_runs(path) for config, path in paths.items()}
        for number in range(rounds if self.measuring else 0):
            # Every other round goes backwards, so that no configuration always follows another.
            order = list(paths)[:: -1 if number % 2 else 1]
            missing = [config for config in order if number not in found[config].results]
            if missing:
                (self.folder / name).mkdir(parents=True, exist_ok=True)
                print(f"{self.folder.name}, {name}: round {number + 1}/{rounds}", file=sys.stderr)
            for config in missing:
                make(config, number, paths[config])
        for path in paths.values():
            results = read_runs(path).results
            self.used[path] = Runs({n: result for n, result in results.items() if n < rounds})
        if make == self._run:
            dispute_checksums(self.used[path] for path in paths.values())
        return {key: self.used[paths[config]] for key, config in configs.items()}

    def _words(self, config: Config) -> list[str]:
        default = _default_transactions(self.slidegc, config.workload, config.live)
        # Some 50 times the usual, so that a collector which thrashes cannot hold up the rest.
        timeout = 10 + round(config.live * config.length)
        return [
            *config.words(),
            f"--transactions={max(1, round(default * config.length))}",
            f"--timeout={timeout}s",
            "--format=json",
        ]

    def _run(self, config: Config, number: int, path: Path) -> None:
        words = [*self._words(config), f"--first-run={number}", f"--out={path}"]
        _call(self.slidegc, "run", *words, tolerated=1)  # a failed run is a result
        if number not in read_runs(path).results:
            raise OSError(f"cannot write to {path}")

    def _study_barriers(self, config: Config, number: int, path: Path) -> None:
        lines = _call(self.slidegc, "barriers", *self._words(config), "--runs=1").splitlines()
        builds = {row["barrier"]: row for row in map(json.loads, lines)}
        results = {**read_runs(path).results, number: dict(run=number, status="ok", builds=builds)}
        draft = path.with_suffix(".new")
        draft.write_text("".join(json.dumps(result) + "\n" for result in results.values()))
        draft.replace(path)

    def _workload_runs(self) -> dict[Path, list[Result]]:
        return {
            path: results
            for path, runs in self.used.items()
            if (results := [result for result in runs.results.values() if "schema" in result])
        }

    def statuses(self) -> Counter[str]:
        return Counter(each["status"] for runs in self._workload_runs().values() for each in runs)

    def machines(self) -> set[str]:
        return {
            "{machine}; Linux {release}; {compiler}".format(
                release=each["environment"]["kernel"].split("-")[0], **each["environment"]
            )
            for runs in self._workload_runs().values()
            for each in runs
        }

    def write_report(self) -> Path:
        report = self.folder.with_suffix(".html")
        _call(self.slidegc, "report", *map(str, self._workload_runs()), "-o", str(report))
        return report
