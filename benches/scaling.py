"""Growing inputs: nested samples of real code, a synthetic corpus beyond it, and copies of one function."""

import random
import shutil
import subprocess
import sys
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, count, takewhile
from pathlib import Path

from harness import STAGES, Bench, Cost, SourceFile, disk_bytes, megabytes, table
from plots import plot

REAL = ["openjdk", "linux", "linux-6.12", "gcc-12", "gcc-11", "gdb", "binutils", "glibc", "openjfx", "go"]
SYNTHETIC_LINES = 250_000_000
SEED = 2016
FUNCTION = """int total(const int *values, int count, int limit)
{
    int sum = 0;
    for (int at = 0; at < count; at++)
        sum += values[at] < limit ? values[at] : limit;
    return sum;
}
"""
RENAMED = """def price_{own}(items_{own}, rate):
    total_{own} = 0
    for item in items_{own}:
        if item.count > 3 and item.price > 0:
            total_{own} += weigh_{called}(item.price, item.count) * rate
        else:
            total_{own} += item.price
    audit.note_{called}(items_{own}, total_{own})
    return round(total_{own} * 100) / 100
"""


@dataclass(frozen=True)
class Point:
    """One input size: what a run cost and what it found."""

    label: str
    cost: Cost
    tokens: dict[str, int]
    clones: dict[str, int]
    pairs: int
    work_bytes: int

    @property
    def lines(self) -> int:
        return self.tokens["code_lines"]


def point(bench: Bench, label: str, cost: Cost) -> Point:
    pairs, _ = bench.report_digest()
    return Point(label, cost, bench.counts("tokens"), bench.counts("clones"), pairs, disk_bytes(bench.work))


def first_lines(files: list[SourceFile], lines: int) -> list[SourceFile]:
    """The shortest start of `files` with at least this many code lines."""
    before = accumulate((file.code_lines for file in files), initial=0)
    return files[: sum(1 for _ in takewhile(lambda so_far: so_far < lines, before))]


def shuffled_real_files(bench: Bench) -> list[SourceFile]:
    bench.empty_work()
    bench.stage("tokenize", REAL)
    files = bench.source_files()
    random.Random(SEED).shuffle(files)
    return files


def real_points(bench: Bench, files: list[SourceFile]) -> list[Point]:
    total = sum(file.code_lines for file in files)
    sizes = [*takewhile(lambda size: size < total, (10**power for power in count(3))), total // 10, total]
    points, listing = [], bench.folder / "sample.list"
    for size in sorted(sizes):
        sample = sorted(first_lines(files, size), key=lambda file: file.path)
        listing.write_text("".join(f"{file.path}\n" for file in sample))
        _, cost = bench.in_turn(partial(bench.floor, sample), partial(bench.first_run, "--files-from", listing))
        points.append(point(bench, "real", cost))
    return points


def synthesize(bench: Bench, files: list[SourceFile]) -> dict[str, list[SourceFile]]:
    """Adds edited copies of the C, C++ and Java files to reach the synthetic size, by folder."""
    editable = [file for file in files if file.language in ("c", "cpp", "java")]
    missing = SYNTHETIC_LINES - sum(file.code_lines for file in files)
    copies: list[list[SourceFile]] = []
    while missing > 0:
        # A little over, since the edits drop some lines.
        copies.append(first_lines(editable, missing + SYNTHETIC_LINES // 1000))
        missing -= sum(file.code_lines for file in copies[-1])
    folders = [f"synthetic-{seed}" for seed in range(1, len(copies) + 1)]
    absent = [(seed, copy) for seed, copy in enumerate(copies, 1) if not (bench.corpora / folders[seed - 1]).exists()]
    # The copies in whole disk blocks, and room for the work folder and the report.
    needed = sum(file.size + 4096 for _, copy in absent for file in copy) + 30 * 10**9
    if shutil.disk_usage(bench.folder).free < needed:
        sys.exit(
            f"the synthetic corpus needs {megabytes(needed)} free in {bench.folder}; set BENCH_DIR to a larger disk"
        )
    for seed, copy in absent:
        unfinished = bench.corpora / ".unfinished"
        shutil.rmtree(unfinished, ignore_errors=True)
        command: list[str | Path] = [bench.binary.parent / "examples/synthesize", str(seed), unfinished]
        subprocess.run(command, input="\0".join(sorted(f.path for f in copy)), text=True, cwd=bench.corpora, check=True)
        unfinished.rename(bench.corpora / folders[seed - 1])
    return dict(zip(folders, copies, strict=True))


def synthetic_point(bench: Bench, files: list[SourceFile]) -> Point:
    bench.empty_work()
    copies = synthesize(bench, files)
    copied = [replace(file, path=f"{folder}/{file.path}") for folder, copy in copies.items() for file in copy]
    all_files = sorted(files + copied, key=lambda file: file.path)
    # The first reading warms the page cache.
    floor = [bench.floor(all_files) for _ in range(2)][-1]
    result = point(bench, "synthetic", bench.first_run(*REAL, *copies, "--memory", "2G"))
    print(f"\nReading each file of the synthetic corpus once takes {floor.wall:.1f} s.")
    print(f"Its CSV has {megabytes(bench.report.stat().st_size)}; {result.clones['distinct_blocks']:,} of its", end=" ")
    print(f"{result.clones['blocks']:,} compared functions have distinct bags.")
    return result


def scale(bench: Bench, with_synthetic: bool) -> None:
    files = shuffled_real_files(bench)
    real = real_points(bench, files)
    points = [*real, synthetic_point(bench, files)] if with_synthetic else real

    def step(larger: Point) -> str:
        smaller = min(real, key=lambda other: abs(larger.lines / other.lines - 10))
        if larger.label != "real" or smaller is larger:
            return ""
        return f"{larger.cost.wall / smaller.cost.wall:.1f} for {larger.lines / smaller.lines:.1f}"

    rows = [
        [p.label, f"{p.lines:,}", megabytes(p.tokens["bytes"]), *p.cost.cells(), step(p), f"{p.pairs:,}"]
        + [f"{p.work_bytes / p.tokens['bytes']:.0%}"]
        for p in points
    ]
    header = ["Input", "Code lines", "Source", "Wall", "CPU", "Peak memory", "Times the wall, for times the lines"]
    table("Scaling", [*header, "Pairs", "Work folder over source"], rows)
    stage_times = [(p, [p.cost.stages[stage] for stage in STAGES]) for p in points]
    rows = [[p.label, f"{p.lines:,}", *(f"{s:.2f} s" for s in [*t, p.cost.wall - sum(t)])] for p, t in stage_times]
    table("Wall time of each stage", ["Input", "Code lines", *STAGES, "report"], rows)
    filters = {
        "no filter": "all_pairs",
        "length and prefix filters": "after_prefix",
        "position filter": "after_position",
        "signature filter": "after_signature",
    }
    rows = [[p.label, f"{p.lines:,}", *(f"{p.clones.get(name, 0):,}" for name in filters.values())] for p in points]
    table("Candidates", ["Input", "Code lines", *filters], rows)

    walls = {label: [(p.lines, p.cost.wall) for p in points if p.label == label] for label in ("real", "synthetic")}
    plot(bench.folder / "scaling.svg", "Seconds from source to CSV", walls)
    curves = {label: [(p.lines, float(p.clones.get(name, 0))) for p in real] for label, name in filters.items()}
    plot(bench.folder / "candidates.svg", "Candidate pairs", curves)


def copies(bench: Bench) -> None:
    def summarize(folder: Path) -> Cost:
        bench.empty_work()
        return bench.cognate("run", folder, "--work", bench.work, "--format", "text", "-o", bench.report)

    rows = []
    for number in (10_000, 100_000, 1_000_000):
        folder = bench.folder / "copies"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        for index in range(number // 100):
            (folder / f"{index}.c").write_text(FUNCTION * 100)
        [cost] = bench.in_turn(partial(summarize, folder))
        pairs = f"{number * (number - 1) // 2:,}"
        if pairs not in bench.report.read_text():
            sys.exit(f"the summary of {number} copies does not give {pairs} pairs")
        rows.append([f"{number:,}", pairs, *cost.cells()])
        shutil.rmtree(folder)
    table("Synthetic copies of one function, to the summary", ["Copies", "Pairs", "Wall", "CPU", "Peak memory"], rows)


def renamed(bench: Bench) -> None:
    def check(number: int, folder: Path) -> Cost:
        bench.empty_work()
        cost = bench.cognate("check", folder, "--work", bench.work, "--format", "text", "-o", bench.report)
        if f"1. {number:,} functions" not in bench.report.read_text():
            sys.exit(f"{number} renamed copies are not one family")
        return cost

    rows = []
    for title, renames_calls in (("Name and variables", False), ("Those, and two called functions", True)):
        folders = {number: bench.folder / f"renamed-{number}" for number in (1_000, 4_000, 10_000)}
        for number, folder in folders.items():
            folder.mkdir(exist_ok=True)
            for index in range(number):
                (folder / f"{index}.py").write_text(RENAMED.format(own=index, called=index if renames_calls else 0))
        costs = bench.in_turn(*(partial(check, number, folder) for number, folder in folders.items()))
        rows.append([title, *(f"{cost.wall:.2f} s" for cost in costs), f"{costs[-1].wall / costs[0].wall:.1f}"])
        for folder in folders.values():
            shutil.rmtree(folder)
    header = ["Renamed", "1,000", "4,000", "10,000", "10,000 over 1,000"]
    table("Synthetic renamed copies of one function, a file each, to the summary of `check`", header, rows)
