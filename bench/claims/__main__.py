"""The command behind `make results`."""

import argparse
import math
import os
import sys
from pathlib import Path

from claims.lab import Lab
from claims.page import Figure, fill
from claims.papers import barriers, older_first, on_the_fly, rc_hybrid

PAPERS = {
    "on-the-fly": on_the_fly.study,
    "rc-hybrid": rc_hybrid.study,
    "barriers": barriers.study,
    "older-first": older_first.study,
}
# A small heap may be too small, or make a collector thrash. Any other failure is a defect.
EXPECTED_STATUSES = {"ok", "out-of-memory", "timeout"}


def thread_counts(text: str) -> list[int]:
    return sorted({int(count) for count in text.split(",")})


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="claims", description="Rerun the papers' experiments, and fill in their page."
    )
    add = parser.add_argument
    add("papers", nargs="*", metavar="PAPER", help=f"{', '.join(PAPERS)} (default: all)")
    add("--runs", type=int, default=5, help="rounds of a usual experiment (default 5)")
    add("--scale", type=float, default=1, help="multiplies every live size (default 1)")
    add("--threads", type=thread_counts, default="1,2,4,8", help="(default 1,2,4,8)")
    add("--page-only", action="store_true", help="run nothing; use the results that are there")
    add("--slidegc", type=Path, default="build/optimised/bin/slidegc", help="the command")
    add("--results", type=Path, default="build/results", help="the folder for results and reports")
    add("--page", type=Path, default="docs/claims.md", help="figures go to images/ beside it")
    arguments = parser.parse_args()
    for paper in arguments.papers:
        if paper not in PAPERS:
            parser.error(f"there is no paper '{paper}'; the papers are {', '.join(PAPERS)}")
    if arguments.runs < 2:
        parser.error("an interval needs --runs of 2 or more")
    if not 1 / 8 <= arguments.scale < math.inf:
        parser.error("--scale must be 0.125 or more")
    if arguments.threads[0] < 1:
        parser.error("--threads must be 1 or more")
    for file in arguments.slidegc, arguments.page:
        if not file.is_file():
            parser.error(f"there is no file {file}")
    if "SLIDEGC_OPTIONS" in os.environ:
        parser.error("SLIDEGC_OPTIONS would change the experiments; unset it")
    return arguments


def describe_source(paper: str, lab: Lab) -> str:
    threads = f" THREADS={','.join(map(str, lab.threads))}" if paper == "on-the-fly" else ""
    statuses = lab.statuses()
    failed = ", ".join(f"{n} {status}" for status, n in sorted(statuses.items()) if status != "ok")
    return (
        f"From `make results PAPERS={paper} RUNS={lab.runs} SCALE={lab.scale:g}{threads}`\n"
        f"on {' and '.join(sorted(lab.machines()))}.\n"
        f"Of its {statuses.total():,} runs, {failed or 'none failed'}."
    )


def rerun(paper: str, arguments: argparse.Namespace) -> bool:
    """Returns whether the runs showed no defect."""
    # Here, so that --help needs no Matplotlib, and its absence shows before anything runs.
    from claims.figures import draw

    lab = Lab(
        slidegc=arguments.slidegc.absolute(),
        folder=arguments.results / paper,
        runs=arguments.runs,
        scale=arguments.scale,
        threads=arguments.threads,
        measuring=not arguments.page_only,
    )
    if lab.measuring:
        lab.set_aside_other_build()
    blocks = PAPERS[paper](lab)
    if not lab.statuses():
        raise ValueError(f"{lab.folder} has no results at this scale")
    texts = {f"{paper}/source": describe_source(paper, lab)}
    for name, block in blocks.items():
        if isinstance(block, Figure):
            image = f"images/claims-{paper}.png"
            draw(block, arguments.page.parent / image)
            block = f"![{block.description}]({image})"
        texts[f"{paper}/{name}"] = block
    draft = arguments.page.with_suffix(".new")
    draft.write_text(fill(arguments.page.read_text(encoding="utf-8"), texts), encoding="utf-8")
    draft.replace(arguments.page)
    print(f"{paper}: wrote its part of {arguments.page}, and {lab.write_report()}")
    defects = sorted(lab.statuses().keys() - EXPECTED_STATUSES)
    if defects:
        print(f"claims: {lab.folder} has runs that ended {', '.join(defects)}", file=sys.stderr)
    return not defects


def main() -> int:
    arguments = parse_arguments()
    try:
        sound = [rerun(paper, arguments) for paper in arguments.papers or PAPERS]
    except (ImportError, OSError, ValueError) as error:
        print(f"claims: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("claims: interrupted; the same command goes on from here", file=sys.stderr)
        return 130
    return 0 if all(sound) else 1


if __name__ == "__main__":
    sys.exit(main())
