#!/usr/bin/env python3
"""Lists the commits of a repository that may have merged duplicates, each with its diff, for a reader to judge.

usage: mine.py CLONE [--most N]

It does not run Cognate, so what it proposes does not depend on what Cognate finds. The reader's verdicts are the rows
of labels/merged.csv; docs/evaluation.md has the rubric.
"""

import argparse
import difflib
import itertools
import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

REFACTORING = r"duplicat|dedup|de-dup|\bDRY\b|extract|factor|common|share|re-?use|consolidat|unif|repeat|repetit|helper"
# With such a subject, one removed passage is enough: it may have given way to a function that was there already.
OUTSPOKEN = re.compile(
    r"(duplicat\w+|repeated) (code|logic|method|function)|duplication|\bDRY\b|re-?use|use existing", re.I
)
SOURCE = re.compile(r"\.(py|rb|java|kt|cs|go|php|ts|tsx|js|jsx|vue)$")
NOT_PRODUCT = re.compile(r"(^|[/._-])(tests?|specs?|vendor|migrat\w+|docs?|features)([/._-]|$)|Tests?\b", re.I)
HUNK = re.compile(r"@@ -(\d+)(?:,\d+)? \+\d+")
TOKEN = re.compile(r"\w+|[^\w\s]")

# A reader cannot mark a larger commit reliably.
MOST_FILES = 8
MOST_LINES = 260
LEAST_TOKENS = 12
LEAST_SIMILARITY = 0.55


@dataclass
class Diff:
    """What a commit does to the product's source files."""

    # The lines of the diff. Those of the parent have their numbers.
    listing: list[str] = field(default_factory=list)
    # The tokens that each hunk removes.
    removed: list[list[str]] = field(default_factory=list)
    lines_added: int = 0
    lines_removed: int = 0


def git(clone: Path, *arguments: str) -> str:
    done = subprocess.run(["git", "-C", clone, *arguments], capture_output=True, check=True)
    return done.stdout.decode("utf8", "replace").replace("\r", "")


def diff_of(clone: Path, commit: str, paths: list[str]) -> Diff:
    diff = Diff()
    number = 0
    is_in_a_hunk = False
    for line in git(clone, "diff", "--no-renames", "-U4", f"{commit}^", commit, "--", *paths).split("\n"):
        if line.startswith("diff --git"):
            is_in_a_hunk = False
            diff.listing.append("FILE " + line.split(" b/")[-1])
        elif hunk := HUNK.match(line):
            is_in_a_hunk = True
            number = int(hunk[1])
            diff.listing.append("...")
            diff.removed.append([])
        elif is_in_a_hunk and line.startswith("+"):
            diff.lines_added += 1
            diff.listing.append(f"      +{line[1:].strip()[:160]}")
        elif is_in_a_hunk and line.startswith(("-", " ")):
            if line.startswith("-"):
                diff.lines_removed += 1
                diff.removed[-1] += TOKEN.findall(line[1:])
            diff.listing.append(f"{number:>5} {line[0]}{line[1:].strip()[:160]}")
            number += 1
    return diff


def may_be_a_merge(subject: str, diff: Diff) -> bool:
    passages = [tokens for tokens in diff.removed if len(tokens) >= LEAST_TOKENS]
    if not passages or len(diff.listing) > MOST_LINES:
        return False
    if OUTSPOKEN.search(subject) and diff.lines_removed > diff.lines_added:
        return True
    pairs = itertools.combinations(passages, 2)
    has_twins = any(difflib.SequenceMatcher(None, a, b, autojunk=False).ratio() >= LEAST_SIMILARITY for a, b in pairs)
    return has_twins and diff.lines_removed > len(passages)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clone", type=Path)
    parser.add_argument("--most", type=int, default=26)
    arguments = parser.parse_args()

    log = git(arguments.clone, "log", "--min-parents=1", "--max-parents=1", "--format=%H %s", "HEAD")
    commits = [line.split(" ", 1) for line in log.split("\n") if re.search(REFACTORING, line[41:], re.I)]
    listed = 0
    # The order of the hashes is as good as a random one.
    for commit, subject in sorted(commits):
        changed = git(arguments.clone, "diff", "--name-only", "--no-renames", f"{commit}^", commit).splitlines()
        paths = [path for path in changed if SOURCE.search(path) and not NOT_PRODUCT.search(path)]
        if not paths or len(paths) > MOST_FILES:
            continue
        diff = diff_of(arguments.clone, commit, paths)
        if may_be_a_merge(subject, diff):
            print(f"\nCOMMIT {commit} {subject}", *diff.listing, sep="\n")
            listed += 1
        if listed == arguments.most:
            break


if __name__ == "__main__":
    main()
