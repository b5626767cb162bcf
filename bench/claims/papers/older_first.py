"""Stefanović, Hertz, Blackburn, McKinley and Moss, "Older-first Garbage Collection in Practice"
(2002)."""

from collections.abc import Callable

from claims.lab import WORKLOADS, Config, Lab, size
from claims.page import Blocks, Figure, Panel
from claims.runs import CPU, STOPPED, WALL, WORST_PAUSE, Metric, Runs, counter, mutator_time
from claims.samples import Sample, least, overall
from claims.tables import CHANGE, COUNT, MILLISECONDS, NUMBER, PERCENT, TIMES, cell, mean, table
from claims.verdicts import Claim, verdict_table

LIVE = 8
LENGTH = 3  # long enough to fill the largest heap several times
HEAPS = (2.5, 4, 6.5)  # Appel's collector needs a little over 2, and the paper goes to 3.25 of that
SHARES = (0.03, 0.06, 0.12, 0.24)  # of the heap, for a window or a nursery
OLDER, FIXED, APPEL = "older-first", "gen-fixed", "gen-appel"
POLICIES = (FIXED, OLDER, APPEL)
RIVALS = {FIXED: "a fixed nursery", APPEL: "Appel's"}
SIZE_OPTION = {OLDER: "window", FIXED: "nursery"}

Case = tuple[str, float, str]  # workload, heap, policy
CASES = [
    (workload, heap, policy) for workload in WORKLOADS for heap in HEAPS for policy in POLICIES
]
Search = dict[tuple[Case, float], Runs]


def config(lab: Lab, case: Case, share: float) -> Config:
    workload, heap, policy = case
    live = LIVE * lab.scale
    if policy in SIZE_OPTION:
        policy += f" {SIZE_OPTION[policy]}={size(live * heap * share)}"
    return Config(workload, policy, live, heap, LENGTH)


def best_shares(search: Search, cost: Callable[[Runs], Sample]) -> dict[Case, float]:
    """Where every size failed, the first stands for them, so that the failure is shown."""
    return {
        case: least({share: cost(search[case, share]) for share in SHARES}) or SHARES[0]
        for case in CASES
    }


def with_share(text: str, case: Case, shares: dict[Case, float]) -> str:
    return f"{text} at {shares[case]:.0%}" if case[2] in SIZE_OPTION else text


def copying(lab: Lab, search: Search) -> tuple[str, Figure, list[Claim]]:
    shares = best_shares(search, Runs.mark_cons)
    # What is copied is the same in every run; a second one shows it.
    configs = {case: config(lab, case, shares[case]) for case in CASES}
    runs = lab.measure("search", configs, lab.rounds(0.2))
    copied = {case: each.mark_cons() for case, each in runs.items()}

    def entry(case: Case) -> str:
        return with_share(cell(copied[case], NUMBER), case, shares)

    text = table(
        ["Mark/cons", "Heap", *(f"`{policy}`" for policy in (OLDER, *RIVALS)), "Laps"],
        [
            [f"`{w}`", f"{heap:g}×", *(entry((w, heap, policy)) for policy in (OLDER, *RIVALS))]
            + [mean(runs[w, heap, OLDER].of(counter("laps")), COUNT)]
            for w in WORKLOADS
            for heap in HEAPS
        ],
    )
    figure = Figure(
        "Bytes copied for each byte allocated, by workload and heap size",
        "Heap, times the live size",
        HEAPS,
        [
            Panel(f"Mark/cons, {w}", {p: [copied[w, heap, p] for heap in HEAPS] for p in POLICIES})
            for w in WORKLOADS
        ],
    )
    claims = [
        Claim(
            f"{'Less' if rival == FIXED else 'Usually less'} copying than {words}; {heap:g}× live",
            {w: copied[w, heap, OLDER] / copied[w, heap, rival] for w in WORKLOADS},
            TIMES,
            most=1,
        )
        for rival, words in RIVALS.items()
        for heap in HEAPS
    ]
    return text, figure, claims


def timing(lab: Lab, search: Search) -> tuple[str, list[Claim]]:
    shares = best_shares(search, lambda runs: runs.of(WALL))
    # New runs, since the fastest of a search is partly the luckiest.
    configs = {case: config(lab, case, shares[case]) for case in CASES}
    runs = lab.measure("timing", configs, lab.rounds(1))

    def ratio(workload: str, heap: float, rival: str, metric: Metric) -> Sample:
        return runs[workload, heap, OLDER].over(runs[workload, heap, rival], metric)

    def over_heaps(rival: str, metric: Metric) -> dict[str, Sample]:
        return {
            w: overall({f"{h:g}×": ratio(w, h, rival, metric) for h in HEAPS}) for w in WORKLOADS
        }

    def each_policy(show: Callable[[Runs], str], workload: str, heap: float) -> str:
        return " / ".join(show(runs[workload, heap, policy]) for policy in (OLDER, *RIVALS))

    text = table(
        ["", "Heap", "Window / nursery", "Time against `gen-fixed`", "Against `gen-appel`"]
        + ["CPU time", "Mutator time", "Time stopped", "Worst pause"],
        [
            [f"`{w}`", f"{heap:g}×", " / ".join(f"{shares[w, heap, p]:.0%}" for p in SIZE_OPTION)]
            + [cell(ratio(w, heap, rival, WALL), CHANGE) for rival in RIVALS]
            + [mean(ratio(w, heap, APPEL, metric), CHANGE) for metric in (CPU, mutator_time)]
            + [
                each_policy(lambda each: mean(each.share(STOPPED, WALL), PERCENT), w, heap),
                each_policy(lambda each: mean(each.of(WORST_PAUSE), MILLISECONDS), w, heap),
            ]
            for w in WORKLOADS
            for heap in HEAPS
        ],
    )
    claims = []
    for rival, words in RIVALS.items():
        time, cpu, pause = (over_heaps(rival, metric) for metric in (WALL, CPU, WORST_PAUSE))
        claims += [
            Claim(f"Less time than {words}, on most programs", time, CHANGE, most=1, cpu=cpu),
            Claim(f"A shorter worst pause than {words}, on many", pause, TIMES, most=1),
        ]
    return text, claims


def study(lab: Lab) -> Blocks:
    configs = {(case, share): config(lab, case, share) for case in CASES for share in SHARES}
    search = lab.measure("search", configs, max(1, lab.runs // 5))
    copying_table, figure, copying_claims = copying(lab, search)
    timing_table, timing_claims = timing(lab, search)
    return {
        "verdicts": verdict_table([*copying_claims, *timing_claims]),
        "figure": figure,
        "copying": copying_table,
        "timing": timing_table,
    }
