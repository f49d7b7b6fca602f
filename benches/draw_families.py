#!/usr/bin/env python3
"""Draws the families by which `cognate check` is judged, and writes their code for readers who are to see nothing else.

usage: draw_families.py COGNATE FOLDER TREE... [--seed N]

Each TREE is a checkout of an application. FOLDER gets three samples, each shuffled, and `key.csv` with their places:
top.txt has the top ten of each tree, random.txt random families of all the trees, and fragments.txt those of fragments.
"""

import argparse
import csv
import json
import random
import subprocess
import tempfile
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]

TOP = 10
DRAWN = 100
MEMBERS_SHOWN = 3
# Of a longer block, a reader sees the start and the end.
FIRST_LINES = 120
LAST_LINES = 30


@dataclass
class Item:
    """A family, with those of its members that a reader sees. The representative is first."""

    tree: Path
    family: Json
    blocks: list[Json]


def families_of(cognate: Path, tree: Path) -> list[Item]:
    with tempfile.TemporaryDirectory() as work:
        report = subprocess.check_output([cognate, "check", "--format", "json", "--work", work], cwd=tree)
    return [Item(tree, family, family["blocks"][:MEMBERS_SHOWN]) for family in json.loads(report)["groups"]]


def draw_pairs(families: list[Item], chance: random.Random) -> list[Item]:
    """Random families, each as its representative and one other member."""
    drawn = chance.sample(families, min(DRAWN, len(families)))
    return [Item(item.tree, item.family, [item.blocks[0], chance.choice(item.family["blocks"][1:])]) for item in drawn]


def code_of(tree: Path, block: Json) -> str:
    text = (tree / block["path"]).read_text(errors="replace")
    lines = [line.rstrip() for line in text.split("\n")[block["start"] - 1 : block["end"]] if line.strip()]
    left_out = len(lines) - FIRST_LINES - LAST_LINES
    if left_out > 0:
        lines = [*lines[:FIRST_LINES], f"[{left_out} lines left out]", *lines[-LAST_LINES:]]
    return textwrap.dedent("\n".join(lines).expandtabs(2))


def place_of(block: Json) -> str:
    return f"{block['path'].removeprefix('./')}:{block['start']}-{block['end']}"


def write_sample(path: Path, items: list[Item]) -> None:
    with path.open("w") as out:
        for number, item in enumerate(items):
            print(f"=== {number} === {item.tree.name}, {len(item.family['blocks'])} copies in all", file=out)
            for block in item.blocks:
                print(f"--- {place_of(block)}\n{code_of(item.tree, block)}", file=out)
            print(file=out)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cognate", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("trees", type=Path, nargs="+")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()

    chance = random.Random(arguments.seed)
    families = [item for tree in arguments.trees for item in families_of(arguments.cognate.resolve(), tree.resolve())]
    top = [item for item in families if item.family["rank"] <= TOP]
    chance.shuffle(top)
    fragments = [item for item in families if item.blocks[0].get("fragment")]
    samples = {"top": top, "random": draw_pairs(families, chance), "fragments": draw_pairs(fragments, chance)}

    arguments.folder.mkdir(parents=True, exist_ok=True)
    with (arguments.folder / "key.csv").open("w", newline="") as key:
        table = csv.writer(key, lineterminator="\n")
        table.writerow(["sample", "item", "tree", "priority", "place", "other_place"])
        for name, items in samples.items():
            write_sample(arguments.folder / f"{name}.txt", items)
            for number, item in enumerate(items):
                places = [place_of(block) for block in item.blocks[:2]]
                table.writerow([name, number, item.tree.name, item.family["priority"], *places])


if __name__ == "__main__":
    main()
