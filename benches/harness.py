"""Running and measuring commands, and printing the results as Markdown."""

import hashlib
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

Word = str | Path
STAGES = {"tokenize": "tokens", "rank": "ranks", "index": "index", "query": "candidates", "verify": "clones"}
# Short trials are the noisiest, so they are repeated up to five times as often while this lasts.
SECONDS_PER_REPEAT = 30
STAGE_LINE = re.compile(r"^(\w+): written \(([\d.]+) s\)$", re.MULTILINE)


@dataclass(frozen=True)
class Cost:
    """Seconds of wall time and of CPU, peak resident megabytes, and the wall time of each stage that was logged."""

    wall: float
    cpu: float
    peak: float
    stages: dict[str, float]

    def cells(self) -> list[str]:
        return [f"{self.wall:.2f} s", f"{self.cpu:.2f} s", f"{self.peak:,.0f} MB"]


@dataclass(frozen=True)
class SourceFile:
    path: str
    language: str
    code_lines: int
    size: int


def median(costs: Iterable[Cost]) -> Cost:
    """The median times, and the highest peak."""
    runs = list(costs)
    return Cost(
        statistics.median(run.wall for run in runs),
        statistics.median(run.cpu for run in runs),
        max(run.peak for run in runs),
        {stage: statistics.median(run.stages[stage] for run in runs) for stage in runs[0].stages},
    )


def disk_bytes(folder: Path) -> int:
    files = (Path(parent, name) for parent, _, names in os.walk(folder) for name in names)
    return sum(file.lstat().st_size for file in files)


def megabytes(size: float) -> str:
    return f"{size / 1e6:,.1f} MB"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n### {title}\n")
    for row in [header, ["---"] + ["---:"] * (len(header) - 1), *rows]:
        print("| " + " | ".join(row) + " |", flush=True)


@dataclass(frozen=True)
class Bench:
    """The binary under test, and the folder that holds the corpora and scratch space."""

    binary: Path
    folder: Path
    repeats: int

    @property
    def corpora(self) -> Path:
        return self.folder / "corpora"

    @property
    def work(self) -> Path:
        return self.folder / "work"

    @property
    def report(self) -> Path:
        return self.folder / "pairs.csv"

    def measure(self, *command: Word) -> Cost:
        """Runs a command among the corpora. GNU time takes the peak, as a child of Python starts with Python's."""
        with tempfile.NamedTemporaryFile("r") as peak, tempfile.TemporaryFile() as errors:
            timed: list[Word] = ["/usr/bin/time", "--format=%M", f"--output={peak.name}", *command]
            started = time.perf_counter()
            process = subprocess.Popen(timed, cwd=self.corpora, stdout=subprocess.DEVNULL, stderr=errors)
            _, status, usage = os.wait4(process.pid, 0)
            wall = time.perf_counter() - started
            process.returncode = os.waitstatus_to_exitcode(status)
            errors.seek(0)
            log = errors.read().decode(errors="replace")
            if process.returncode != 0:
                sys.exit(f"{' '.join(map(str, command))} failed:\n{log}")
            stages = {stage: float(seconds) for stage, seconds in STAGE_LINE.findall(log)}
            return Cost(wall, usage.ru_utime + usage.ru_stime, int(peak.read()) * 1024 / 1e6, stages)

    def cognate(self, *arguments: Word) -> Cost:
        return self.measure(self.binary, *arguments)

    def empty_work(self) -> None:
        shutil.rmtree(self.work, ignore_errors=True)
        self.report.unlink(missing_ok=True)

    def run(self, *arguments: Word) -> Cost:
        """From source to a CSV file, with the work folder as it is."""
        self.report.unlink(missing_ok=True)
        return self.cognate("run", *arguments, "--work", self.work, "--format", "csv", "-o", self.report, "--verbose")

    def first_run(self, *arguments: Word) -> Cost:
        self.empty_work()
        return self.run(*arguments)

    def first(self, command: str, *arguments: Word) -> Cost:
        """A command that takes a work folder, with an empty one."""
        self.empty_work()
        return self.cognate(command, *arguments, "--work", self.work)

    def in_turn(self, *trials: Callable[[], Cost]) -> list[Cost]:
        """Alternates the trials, so that a noisy moment falls on all of them, and gives the median of each."""
        rounds: list[list[Cost]] = []
        enough = time.monotonic() + self.repeats * SECONDS_PER_REPEAT
        while len(rounds) < self.repeats or (len(rounds) < 5 * self.repeats and time.monotonic() < enough):
            rounds.append([trial() for trial in trials])
        return [median(costs) for costs in zip(*rounds, strict=True)]

    def stage(self, stage: str, sources: Sequence[Word], *options: Word) -> Cost:
        """One stage by hand, in the work folder."""
        datasets = [self.work / name for name in STAGES.values()]
        step = list(STAGES).index(stage)
        return self.cognate(stage, *([datasets[step - 1]] if step else sources), "-o", datasets[step], *options)

    def counts(self, dataset: str) -> dict[str, int]:
        command: list[Word] = [self.binary, "inspect", self.work / dataset, "--json"]
        description: dict[str, Any] = json.loads(subprocess.check_output(command))
        return dict(description["counts"])

    def source_files(self) -> list[SourceFile]:
        """The files that the work folder's tokens were read from."""
        query = "SELECT path, language, code_lines, bytes FROM read_parquet(?) WHERE language <> '' ORDER BY path"
        rows = duckdb.execute(query, [f"{self.work}/tokens/files/*.parquet"]).fetchall()
        return [SourceFile(*row) for row in rows]

    def report_digest(self) -> tuple[int, str]:
        """The number of pairs in the last report, and the start of its SHA-256."""
        lines, digest = 0, hashlib.sha256()
        with self.report.open("rb") as report:
            while chunk := report.read(1 << 22):
                lines += chunk.count(b"\n")
                digest.update(chunk)
        return lines - 1, digest.hexdigest()[:12]

    def floor(self, files: Iterable[SourceFile]) -> Cost:
        """Reading each file once, on every core. It also warms the page cache."""
        listing = self.folder / "floor.list"
        listing.write_text("".join(f"{file.path}\0" for file in files))
        return self.measure("xargs", "--null", f"--arg-file={listing}", f"--max-procs={os.cpu_count()}", "cat")
