"""Blackburn and McKinley, "In or Out? Putting Write Barriers in Their Place" (2002)."""

from claims.lab import WORKLOADS, Config, Lab, size
from claims.page import Blocks
from claims.runs import CPU, Metric, Runs, counter, field, mutator_time
from claims.samples import Sample, overall
from claims.tables import FINE_CHANGE, PERCENT, cell, table
from claims.verdicts import Claim, verdict_table

LIVE = 8
HEAP = 4
BARRIERS = ("slot", "object")
PLACEMENTS = ("inline", "partial", "call")
COMPARED = [(barrier, placement) for barrier in BARRIERS for placement in PLACEMENTS[1:]]
HEADINGS = [f"`{barrier}-{placement}`" for barrier, placement in COMPARED]

# Against full inlining, in the order of COMPARED, from the paper's Tables 3 and 4.
PAPER_MUTATOR = ["-1.5%", "+3.2%", "-0.3%", "+2.0%"]
PAPER_COMPILE = ["-24.8%", "-37.8%", "-20.9%", "-31.0%"]
PAPER_CODE = ["-26.2%", "-33.1%", "-23.4%", "-30.6%"]


def means_row(name: str, ratios: list[dict[str, Sample]]) -> list[str]:
    return [name, *(cell(overall(each), FINE_CHANGE) for each in ratios)]


def mutator_times(lab: Lab) -> tuple[str, list[Claim]]:
    configs = {
        (workload, barrier, placement): Config(
            workload,
            f"gen-appel barrier={barrier} placement={placement}",
            LIVE * lab.scale,
            HEAP,
            flags=("--untimed",),  # reading the clock would cost more than the barriers differ
        )
        for workload in WORKLOADS
        for barrier in BARRIERS
        for placement in PLACEMENTS
    }
    runs = lab.measure("mutator", configs, lab.rounds(7))

    def ratios(barrier: str, placement: str, rival: str, metric: Metric) -> dict[str, Sample]:
        return {
            w: runs[w, barrier, placement].over(runs[w, barrier, rival], metric) for w in WORKLOADS
        }

    times = [ratios(*build, "inline", mutator_time) for build in COMPARED]
    text = table(
        ["Mutator time against `inline`", *HEADINGS],
        [[f"`{w}`", *(cell(each[w], FINE_CHANGE) for each in times)] for w in WORKLOADS]
        + [
            means_row("**Mean**", times),
            ["The paper's mean", *PAPER_MUTATOR],
            means_row("Mean, CPU time", [ratios(*build, "inline", CPU) for build in COMPARED]),
        ],
    )
    return text, [
        Claim(
            f"Partial inlining is faster than {words}; {barrier} barrier",
            {"all": overall(ratios(barrier, "partial", rival, mutator_time))},
            FINE_CHANGE,
            most=1,
            cpu={"all": overall(ratios(barrier, "partial", rival, CPU))},
        )
        for rival, words in (("inline", "full, by 0.3 to 1.5%"), ("call", "a call"))
        for barrier in BARRIERS
    ]


def compile_costs(lab: Lab) -> tuple[str, list[Claim]]:
    # Only the compilations are used, so the study's own runs are as short as can be.
    configs = {workload: Config(workload, "gen-appel", 1, 8, 0.1) for workload in WORKLOADS}
    builds = lab.compile("compile", configs, lab.rounds(0.8))

    def cost(runs: Runs, barrier: str, placement: str, *path: str) -> Sample:
        return runs.of(field("builds", f"{barrier}-{placement}", *path))

    def ratios(barrier: str, placement: str, *path: str) -> dict[str, Sample]:
        return {
            w: cost(runs, barrier, placement, *path) / cost(runs, barrier, "inline", *path)
            for w, runs in builds.items()
        }

    text = table(
        ["Against `inline`", *HEADINGS],
        [
            means_row("Compile time", [ratios(*build, "compile_ns", "mean") for build in COMPARED]),
            ["The paper's", *PAPER_COMPILE],
            means_row("Code size", [ratios(*build, "code_bytes") for build in COMPARED]),
            ["The paper's", *PAPER_CODE],
        ],
    )
    return text, [
        Claim(
            f"It takes 20 to 25% less compile time than full inlining; {barrier} barrier",
            {"all": overall(ratios(barrier, "partial", "compile_ns", "mean"))},
            FINE_CHANGE,
            most=0.8,
        )
        for barrier in BARRIERS
    ]


def slow_paths(lab: Lab) -> tuple[str, list[Claim]]:
    live = LIVE * lab.scale
    usable = live * HEAP / 2  # the rest is the copy reserve
    collectors = {
        "Appel": "gen-appel",
        "5% nursery": f"gen-fixed nursery={size(usable * 0.05)}",
        "10% nursery": f"gen-fixed nursery={size(usable * 0.1)}",
    }
    configs = {
        (w, name, barrier): Config(w, f"{policy} barrier={barrier} count-stores=1", live, HEAP)
        for w in WORKLOADS
        for name, policy in collectors.items()
        for barrier in BARRIERS
    }
    shares = {
        key: runs.share(counter("barrier_slow_paths"), counter("stores"))
        for key, runs in lab.measure("slow-paths", configs, lab.rounds(0.4)).items()
    }
    columns = [(name, barrier) for name in collectors for barrier in BARRIERS]
    text = table(
        ["Stores that take the slow path", *(f"{name}, {barrier}" for name, barrier in columns)],
        [[f"`{w}`", *(cell(shares[w, n, b], PERCENT) for n, b in columns)] for w in WORKLOADS],
    )
    return text, [
        Claim(
            f"0.16 to 3% of stores take the slow path; Appel, {barrier} barrier",
            {w: shares[w, "Appel", barrier] for w in WORKLOADS},
            PERCENT,
            most=0.03,
        )
        for barrier in BARRIERS
    ]


def study(lab: Lab) -> Blocks:
    parts = {"mutator": mutator_times(lab), "compile": compile_costs(lab), "slow": slow_paths(lab)}
    blocks: Blocks = {name: text for name, (text, _) in parts.items()}
    blocks["verdicts"] = verdict_table([claim for _, claims in parts.values() for claim in claims])
    return blocks
