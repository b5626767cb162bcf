"""The generated blocks of the page. What stands outside their markers is never touched."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from claims.samples import Sample


@dataclass(frozen=True)
class Panel:
    title: str
    lines: Mapping[str, Sequence[Sample]]  # a sample for each of the figure's `xs`
    divisor: float = 1


@dataclass(frozen=True)
class Figure:
    description: str
    x_label: str
    xs: Sequence[float]
    panels: Sequence[Panel]


Blocks = dict[str, str | Figure]


def fill(page: str, blocks: Mapping[str, str]) -> str:
    for name, text in blocks.items():
        begin, end = f"<!-- begin {name} -->", "<!-- end -->"
        # Stopping at any marker keeps a lost end from taking the prose up to the next block's.
        found = re.search(f"{re.escape(begin)}((?!<!-- begin ).)*?{end}", page, re.DOTALL)
        if found is None:
            raise ValueError(f"the page lacks '{begin}', or the '{end}' after it")
        page = f"{page[:found.start()]}{begin}\n\n{text}\n\n{end}{page[found.end():]}"
    return page
