#!/usr/bin/env python3
"""Compares the exported symbols and the layouts of the installed structs with interface.txt.

Released programs and plug-ins depend on both. After a change that only adds, in the ways that
docs/sdk.md allows, record it with --record.
"""

import argparse
import difflib
import re
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
RECORD = HERE / "interface.txt"


def output_of(command: list[str], given: str = "") -> str:
    return subprocess.run(
        command, input=given, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def symbols(library: str) -> list[str]:
    return sorted(
        output_of(["nm", "--dynamic", "--defined-only", "--format=just-symbols", library]).split()
    )


def layouts() -> list[str]:
    """A line for each struct: its name, its size, and each field at its offset."""
    folders = sorted(HERE.parent.parent.glob("*/include"))
    headers = [f"slidegc/{name}.h" for name in ("slidegc", "sdk", "placement", "workload")]
    dump = output_of(
        ["clang", "-fsyntax-only", "-Xclang", "-fdump-record-layouts-complete", "-xc", "-"]
        + [f"-I{folder}" for folder in folders],
        "".join(f"#include <{header}>\n" for header in headers),
    )
    lines = []
    for name, body, size in re.findall(
        r"0 \| struct ((?:sgc|work)_\w+)\n(.*?)\[sizeof=(\d+)", dump, re.DOTALL
    ):
        fields = re.findall(r"(\d+) \|   \S.*?(\w+)$", body, re.MULTILINE)
        lines.append(f"struct {name} {size}: " + " ".join(f"{f}@{at}" for at, f in fields))
    return sorted(lines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", help="the built libslidegc.so")
    parser.add_argument("--record", action="store_true", help="rewrite interface.txt")
    arguments = parser.parse_args()

    built = symbols(arguments.library) + layouts()
    if arguments.record:
        RECORD.write_text("\n".join(built) + "\n")
    recorded = RECORD.read_text().splitlines()
    if built == recorded:
        return 0
    print(*difflib.unified_diff(recorded, built, "recorded", "built", n=0, lineterm=""), sep="\n")
    print(f"If this breaks no released program: {sys.argv[0]} {arguments.library} --record")
    return 1


if __name__ == "__main__":
    sys.exit(main())
