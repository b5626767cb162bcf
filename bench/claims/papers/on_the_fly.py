"""Levanoni and Petrank, "An On-the-Fly Reference Counting Garbage Collector for Java" (2001)."""

import os
from collections import Counter
from collections.abc import Callable

from claims.lab import WORKLOADS, Config, Lab, size
from claims.page import Blocks, Figure, Panel
from claims.runs import CPU, FULL_COLLECTIONS, WALL, WORST_PAUSE, Metric, Result, Runs
from claims.runs import counter, field
from claims.samples import Sample, overall
from claims.tables import CHANGE, COUNT, FINE_CHANGE, FINE_PERCENT, MEGABYTES, MILLISECONDS, NUMBER
from claims.tables import PERCENT, TIMES, cell, mean, table
from claims.verdicts import Claim, verdict_table

RC = "sliding-rc count-bits=2 assist=0"
BASELINES = ("serial", "mark-sweep")
POLICIES = (BASELINES[0], RC, BASELINES[1])
SERVER_LIVE, CLIENT_LIVE, COUNTING_LIVE = 48, 16, 8
HEAP = 3
SERVER_LENGTH = 1.5  # long enough for `serial` to compact

# By thread count, from the paper's Figures 20, 17 and 16.
PAPER_RESPONSE = {1: "464×", 2: "502×", 4: "180×", 6: "88×", 8: "71×", 10: "51×", 15: "26×"}
PAPER_HEAP = {1: "+13%", 2: "+13%", 4: "+10%", 6: "+8%", 8: "+22%", 10: "+7%", 15: "+6%", 20: "+5%"}
PAPER_RAYTRACE = {1: "+5%", 2: "+5%", 3: "+7%", 4: "+6%", 8: "+11%", 12: "+0%", 16: "+0%"}

WORST = field("latency_ns", "max")
THROUGHPUT = field("throughput")
LIVE = counter("live_bytes")

Rivals = dict[str, Runs]  # by policy


def compare(
    lab: Lab, name: str, cases: dict[str, Callable[[str], Config]], rounds: int
) -> dict[str, Rivals]:
    configs = {(case, policy): make(policy) for case, make in cases.items() for policy in POLICIES}
    runs = lab.measure(name, configs, rounds)
    return {case: {policy: runs[case, policy] for policy in POLICIES} for case in cases}


def server(live: float, threads: int) -> Callable[[str], Config]:
    return lambda policy: Config("warehouse", policy, live, HEAP, SERVER_LENGTH, threads)


def client(lab: Lab, workload: str, threads: int, *flags: str) -> Callable[[str], Config]:
    return lambda policy: Config(workload, policy, CLIENT_LIVE * lab.scale, HEAP, 1, threads, flags)


def threads_name(count: int) -> str:
    return "1 thread" if count == 1 else f"{count} threads"


def against(baseline: str, cases: dict[str, Rivals], metric: Metric) -> dict[str, Sample]:
    return {name: case[RC].over(case[baseline], metric) for name, case in cases.items()}


def times_lower(case: Rivals, baseline: str) -> Sample:
    return case[baseline].over(case[RC], WORST)


def causes_of_worst(runs: Runs) -> str:
    causes = Counter(
        run["slowest"][0]["cause"] for run in runs.results.values() if "slowest" in run
    )
    return ", ".join(f"{count} {cause}" for cause, count in causes.most_common())


def response_table(cases: dict[str, Rivals], paper: dict[str, str]) -> str:
    return table(
        ["", "Paper", "Lower than `serial`", "Lower than `mark-sweep`", "Worst, `serial`"]
        + [
            "Its compactions",
            "Worst, `sliding-rc`",
            "Its backup traces",
            "Its longest pause",
            "Cause, by run",
        ],
        [
            [name, paper.get(name, "")]
            + [cell(times_lower(case, baseline), TIMES) for baseline in BASELINES]
            + [
                mean(case["serial"].of(WORST), MILLISECONDS),
                mean(case["serial"].of(FULL_COLLECTIONS), COUNT),
                mean(case[RC].of(WORST), MILLISECONDS),
                mean(case[RC].of(FULL_COLLECTIONS), COUNT),
                mean(case[RC].of(WORST_PAUSE), MILLISECONDS),
                causes_of_worst(case[RC]),
            ]
            for name, case in cases.items()
        ],
    )


def waiting_share(result: Result) -> float:
    return field("pauses", "total_ns")(result) / (WALL(result) * field("threads")(result))


def throughput_table(cases: dict[str, Rivals], paper: dict[str, str]) -> str:
    return table(
        ["", "Paper", "Throughput against `serial`", "CPU time", "Throughput against `mark-sweep`"]
        + ["CPU time", "Collector's share of CPU", "Threads' time in pauses"],
        [
            [name, paper.get(name, "")]
            + [
                cell(case[RC].over(case[b], m), CHANGE)
                for b in BASELINES
                for m in (THROUGHPUT, CPU)
            ]
            + [
                mean(case[RC].share(field("collector", "cpu_ns"), CPU), PERCENT),
                mean(case[RC].of(waiting_share), PERCENT),
            ]
            for name, case in cases.items()
        ],
    )


def timing_claims(by_threads: dict[str, Rivals], one_cpu: dict[str, Rivals]) -> list[Claim]:
    claims = []
    for baseline in BASELINES:
        cpu = against(baseline, by_threads, CPU)
        claims += [
            Claim(
                f"Worst response 26 to 502 times lower; against `{baseline}`",
                {name: times_lower(case, baseline) for name, case in by_threads.items()},
                TIMES,
                least=26,
                cpu=cpu,
            ),
            Claim(
                f"Throughput at most 3% lower; against `{baseline}`",
                against(baseline, by_threads, THROUGHPUT),
                CHANGE,
                least=0.97,
                cpu=cpu,
            ),
            Claim(
                f"3.6% more time on one processor; against `{baseline}`",
                {"all": overall(against(baseline, one_cpu, WALL))},
                CHANGE,
                most=1.036,
                cpu={"all": overall(against(baseline, one_cpu, CPU))},
            ),
        ]
    return claims


def heap_consumption(lab: Lab, by_threads: dict[str, Rivals]) -> tuple[str, Claim]:
    # Each of its collections leaves the live objects alone, with no gaps between them.
    configs = {
        count: Config("warehouse", "semispace", SERVER_LIVE * lab.scale, HEAP, 0.25, count)
        for count in lab.threads
    }
    compacted = lab.measure("compacted", configs, lab.rounds(1))
    excess, rows = {}, []
    for count in lab.threads:
        name = threads_name(count)
        case = by_threads[name]
        excess[name] = case[RC].over(compacted[count], LIVE)
        rows.append(
            [name, PAPER_HEAP.get(count, ""), cell(excess[name], FINE_CHANGE)]
            + [
                mean(runs.of(LIVE), MEGABYTES)
                for runs in (compacted[count], case["mark-sweep"], case[RC])
            ]
        )
    headings = ["", "Paper", "More than compacted", "`semispace`", "`mark-sweep`", "`sliding-rc`"]
    claim = Claim("Objects take 5 to 22% more memory", excess, CHANGE, most=170 / 139)
    return table(headings, rows), claim


def per_transaction(name: str) -> Metric:
    return lambda result: counter(name)(result) / field("transactions")(result)


def characteristics(lab: Lab) -> tuple[str, list[Claim]]:
    live = COUNTING_LIVE * lab.scale
    kinds = {
        # The heap holds all the garbage that counting misses, so no backup trace is due.
        "untraced": (f"{RC} epoch={size(live / 2)} trace-at=100", 1),
        "long": (f"{RC} epoch={size(live * 4)}", 4),
        # Stores are the workload's, whatever the policy. This one can count them.
        "stores": (f"gen-fixed count-stores=1 nursery={size(live / 8)}", 1),
    }
    configs = {
        (workload, kind): Config(workload, policy, live, 16, length)
        for workload in WORKLOADS
        for kind, (policy, length) in kinds.items()
    }
    runs = lab.measure("characteristics", configs, lab.rounds(0.6))

    def per_store(kind: str, name: str) -> dict[str, Sample]:
        return {
            w: runs[w, kind].of(per_transaction(name))
            / runs[w, "stores"].of(per_transaction("stores"))
            for w in WORKLOADS
        }

    def per_object(name: str) -> dict[str, Sample]:
        new_objects = counter("counted_objects")
        return {w: runs[w, "untraced"].share(counter(name), new_objects) for w in WORKLOADS}

    slow, slow_long = per_store("untraced", "logged_records"), per_store("long", "logged_records")
    stuck, freed = per_object("count_overflows"), per_object("freed_by_counts")
    text = table(
        ["Workload", "Stores that log, short cycles", "Long cycles", "Counts that stick"]
        + ["Reclaimed by counting", "Backup traces"],
        [
            [f"`{w}`", cell(slow[w], PERCENT), cell(slow_long[w], PERCENT), cell(stuck[w], PERCENT)]
            + [cell(freed[w], FINE_PERCENT), mean(runs[w, "untraced"].of(FULL_COLLECTIONS), NUMBER)]
            for w in WORKLOADS
        ],
    )
    return text, [
        Claim("Under 1% of stores take the slow path; short cycles", slow, PERCENT, most=0.01),
        Claim("The same; long cycles", slow_long, PERCENT, most=0.01),
        Claim("Under 1% of two-bit counts stick, on most programs", stuck, PERCENT, most=0.01),
        Claim("At most 4.7% stick, on any", stuck, PERCENT, most=0.047),
        Claim("Counting reclaims over 90%, but for one cyclic program", freed, PERCENT, least=0.9),
    ]


def figure(lab: Lab, by_threads: dict[str, Rivals]) -> Figure:
    def panel(title: str, metric: Metric, divisor: float) -> Panel:
        lines = {p.split()[0]: [c[p].of(metric) for c in by_threads.values()] for p in POLICIES}
        return Panel(title, lines, divisor)

    return Figure(
        "Worst response, throughput and CPU time of warehouse by thread count",
        "Threads",
        lab.threads,
        [
            panel("Worst response, ms", WORST, 1e6),
            panel("Thousand transactions a second", THROUGHPUT, 1e3),
            panel("CPU time, s", CPU, 1e9),
        ],
    )


def study(lab: Lab) -> Blocks:
    live, rounds = SERVER_LIVE * lab.scale, lab.rounds(1)
    counts = {threads_name(count): count for count in lab.threads}
    by_threads = compare(lab, "threads", {k: server(live, n) for k, n in counts.items()}, rounds)
    sizes = {f"1 thread, {each:g} MB": server(each, 1) for each in (live / 4, live * 4)}
    by_size = compare(lab, "live-sizes", sizes, lab.rounds(0.6))
    tracers = {f"`raytrace`, {k}": client(lab, "raytrace", n) for k, n in counts.items()}
    raytrace = compare(lab, "raytrace", tracers, rounds)
    pin = f"--pin={max(os.sched_getaffinity(0))}"
    one_cpu = compare(lab, "one-cpu", {w: client(lab, w, 1, pin) for w in WORKLOADS}, rounds)
    heap_table, heap_claim = heap_consumption(lab, by_threads)
    counts_table, counts_claims = characteristics(lab)
    return {
        "verdicts": verdict_table(
            [*timing_claims(by_threads, one_cpu), heap_claim, *counts_claims]
        ),
        "figure": figure(lab, by_threads),
        "response": response_table(
            by_threads | by_size, {threads_name(n): text for n, text in PAPER_RESPONSE.items()}
        ),
        "throughput": throughput_table(
            {f"`warehouse`, {name}": case for name, case in by_threads.items()}
            | raytrace
            | {f"`{name}`, one CPU": case for name, case in one_cpu.items()},
            {f"`raytrace`, {threads_name(n)}": text for n, text in PAPER_RAYTRACE.items()},
        ),
        "heap": heap_table,
        "counts": counts_table,
    }
