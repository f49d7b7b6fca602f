#!/usr/bin/env python3
"""Fits the weights of `--match scored` to labels/scored.csv, and validates them by leaving each code base out.

usage: fit.py [--check]. It rewrites the weights in the source, or with --check fails if they would change.
"""

import csv
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

LABELS = Path(__file__).parent / "labels/scored.csv"
WEIGHTS = Path(__file__).parent.parent / "src/similarity/scored/weights.rs"
RIDGE = 0.03
# A false pair costs a user more than a missed one does.
COST_OF_A_FALSE_PAIR = 1.75
# What the two sides do not share can only speak against a pair. Every other feature can only speak for it.
AGAINST = {"swapped_calls", "other_checks", "other_branches", "foreign_strings"}
SCORES = [50, 60, 70, 80, 90]


def chances(features: Array, weights: Array) -> Array:
    return np.asarray(1 / (1 + np.exp(-features @ weights)))


def fit(features: Array, labels: Array) -> Array:
    """Logistic regression by Newton's method. The last feature is the constant, which has no penalty."""
    weights, penalty = np.zeros(features.shape[1]), np.diag([RIDGE] * (features.shape[1] - 1) + [0.0])
    costs = np.where(labels == 1, 1, COST_OF_A_FALSE_PAIR)
    for _ in range(25):
        chance = chances(features, weights)
        curvature = (features.T * (costs * chance * (1 - chance))) @ features + penalty
        weights += np.linalg.solve(curvature, features.T @ (costs * (labels - chance)) - penalty @ weights)
    return weights


def source(names: list[str], weights: Array) -> str:
    *values, bias = (round(100 * weight) for weight in weights)
    rows = "".join(f"    {value:>4}, // {name}\n" for name, value in zip(names, values, strict=True))
    return (
        "//! The model's weights, in hundredths of log-odds. `benches/fit.py` writes this file.\n\n"
        f"pub const BIAS: i32 = {bias};\n"
        f"#[rustfmt::skip]\npub const WEIGHTS: [i32; {len(values)}] = [\n{rows}];\n"
    )


def validate(features: Array, labels: Array, bases: list[str]) -> None:
    scores = np.zeros(len(labels))
    for base in set(bases):
        is_out = np.array(bases) == base
        scores[is_out] = 100 * chances(features[is_out], fit(features[~is_out], labels[~is_out]))
    print("| Score | Labelled pairs that reach it | Clones among them | Of all labelled clones |\n|--:|--:|--:|--:|")
    for score in SCORES:
        kept = labels[scores >= score]
        print(f"| {score} | {len(kept):,} | {kept.mean():.0%} | {kept.sum() / labels.sum():.0%} |")


def main() -> None:
    with LABELS.open() as file:
        rows = list(csv.DictReader(file))
    columns = list(rows[0])
    names = columns[columns.index("clone") + 1 :]
    features = np.array([[int(row[name]) / 1000 for name in names] + [1.0] for row in rows])
    labels = np.array([float(row["clone"]) for row in rows])
    weights = fit(features, labels)
    if wrong := [name for name, weight in zip(names, weights, strict=False) if (weight < 0) != (name in AGAINST)]:
        sys.exit(f"the weights of {wrong} have the wrong sign for what they mean; mend or drop those features")
    fitted = source(names, weights)
    if sys.argv[1:] == ["--check"]:
        sys.exit(0 if fitted == WEIGHTS.read_text() else f"{WEIGHTS} is not fitted to {LABELS}; run {sys.argv[0]}")
    WEIGHTS.write_text(fitted)
    validate(features, labels, [row["code_base"] for row in rows])


if __name__ == "__main__":
    main()
