#!/usr/bin/env python3
"""Replays a repository's history through `cognate check --since`, and plants synthetic copies and fixes in it.

usage: replay.py COGNATE REPOSITORY COMMITS PLANTS [--skip N]. It checks commits out there, so give it a spare clone.
Each commit's findings go to standard output as a line of JSON, and the totals to standard error.
"""

import argparse
import csv
import json
import random
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

TOKEN = re.compile(r'"(?:\\.|[^"\\])*"|\'(?:\\.|[^\'\\])*\'|\w+|\S')
COMMENT = re.compile(r"\s*(//|#|/\*|\*|$)")
STATEMENT = re.compile(r"\s*(?!else|elif|elsif|case|default|catch|except|finally|rescue|end\b|when)[$@A-Za-z_]")
# These limits leave out the pairs that are only advice.
SURE = ["--top", "0", "--threshold", "0.8", "--min-tokens", "50"]
VARIABLE = re.compile(r"(?<![\w.>:])([a-z]\w+)(?= :?= )")


@dataclass
class Function:
    path: Path
    start: int
    end: int

    def lines(self) -> list[str]:
        return read_lines(self.path)[self.start - 1 : self.end]


@dataclass
class Checkout:
    cognate: Path
    folder: Path

    def run(self, *command: str | Path) -> str:
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, errors="replace")
        if done.returncode > 1:
            sys.exit(f"{command} failed: {done.stderr}")
        return done.stdout

    def check(self, *arguments: str) -> Any:
        return json.loads(self.run(self.cognate, "check", "--format", "json", *arguments))

    def check_with(self, path: Path, lines: list[str]) -> Any:
        """The findings while a file has these lines."""
        original = path.read_bytes()
        path.write_text("".join(lines))
        try:
            return self.check("--since", "HEAD", "--top", "0")
        finally:
            path.write_bytes(original)


def read_lines(path: Path) -> list[str]:
    return [line + "\n" for line in path.read_text(errors="replace").split("\n")]


def depth(line: str) -> int:
    return len(line) - len(line.lstrip())


def tokens(lines: list[str]) -> int:
    return sum(len(TOKEN.findall(line)) for line in lines if not COMMENT.match(line))


def statement_starts(lines: list[str]) -> list[int]:
    """The lines that start a statement at the top level of a function's body."""
    body = next((at for at, line in enumerate(lines) if line.rstrip().endswith(("{", ":"))), 0) + 1
    if '"""' in "".join(lines[body : body + 1]):
        body = max(at for at, line in enumerate(lines) if '"""' in line) + 1
    code = [at for at in range(body, len(lines) - 1) if not COMMENT.match(lines[at])]
    return [at for at in code if depth(lines[at]) == depth(lines[code[0]]) and STATEMENT.match(lines[at])]


def is_call(line: str) -> bool:
    return bool(STATEMENT.match(line) and re.search(r"\w\(.*\);?$", line))


def variants(lines: list[str]) -> Iterator[tuple[str, list[str]]]:
    yield "exact", lines
    if names := VARIABLE.findall("".join(lines)):
        pattern = re.compile(rf"(?<![\w.>:])({'|'.join(names)})\b(?!\()")
        yield "renamed", [pattern.sub(r"\1Copy", line) for line in lines]
    calls = [at for at in range(1, len(lines) - 1) if is_call(lines[at])]
    if calls:
        yield "edited", with_fix(lines, random.choice(calls))


def with_fix(lines: list[str], at: int) -> list[str]:
    return [*lines[:at], lines[at].replace("(", "(checked(limit), ", 1), *lines[at + 1 :]]


def product_functions(checkout: Checkout) -> list[Function]:
    """Those of 10 to 80 lines, in the files that have a cloned block of product code."""
    report = checkout.check(*SURE)
    files = {pair[side]["path"] for pair in report["pairs"] for side in "ab"}
    blocks = csv.DictReader(checkout.run(checkout.cognate, "inspect", ".cognate/tokens", "--blocks").splitlines())
    functions = [
        Function(checkout.folder / row["path"], int(row["start"]), int(row["end"]))
        for row in blocks
        if row["path"] in files and int(row["tokens"]) >= 70 and not row["path"].endswith(".vue")
    ]
    before_tests = (
        one for one in functions if not re.search(r"(?m)^#.cfg.(all.)?test", "".join(read_lines(one.path)[: one.start]))
    )
    return [one for one in before_tests if 10 <= one.end - one.start + 1 <= 80]


def plant_copies(checkout: Checkout, count: int, totals: Counter[str]) -> None:
    functions = product_functions(checkout)
    for source in random.sample(functions, min(count, len(functions))):
        hosts = [one for one in functions if one.path != source.path and one.path.suffix == source.path.suffix]
        if not hosts:
            continue
        host, lines = random.choice(hosts), source.lines()
        starts, sites = statement_starts(lines), statement_starts(host.lines())
        runs = [lines[a:b] for a in starts for b in starts if 8 <= b - a <= 30 and tokens(lines[a:b]) >= 60]
        plants = [("function", lines, host.end)]
        if runs and sites:
            plants.append(("run", random.choice(runs), host.start - 1 + random.choice(sites)))
        for kind, copied, at in plants:
            for variant, pasted in variants(copied):
                text = read_lines(host.path)
                totals[f"planted {kind}s, {variant}"] += 1
                is_caught = bool(checkout.check_with(host.path, text[:at] + pasted + text[at:])["new"])
                totals[f"planted {kind}s, {variant}: caught"] += is_caught
                if not is_caught:
                    print(json.dumps({"missed": [kind, variant], "host": f"{host.path}:{at}", "code": "".join(pasted)}))


def plant_fixes(checkout: Checkout, count: int, totals: Counter[str]) -> None:
    """Changes one call in one of two functions that are exact or renamed copies."""
    pairs = [pair for pair in checkout.check(*SURE)["pairs"] if pair["similarity"] == 1 and "fragment" not in pair["a"]]
    for pair in random.sample(pairs, min(count, len(pairs))):
        path, start, end = checkout.folder / pair["a"]["path"], pair["a"]["start"], pair["a"]["end"]
        text = read_lines(path)
        starts = statement_starts(text[start - 1 : end])
        if calls := [at for at in range(start - 1 + min(starts, default=end), end) if is_call(text[at])]:
            at = random.choice(calls)
            notices = checkout.check_with(path, with_fix(text, at))["left_behind"]
            totals["planted fixes"] += 1
            is_named = any(one["copy"]["path"] == pair["b"]["path"] for one in notices)
            totals["planted fixes: copy named"] += is_named
            if not is_named:
                print(json.dumps({"missed": ["fix"], "line": at + 1, "pair": pair}))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cognate", type=Path)
    parser.add_argument("repository", type=Path)
    parser.add_argument("commits", type=int)
    parser.add_argument("plants", type=int)
    parser.add_argument("--skip", type=int, default=0, help="pass over this many of the latest commits")
    arguments = parser.parse_args()
    checkout, totals = Checkout(arguments.cognate.resolve(), arguments.repository.resolve()), Counter[str]()
    random.seed(arguments.skip)
    head = checkout.run("git", "rev-parse", "HEAD").strip()
    history = [
        "git",
        "rev-list",
        "--first-parent",
        f"--skip={arguments.skip}",
        f"--max-count={arguments.commits}",
        head,
    ]
    for commit in checkout.run(*history).split():
        checkout.run("git", "checkout", "--quiet", "--force", commit)
        report = checkout.check("--since", "HEAD~1", "--top", "0")
        print(json.dumps({"commit": commit, "new": report["new"], "left_behind": report["left_behind"]}))
        totals.update({"commits": 1, "failed": bool(report["new"]), "with notices": bool(report["left_behind"])})
    checkout.run("git", "checkout", "--quiet", "--force", head)
    plant_copies(checkout, arguments.plants, totals)
    plant_fixes(checkout, arguments.plants, totals)
    print(json.dumps(dict(sorted(totals.items()))), file=sys.stderr)


if __name__ == "__main__":
    main()
