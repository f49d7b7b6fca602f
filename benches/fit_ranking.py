#!/usr/bin/env python3
"""Measures `cognate check` on the commits of labels/merged.csv, and fits the weights of its ranking to half of them.

usage: fit_ranking.py COGNATE CLONES [--fit]

CLONES is a folder with a Git clone of each repository under its own name, such as `redmine`. They are not changed.
--fit reads only the half that is for fitting, and rewrites the weights in the source. Build again to measure those.
"""

import argparse
import csv
import json
import re
import statistics
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Json = dict[str, Any]

LABELS = Path(__file__).parent / "labels/merged.csv"
SOURCE = Path(__file__).parent.parent / "src/results"
WEIGHTS = SOURCE / "ranking_weights.rs"
EVIDENCE = ["unique_statements", "copies", "agreement", "is_a_function", "has_a_name", "recency"]
COMMENT_OR_BLANK = re.compile(r"\s*($|//|/\*|\*( |/|$)|#( |$))")
RIDGE = 1.0
TOP = 20


@dataclass
class Passage:
    path: str
    # The numbers of its lines, without comments and blank ones.
    lines: list[int]


@dataclass
class Outcome:
    """What `check` said of the tree just before one commit."""

    half: str
    is_found: bool
    # For each family in order: its evidence, and whether it is the one that was merged.
    evidence: list[dict[str, float]]
    was_merged: list[bool]


def holds_two(blocks: list[Json], passages: list[Passage]) -> bool:
    """Whether two blocks that do not overlap each have half the code of a different passage."""
    hits = []
    for block in blocks:
        for passage in passages:
            inside = [line for line in passage.lines if block["start"] <= line <= block["end"]]
            if block["path"] == f"./{passage.path}" and 2 * len(inside) >= len(passage.lines):
                hits.append((block, passage))
    return any(
        one is not other and (a["path"] != b["path"] or a["end"] < b["start"]) for a, one in hits for b, other in hits
    )


def read_passage(tree: Path, row: dict[str, str]) -> Passage:
    lines = (tree / row["path"]).read_bytes().decode("utf8", "replace").split("\n")
    numbers = range(int(row["start"]), int(row["end"]) + 1)
    return Passage(row["path"], [number for number in numbers if not COMMENT_OR_BLANK.match(lines[number - 1])])


@contextmanager
def scratch_clone(clone: Path) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as scratch:
        tree = Path(scratch) / clone.name
        subprocess.run(["git", "clone", "--quiet", "--shared", "--no-checkout", clone, tree], check=True)
        yield tree


def check_at(cognate: Path, tree: Path, revision: str) -> Json:
    """Checks a revision out in a scratch clone, and gives the report on it."""
    # A mirror may lack its largest files, and Git then complains of them though it checks the rest out.
    subprocess.run(["git", "-C", tree, "checkout", "-qf", "--detach", revision], capture_output=True, check=False)
    names = subprocess.check_output(["git", "-C", tree, "rev-parse", "HEAD", revision]).split()
    if names[0] != names[1]:
        raise SystemExit(f"cannot check out {revision} of {tree.name}; fetch its whole history")
    command: list[str | Path] = [cognate, "check", "--format", "json", "--work", tree.parent / ".work"]
    report: Json = json.loads(subprocess.run(command, cwd=tree, capture_output=True, check=True).stdout)
    return report


def replay(cognate: Path, clone: Path, commits: dict[str, list[dict[str, str]]]) -> list[Outcome]:
    outcomes = []
    with scratch_clone(clone) as tree:
        for commit, rows in commits.items():
            report = check_at(cognate, tree, f"{commit}^")
            passages = [read_passage(tree, row) for row in rows]
            was_merged = [holds_two(family["blocks"], passages) for family in report["groups"]]
            is_a_pair = any(holds_two([pair["a"], pair["b"]], passages) for pair in report["pairs"])
            evidence = [family.get("evidence", {}) for family in report["groups"]]
            outcomes.append(Outcome(rows[0]["half"], any(was_merged) or is_a_pair, evidence, was_merged))
    return outcomes


def fit(outcomes: list[Outcome]) -> dict[str, float]:
    """Each commit is a choice of one family among all those of its tree: a conditional logit, by Newton's method."""
    choices = [outcome for outcome in outcomes if any(outcome.was_merged)]
    tables: list[Array] = [
        np.array([[family[name] for name in EVIDENCE] for family in choice.evidence]) for choice in choices
    ]
    weights = np.zeros(len(EVIDENCE))
    for _ in range(40):
        slope = -RIDGE * weights
        curvature = RIDGE * np.eye(len(EVIDENCE))
        for table, choice in zip(tables, choices, strict=True):
            odds = np.exp(table @ weights)
            chances = odds / odds.sum()
            expected = chances @ table
            slope += table[choice.was_merged].mean(axis=0) - expected
            curvature += (table.T * chances) @ table - np.outer(expected, expected)
        # A whole step can overshoot.
        weights += np.linalg.solve(curvature, slope) / 2
    return dict(zip(EVIDENCE, weights.tolist(), strict=True))


def evidence_in_rust(weights: dict[str, float]) -> str:
    rows = "".join(f"    {name}: {weight:.2f},\n" for name, weight in weights.items())
    return f"pub const WEIGHTS: Evidence = Evidence {{\n{rows}    ..Evidence::NONE\n}};\n"


def source(weights: dict[str, float]) -> str:
    return (
        "//! The log-odds that a family is the next to be merged. `benches/fit_ranking.py` writes this file.\n\n"
        "use super::evidence::Evidence;\n\n" + evidence_in_rust(weights)
    )


def print_table(outcomes: list[Outcome]) -> None:
    print(f"| Half | Commits | Found | In the top {TOP} | Families, median |\n|---|--:|--:|--:|--:|")
    for half in sorted({outcome.half for outcome in outcomes}):
        own = [outcome for outcome in outcomes if outcome.half == half]
        found = sum(outcome.is_found for outcome in own)
        near_the_top = sum(any(outcome.was_merged[:TOP]) for outcome in own)
        families = statistics.median(len(outcome.was_merged) for outcome in own)
        print(f"| {half} | {len(own)} | {found} | {near_the_top} | {families:g} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cognate", type=Path)
    parser.add_argument("clones", type=Path)
    parser.add_argument("--fit", action="store_true")
    arguments = parser.parse_args()

    by_clone: dict[Path, dict[str, list[dict[str, str]]]] = defaultdict(lambda: defaultdict(list))
    for row in csv.DictReader(LABELS.read_text().splitlines()):
        if row["half"] == "fit" or not arguments.fit:
            by_clone[arguments.clones / row["repo"].split("/")[1]][row["commit"]].append(row)
    with ThreadPoolExecutor(2) as pool:
        replays = pool.map(lambda clone: replay(arguments.cognate.resolve(), clone, by_clone[clone]), by_clone)
        outcomes = [outcome for outcomes in replays for outcome in outcomes]
    print_table(outcomes)
    if arguments.fit:
        WEIGHTS.write_text(source(fit(outcomes)))


if __name__ == "__main__":
    main()
