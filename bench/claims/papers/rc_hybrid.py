"""Blackburn and McKinley, "Fast Garbage Collection without a Long Wait" (2002)."""

from claims.lab import WORKLOADS, Config, Lab
from claims.page import Blocks, Figure, Panel
from claims.runs import CPU, FULL_COLLECTIONS, STOPPED, WALL, WORST_PAUSE, Metric, Result, Runs
from claims.runs import counter
from claims.samples import Sample, overall
from claims.tables import CHANGE, COUNT, MEGABYTES, MILLISECONDS, NUMBER, PERCENT, SAVING, TIMES
from claims.tables import cell, mean, table
from claims.verdicts import Claim, verdict_table

LIVE = 32
HEAP = 2  # tight enough for `ms-hybrid` to make full collections
HEAPS = (1.25, 1.5, 2.25, 3, 4)
ROOMY_HEAP = 6  # holds all the cycles of a run that does not detect them

PAPER_CONTROLS = {"nursery": "4M", "guideline": "40ms", "metadata": "512K", "cycle-at": "0"}


def hybrid(*changes: str) -> str:
    options = PAPER_CONTROLS | dict(change.split("=") for change in changes)
    return " ".join(["rc-hybrid", *(f"{name}={value}" for name, value in options.items())])


MS = "ms-hybrid nursery=4M"
VARIANTS = {"as published": hybrid(), "rescaled": hybrid("guideline=4ms", "cycle-at=25")}
COLLECTORS = (
    "semispace",
    "gen-fixed nursery=4M",
    "gen-appel",
    "mark-sweep",
    MS,
    "deferred-rc cycle-at=0",
    hybrid(),
)
# The paper's values, and lower ones for a machine on which those never take effect.
CONTROLS = {
    "nursery": ("1M", "2M", "16M"),
    "guideline": ("1ms", "4ms", "20ms", "0"),
    "metadata": ("32K", "256K", "1M"),
}

TRACED_IN_TRIALS = counter("cycle_traced_objects")


def config(lab: Lab, workload: str, policy: str, heap: float) -> Config:
    # A search for cycles at every collection makes `graph` many times slower than the others.
    return Config(workload, policy, LIVE * lab.scale, heap, 0.125 if workload == "graph" else 1)


def count_updates(result: Result) -> float:
    return counter("increments")(result) + counter("decrements")(result)


def against_ms_hybrid(lab: Lab) -> tuple[str, list[Claim], dict[str, Runs]]:
    policies = (VARIANTS["as published"], MS, VARIANTS["rescaled"])
    configs = {(w, policy): config(lab, w, policy, HEAP) for w in WORKLOADS for policy in policies}
    runs = lab.measure("workloads", configs, lab.rounds(1))
    claims, rows = [], []
    for variant, policy in VARIANTS.items():
        time, cpu = (
            {w: runs[w, policy].over(runs[w, MS], metric) for w in WORKLOADS}
            for metric in (WALL, CPU)
        )
        shorter = {w: runs[w, MS].over(runs[w, policy], WORST_PAUSE) for w in WORKLOADS}
        # The paper's pauses are shorter where MS-hybrid makes a full collection.
        exposed = [w for w in WORKLOADS if any(runs[w, MS].of(FULL_COLLECTIONS).values.values())]
        pauses = {w: shorter[w] for w in exposed or WORKLOADS}
        best = max(pauses, key=lambda w: e.value if (e := pauses[w].estimate()) else 0)
        mean_time, mean_cpu = {"all": overall(time)}, {"all": overall(cpu)}
        claims += [
            Claim(f"5% more time on average; {variant}", mean_time, CHANGE, 0, 1.05, mean_cpu),
            Claim(f"At most 10% more, but for one program; {variant}", time, CHANGE, 0, 1.1, cpu),
            Claim(f"A shorter worst pause; {variant}", pauses, TIMES, least=1),
            Claim(f"Up to 10 times shorter; {variant}, `{best}`", {best: pauses[best]}, TIMES, 10),
        ]
        rows += [
            [f"`{w}`, {variant}", cell(time[w], CHANGE), cell(cpu[w], CHANGE)]
            + [
                cell(shorter[w], TIMES),
                mean(runs[w, policy].of(WORST_PAUSE), MILLISECONDS),
                mean(runs[w, MS].of(WORST_PAUSE), MILLISECONDS),
                mean(runs[w, MS].of(FULL_COLLECTIONS), COUNT),
                " / ".join(mean(runs[w, p].share(STOPPED, WALL), PERCENT) for p in (policy, MS)),
                mean(runs[w, policy].share(TRACED_IN_TRIALS, counter("copied_objects")), NUMBER),
            ]
            for w in WORKLOADS
        ]
    headings = ["", "Time", "CPU time", "Worst pause shorter by", "`rc-hybrid`", "`ms-hybrid`"]
    headings += ["Its full collections", "Time stopped, each", "Traced in trials"]
    return table(headings, rows), claims, {w: runs[w, VARIANTS["as published"]] for w in WORKLOADS}


def counting_load(lab: Lab, hybrids: dict[str, Runs]) -> tuple[str, Claim]:
    configs = {w: config(lab, w, "deferred-rc", HEAP) for w in WORKLOADS}
    pure = lab.measure("deferred", configs, lab.rounds(0.4))
    left = {w: hybrids[w].over(pure[w], count_updates) for w in WORKLOADS}
    text = table(
        ["Workload", "Less counting", "Fewer increments", "Fewer decrements", "Nursery survival"],
        [
            [f"`{w}`", cell(left[w], SAVING)]
            + [
                mean(hybrids[w].over(pure[w], counter(n)), SAVING)
                for n in ("increments", "decrements")
            ]
            + [mean(hybrids[w].mark_cons(), PERCENT)]
            for w in WORKLOADS
        ],
    )
    return text, Claim("89 to 99% less counting than deferred RC", left, SAVING, most=0.11)


def by_heap_size(lab: Lab) -> tuple[str, Figure, list[Claim]]:
    policies = {policy.split()[0]: policy for policy in COLLECTORS}
    configs = {
        (name, heap): config(lab, "warehouse", policy, heap)
        for heap in HEAPS
        for name, policy in policies.items()
    }
    runs = lab.measure("heaps", configs, lab.rounds(0.8))

    def lines(metric: Metric) -> dict[str, list[Sample]]:
        return {name: [runs[name, heap].of(metric) for heap in HEAPS] for name in policies}

    text = table(
        ["Time", *(f"{heap:g}× live" for heap in HEAPS)],
        [
            [f"`{name}`", *(cell(sample, MILLISECONDS) for sample in samples)]
            for name, samples in lines(WALL).items()
        ],
    )
    figure = Figure(
        "Time, CPU time and worst pause of the paper's seven collectors by heap size",
        "Heap, times the live size",
        HEAPS,
        [
            Panel("Time, s", lines(WALL), 1e9),
            Panel("CPU time, s", lines(CPU), 1e9),
            Panel("Worst pause, ms", lines(WORST_PAUSE), 1e6),
        ],
    )

    def against(rival: str, metric: Metric) -> dict[str, Sample]:
        return {f"{h:g}× live": runs["rc-hybrid", h].over(runs[rival, h], metric) for h in HEAPS}

    return (
        text,
        figure,
        [
            Claim(f"No more time than `{r}`", against(r, WALL), CHANGE, most=1, cpu=against(r, CPU))
            for r in ("mark-sweep", "deferred-rc")
        ],
    )


EFFECT_HEADINGS = ["", "Time", "CPU time", "Worst pause", "Its change"]


def effect(runs: Runs, baseline: Runs) -> list[str]:
    time, cpu, pause = (
        "" if runs is baseline else cell(runs.over(baseline, metric), CHANGE)
        for metric in (WALL, CPU, WORST_PAUSE)
    )
    return [time, cpu, mean(runs.of(WORST_PAUSE), MILLISECONDS), pause]


def controls(lab: Lab) -> tuple[str, list[Claim]]:
    changes = [f"{name}={value}" for name, values in CONTROLS.items() for value in values]
    policies = {"As published": hybrid()} | {f"`{change}`": hybrid(change) for change in changes}
    configs = {name: config(lab, "warehouse", policy, 3) for name, policy in policies.items()}
    runs = lab.measure("controls", configs, lab.rounds(1))
    baseline = runs["As published"]
    counters = [counter(name) for name in ("collections", "metadata_collections", "carry_overs")]
    text = table(
        [*EFFECT_HEADINGS, "Collections", "Begun by metadata", "Cut short", "Nursery survival"],
        [
            [name, *effect(each, baseline), *(mean(each.of(c), COUNT) for c in counters)]
            + [mean(each.mark_cons(), PERCENT)]
            for name, each in runs.items()
        ],
    )

    def ratios(metric: Metric, *chosen: str) -> dict[str, Sample]:
        return {change: runs[f"`{change}`"].over(baseline, metric) for change in chosen}

    def shortens_pauses(claim: str, *chosen: str) -> Claim:
        return Claim(claim, ratios(WORST_PAUSE, *chosen), CHANGE, most=1, cpu=ratios(CPU, *chosen))

    harmless = ("guideline=20ms", "guideline=0", "metadata=256K", "metadata=1M")
    return text, [
        shortens_pauses("A smaller nursery shortens the worst pause", "nursery=1M", "nursery=2M"),
        shortens_pauses(
            "So does a lower guideline", "guideline=1ms", "guideline=4ms", "guideline=20ms"
        ),
        Claim(
            "The guideline and the metadata limit hardly change the time (taken as 5%)",
            ratios(WALL, *harmless),
            CHANGE,
            least=0.95,
            most=1.05,
            cpu=ratios(CPU, *harmless),
        ),
    ]


def cycle_detection(lab: Lab) -> tuple[str, list[Claim]]:
    changes = ("cycles=0", "cycle-at=0", "cycle-at=25")
    configs = {
        (workload, change): config(lab, workload, hybrid(change), ROOMY_HEAP)
        for workload in ("warehouse", "graph")
        for change in changes
    }
    runs = lab.measure("cycles", configs, lab.rounds(0.8))
    text = table(
        [*EFFECT_HEADINGS, "Objects traced in trials", "Freed in cycles", "In use at the end"],
        [
            [f"`{workload}`, `{change}`", *effect(each, runs[workload, "cycles=0"])]
            + [mean(each.of(c), COUNT) for c in (TRACED_IN_TRIALS, counter("freed_in_cycles"))]
            + [mean(each.of(counter("live_bytes")), MEGABYTES)]
            for (workload, change), each in runs.items()
        ],
    )
    time, cpu, pause = (
        {"graph": runs["graph", "cycle-at=0"].over(runs["graph", "cycles=0"], metric)}
        for metric in (WALL, CPU, WORST_PAUSE)
    )
    return text, [
        Claim("Cycle detection slows a cyclic program, `javac` by 11%", time, CHANGE, 1, cpu=cpu),
        Claim("It makes that program's worst pause 14 times as long", pause, TIMES, least=14),
    ]


def study(lab: Lab) -> Blocks:
    workloads_table, claims, hybrids = against_ms_hybrid(lab)
    load_table, load_claim = counting_load(lab, hybrids)
    heaps_table, figure, heaps_claims = by_heap_size(lab)
    controls_table, controls_claims = controls(lab)
    cycles_table, cycles_claims = cycle_detection(lab)
    return {
        "verdicts": verdict_table(
            [*claims, load_claim, *heaps_claims, *controls_claims, *cycles_claims]
        ),
        "workloads": workloads_table,
        "counting": load_table,
        "figure": figure,
        "heaps": heaps_table,
        "controls": controls_table,
        "cycles": cycles_table,
    }
