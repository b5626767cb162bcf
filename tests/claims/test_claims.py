"""The computation behind docs/claims.md on known input, and its use of the command in $SLIDEGC."""

import os
import re
import tempfile
import unittest
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from claims.__main__ import PAPERS
from claims.lab import Config, Key, Lab
from claims.page import fill
from claims.runs import WALL, Runs, dispute_checksums
from claims.samples import Sample, least, overall, student_t95
from claims.tables import CHANGE, NUMBER, SAVING, TIMES, cell
from claims.verdicts import Claim

PAGE = Path(__file__).parents[2] / "docs" / "claims.md"
OUT_OF_MEMORY = Sample({}, frozenset({"out-of-memory"}))


def sample(*values: float) -> Sample:
    return Sample(dict(enumerate(values)))


class Statistics(unittest.TestCase):
    def test_t_is_that_of_the_tables(self) -> None:
        for freedom, t in {1: 12.706, 2: 4.303, 3: 3.182, 4: 2.776, 39: 2.023, 120: 1.980}.items():
            self.assertAlmostEqual(student_t95(freedom), t, places=3)

    def test_interval_of_a_ratio(self) -> None:
        # The logarithms to base 2 are 1, 2 and 3, so the interval is 2^(2 ± 4.303 / sqrt(3)).
        self.assertEqual(cell(sample(2, 40, 24) / sample(1, 10, 3), TIMES), "4.0× (0.71 to 22)")

    def test_an_interval_that_says_nothing(self) -> None:
        self.assertEqual(cell(sample(1, 4), TIMES), "2.0× (too wide)")

    def test_pairing_cancels_drift(self) -> None:
        self.assertEqual(cell(sample(11, 22, 44) / sample(10, 20, 40), CHANGE), "+10%")

    def test_zeros(self) -> None:
        self.assertEqual(cell(sample(0, 1, 2), NUMBER), "1.0 (0 to 3.5)")
        self.assertEqual(cell(sample(1, 1) / sample(0, 0), TIMES), "division by zero")

    def test_a_saving_lists_its_lower_end_first(self) -> None:
        self.assertEqual(cell(sample(0.1, 0.1, 0.11), SAVING), "89.7% (88.2 to 91.0)")

    def test_overall_mean_names_what_it_lacks(self) -> None:
        cases = {"a": sample(2, 1), "b": sample(8, 16), "c": OUT_OF_MEMORY}
        self.assertEqual(cell(overall(cases), TIMES), "4.0×; without c")

    def test_the_best_size_is_none_that_failed(self) -> None:
        failed_once = Sample({0: 1}, frozenset({"timeout in 1 of 2"}))
        self.assertEqual(least({1: sample(5), 2: sample(3), 3: failed_once, 4: OUT_OF_MEMORY}), 2)

    def test_verdicts_go_by_the_interval(self) -> None:
        cases = {
            "a": sample(30, 31, 32),
            "b": sample(10, 11, 12),
            "c": sample(20, 30, 45),
            "d": replace(sample(30, 31, 32), failures=frozenset({"timeout in 1 of 4"})),
            "e": sample(99),
            "f": OUT_OF_MEMORY,
        }
        self.assertEqual(
            Claim("", cases, TIMES, least=26).verdict(),
            "Holds: a. **Fails**: b. Undecided: c, d, e. No result: f",
        )

    def test_a_run_with_another_checksum_has_failed(self) -> None:
        work = dict(workload="w", params={}, threads=1, transactions=1, status="ok", wall_ns=5)
        runs = [Runs({0: work | {"checksum": checksum}}) for checksum in "aab"]
        dispute_checksums(runs)
        cells = [cell(each.of(WALL), NUMBER) for each in runs]
        self.assertEqual(cells, ["5.0", "5.0", "wrong-checksum"])


class MadeUpLab(Lab):
    """Every figure of every run is 1, but for the times of the two hybrids and of older-first."""

    def measure(self, name: str, configs: Mapping[Key, Config], rounds: int) -> dict[Key, Runs]:
        def runs(config: Config) -> Runs:
            wall = {"rc-hybrid": 120, "older-first": 90}.get(config.policy.split()[0], 100)
            wall -= 10 * ("window=3932K" in config.policy)  # 12% of 4 times 8 MB
            ones = Ones(status="ok", wall_ns=wall, slowest=[{"cause": "none"}])
            return Runs({number: ones for number in range(rounds)})

        return {key: runs(config) for key, config in configs.items()}

    compile = measure


class Ones(dict[str, object]):
    def __missing__(self, key: str) -> "Ones":
        return self

    def __float__(self) -> float:
        return 1.0


class Page(unittest.TestCase):
    def test_only_the_named_block_changes(self) -> None:
        page = "a <!-- begin x -->old<!-- end --> b <!-- begin y -->kept<!-- end -->"
        filled = fill(page, {"x": r"new \1"})
        self.assertEqual(filled, page.replace("old", "\n\nnew \\1\n\n"))
        with self.assertRaisesRegex(ValueError, "begin x"):
            fill(page.replace("<!-- end -->", "", 1), {"x": "new"})

    def test_the_papers_fill_the_page_with_their_figures(self) -> None:
        lab = MadeUpLab(Path(), Path(), runs=2, scale=1, threads=[1, 2], measuring=False)
        blocks = {
            f"{paper}/{name}": str(block)
            for paper, study in PAPERS.items()
            for name, block in (study(lab) | {"source": ""}).items()
        }
        markers = re.findall(r"<!-- begin (\S+) -->", PAGE.read_text(encoding="utf-8"))
        self.assertCountEqual(blocks, markers)
        self.assertIn("as published | +20% | +0% | **Fails** |", blocks["rc-hybrid/verdicts"])
        self.assertIn("| 4× | 12% / 3% | -20% | -20% |", blocks["older-first/timing"])


class Running(unittest.TestCase):
    def test_resuming_and_failed_runs(self) -> None:
        folder = Path(self.enterContext(tempfile.TemporaryDirectory())) / "paper"
        lab = Lab(Path(os.environ["SLIDEGC"]), folder, runs=2, scale=1, threads=[1], measuring=True)
        fits = Config("trees", "semispace", live=2, heap=4, length=0.1, flags=("--pin=none",))
        configs = {"fits": fits, "tight": replace(fits, heap=1.5)}
        lab.set_aside_other_build()
        first = lab.measure("experiment", configs, 1)["fits"].results[0]
        with (folder / "experiment" / f"{fits.name()}.jsonl").open("a") as file:
            file.write('{"schema": 1, "workload": "tr')

        lab.set_aside_other_build()
        runs = lab.measure("experiment", configs, 2)
        self.assertEqual(runs["fits"].results[0], first)
        self.assertEqual(lab.statuses(), Counter({"ok": 2, "out-of-memory": 2}))
        self.assertEqual(cell(runs["tight"].over(runs["fits"], WALL), TIMES), "out-of-memory")
        self.assertIn("semispace", lab.write_report().read_text(encoding="utf-8"))

        (folder / "build").write_text("another")
        lab.set_aside_other_build()
        self.assertFalse((folder / "experiment").exists())
        self.assertEqual(len(list(folder.parent.glob("paper.*/experiment/*.jsonl"))), 2)


if __name__ == "__main__":
    unittest.main()
