#!/usr/bin/env python3
"""Fits the chance that a family is worth acting on to the verdicts of labels/worth.csv, and rewrites its weights.

usage: fit_worth.py COGNATE CLONES

CLONES is a folder with a Git clone of each repository under its own name, such as `redmine`. They are not changed.
A verdict is for the family whose representative stands at its place. One that no longer has a family is left out.
"""

import argparse
import csv
from collections import defaultdict
from pathlib import Path

import numpy as np
from fit_ranking import SOURCE, Array, check_at, evidence_in_rust, scratch_clone

LABELS = Path(__file__).parent / "labels/worth.csv"
WEIGHTS = SOURCE / "worth_weights.rs"
EVIDENCE = ["lines", "statements", "distinctive_statements", "shared_words", "similarity", "agreement", "has_a_name"]
RIDGE = 0.1


def judged_families(cognate: Path, clone: Path, rows: list[dict[str, str]]) -> list[tuple[list[float], bool]]:
    """The evidence and the verdict for each row that has a family. The rows are of one commit."""
    with scratch_clone(clone) as tree:
        report = check_at(cognate, tree, rows[0]["commit"])
    by_place = {}
    for family in report["groups"]:
        block = family["blocks"][0]
        by_place[block["path"], block["start"], block["end"]] = [family["evidence"][name] for name in EVIDENCE]
    places = [(f"./{row['path']}", int(row["start"]), int(row["end"])) for row in rows]
    verdicts = [row["verdict"] == "worth" for row in rows]
    return [(by_place[place], verdict) for place, verdict in zip(places, verdicts, strict=True) if place in by_place]


def fit(table: Array, verdicts: Array) -> Array:
    """A logistic regression, by Newton's method. The first column is all ones, and its weight is not held back."""
    ridge = RIDGE * np.eye(table.shape[1])
    ridge[0, 0] = 0
    weights = np.zeros(table.shape[1])
    for _ in range(25):
        chances = 1 / (1 + np.exp(-table @ weights))
        slope = table.T @ (verdicts - chances) - ridge @ weights
        curvature = (table.T * chances * (1 - chances)) @ table + ridge
        weights += np.linalg.solve(curvature, slope)
    return weights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cognate", type=Path)
    parser.add_argument("clones", type=Path)
    arguments = parser.parse_args()

    by_clone: dict[Path, list[dict[str, str]]] = defaultdict(list)
    for row in csv.DictReader(LABELS.read_text().splitlines()):
        by_clone[arguments.clones / row["repo"].split("/")[1]].append(row)
    judged = []
    for clone, rows in by_clone.items():
        judged += judged_families(arguments.cognate.resolve(), clone, rows)
    print(f"{len(judged)} of {sum(map(len, by_clone.values()))} verdicts have a family")

    table = np.array([[1.0, *evidence] for evidence, _ in judged])
    bias, *weights = fit(table, np.array([verdict for _, verdict in judged], dtype=float)).tolist()
    WEIGHTS.write_text(
        "//! The log-odds that a family is worth acting on. `benches/fit_worth.py` writes this file.\n\n"
        f"use super::evidence::Evidence;\n\npub const BIAS: f64 = {bias:.2f};\n"
        + evidence_in_rust(dict(zip(EVIDENCE, weights, strict=True)))
    )


if __name__ == "__main__":
    main()
