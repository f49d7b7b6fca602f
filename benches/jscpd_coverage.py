#!/usr/bin/env python3
"""How many of jscpd's clones Cognate's fragments cover for half their lines on both sides.

usage: jscpd_coverage.py COGNATE FOLDER... Each folder should hold product code only. Misses go to standard error.
"""

import csv
import json
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

Place = tuple[str, int, int]
Clone = tuple[Place, Place]


def jscpd_clones(folder: Path, scratch: Path) -> list[Clone]:
    options = ["-l", "10", "-k", "100", "--skip-comments", "--absolute", "-r", "json", "-o", str(scratch)]
    subprocess.run(["jscpd", str(folder), *options], check=True, capture_output=True)

    def place(side: dict[str, str]) -> Place:
        # A component's script is named `App.vue:typescript`.
        return str(Path(side["name"].split(":")[0]).relative_to(folder)), int(side["start"]), int(side["end"])

    report = json.loads((scratch / "jscpd-report.json").read_text())
    return [(place(clone["firstFile"]), place(clone["secondFile"])) for clone in report["duplicates"]]


def cognate_pairs(cognate: Path, folder: Path, scratch: Path) -> dict[tuple[str, str], list[Clone]]:
    command = [str(cognate), "run", ".", "--granularity", "fragment", "-f", "csv", "--work", str(scratch / "work")]
    rows = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout.splitlines()
    pairs = defaultdict(list)
    for row in csv.DictReader(rows):
        a, b = (
            (row[f"path_{side}"].removeprefix("./"), int(row[f"start_{side}"]), int(row[f"end_{side}"]))
            for side in "ab"
        )
        pairs[a[0], b[0]].append((a, b))
        pairs[b[0], a[0]].append((b, a))
    return pairs


def lines(place: Place) -> set[int]:
    return set(range(place[1], place[2] + 1))


def code_lines(folder: Path, place: Place) -> set[int]:
    """Without blank lines and those that look like comments."""
    text = (folder / place[0]).read_text(errors="replace").split("\n")
    return {line for line in lines(place) if not re.match(r"\s*(//|/\*|\*( |/|$)|# |$)", text[line - 1])}


def is_covered(clone: Clone, pairs: list[Clone], counted: Callable[[Place], set[int]]) -> bool:
    """Only pairs that touch both sides of the clone count."""
    touching = [
        pair for pair in pairs if all(lines(own) & lines(other) for own, other in zip(clone, pair, strict=True))
    ]
    found = [counted(clone[side]) & {line for pair in touching for line in lines(pair[side])} for side in (0, 1)]
    return all(2 * len(found[side]) >= len(counted(clone[side])) for side in (0, 1))


def main() -> None:
    print("| Folder | jscpd's clones | Covered | Counting only lines of code |\n|---|--:|--:|--:|")
    for folder in (Path(argument).resolve() for argument in sys.argv[2:]):
        with tempfile.TemporaryDirectory() as scratch:
            clones = jscpd_clones(folder, Path(scratch))
            pairs = cognate_pairs(Path(sys.argv[1]).resolve(), folder, Path(scratch))
        missed = [clone for clone in clones if not is_covered(clone, pairs[clone[0][0], clone[1][0]], lines)]
        in_code = sum(
            is_covered(clone, pairs[clone[0][0], clone[1][0]], partial(code_lines, folder)) for clone in clones
        )
        for clone in missed:
            print(*(f"{folder / path}:{start}-{end}" for path, start, end in clone), file=sys.stderr)
        print(f"| {folder.name} | {len(clones)} | {len(clones) - len(missed)} | {in_code} |", flush=True)


if __name__ == "__main__":
    main()
