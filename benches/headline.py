"""OpenJDK and Linux: whole runs, each stage, the filters, reuse, shards and memory."""

import shutil
import statistics
import sys
from collections.abc import Callable
from functools import partial

from harness import STAGES, Bench, Cost, disk_bytes, median, megabytes, table

CORPORA = ["openjdk", "linux"]
FUNNEL = ["all_pairs", "after_length", "after_prefix", "after_position", "after_signature", "verified"]
JSCPD = ["jscpd", "-f", "java", "--skip-comments", "-l", "6", "--similarity=0.7", "--kind", "ast"]
COST_HEADER = ["Wall", "CPU", "Peak memory"]


def whole_runs(bench: Bench) -> None:
    rows, notes, per_token = [], [], []
    for corpus in CORPORA:
        bench.first_run(corpus)
        tokens, files = bench.counts("tokens"), bench.source_files()
        default, floor, single, shape, scored, fragments = bench.in_turn(
            partial(bench.first_run, corpus),
            partial(bench.floor, files),
            partial(bench.first_run, corpus, "--threads", "1"),
            partial(bench.first_run, corpus, "--match", "shape"),
            partial(bench.first_run, corpus, "--match", "scored"),
            partial(bench.first_run, corpus, "--granularity", "fragment"),
        )
        variants = {"": default, ", --threads 1": single, ", --match shape": shape, ", --match scored": scored}
        variants |= {", --granularity fragment": fragments, ", reading each file once": floor}
        for label, cost in variants.items():
            rows.append([corpus + label, *cost.cells(), f"{cost.wall / default.wall:.2f}"])
        if corpus == "openjdk":
            peer = bench.measure(*JSCPD, corpus)
            rows.append([f"{corpus}, jscpd near-miss", *peer.cells(), f"{peer.wall / default.wall:.1f}"])
        per_token.append(default.wall / tokens["tokens"])
        notes.append(
            f"{corpus}: {tokens['files_read']:,} files, {megabytes(tokens['bytes'])}, {tokens['code_lines']:,} code "
            f"lines, {tokens['tokens']:,} tokens in functions, {per_token[-1] * 1e9:.0f} ns a token"
        )
    table("Source to CSV", ["Run", *COST_HEADER, "Wall over the default run's"], rows)
    print("", *notes, f"A token of Linux costs {per_token[1] / per_token[0]:.2f} times one of OpenJDK.", sep="\n")


def commands(bench: Bench) -> None:
    util, output = "openjdk/java.base/java/util", bench.folder / "deduplicated"

    def dedup() -> Cost:
        shutil.rmtree(output, ignore_errors=True)
        return bench.first("dedup", "openjdk", "-o", output)

    later = partial(bench.cognate, "report", "--work", bench.work)
    trials: dict[str, Callable[[], Cost]] = {
        "check": partial(bench.first, "check", "openjdk"),
        "dedup": dedup,
        "run, on 3 MB": partial(bench.first, "run", "openjdk/java.base/java/time"),
        "run": partial(bench.first, "run", "openjdk"),
        "report": later,
        "report, as HTML": partial(later, "--format", "html"),
        "diff": partial(
            bench.cognate, "diff", f"{util}/Vector.java:260", f"{util}/ArrayList.java:235", "--work", bench.work
        ),
        "search": partial(bench.cognate, "search", bench.work, f"{util}/Vector.java"),
    }
    rows = [[name, *cost.cells()] for name, cost in zip(trials, bench.in_turn(*trials.values()), strict=True)]
    table("Each command on OpenJDK", ["Command", *COST_HEADER], rows)


def by_stage(bench: Bench, corpus: str, mode: str) -> list[Cost]:
    bench.empty_work()
    costs = [bench.stage(stage, [corpus], *(["--match", mode] if stage == "rank" else [])) for stage in STAGES]
    return [*costs, bench.cognate("report", bench.work / "clones", "--format", "csv", "-o", bench.report)]


def stages(bench: Bench) -> None:
    funnels = []
    for corpus in CORPORA:
        for mode in ["tokens", "shape"]:
            rounds = [by_stage(bench, corpus, mode) for _ in range(bench.repeats)]
            sizes = [disk_bytes(bench.work / name) for name in STAGES.values()] + [bench.report.stat().st_size]
            columns = zip([*STAGES, "report"], map(median, zip(*rounds, strict=True)), sizes, strict=True)
            rows = [[stage, *cost.cells(), megabytes(size)] for stage, cost, size in columns]
            table(f"Stages: {corpus}, --match {mode}", ["Stage", *COST_HEADER, "On disk"], rows)
            counts, (pairs, digest) = bench.counts("clones"), bench.report_digest()
            funnels.append([f"{corpus}, {mode}", *(f"{counts[step]:,}" for step in FUNNEL), f"{pairs:,}", digest])
    header = ["Run", "All pairs", "Length", "Prefix", "Position", "Signature", "Verified", "Reported", "CSV's SHA-256"]
    table("Pairs left by each filter", header, funnels)


def reuse(bench: Bench) -> None:
    labels = ["first run", "unchanged", "--threshold 0.8", "--threshold 0.65"]
    costs = bench.in_turn(
        partial(bench.first_run, "openjdk"),
        partial(bench.run, "openjdk"),
        *(partial(bench.run, "openjdk", *label.split()) for label in labels[2:]),
    )
    rows = [[name, *cost.cells(), f"{cost.wall / costs[0].wall:.0%}"] for name, cost in zip(labels, costs, strict=True)]
    table("Reuse on OpenJDK, to CSV", ["Run", *COST_HEADER, "Of the first run"], rows)

    def after_an_edit() -> Cost:
        file = bench.corpora / "linux/kernel/fork.c"
        original = file.read_bytes()
        try:
            file.write_bytes(original + b"int added(void) { return 1; }\n")
            return bench.run("linux")
        finally:
            file.write_bytes(original)

    costs = bench.in_turn(partial(bench.first_run, "linux"), partial(bench.run, "linux"), after_an_edit)
    labels = ["first run", "unchanged", "one file edited"]
    rows = [[name, *cost.cells(), f"{cost.wall / costs[0].wall:.0%}"] for name, cost in zip(labels, costs, strict=True)]
    table("Reuse on Linux, to CSV", ["Run", *COST_HEADER, "Of the first run"], rows)


def sharded(bench: Bench, count: int, listed: bool) -> dict[str, list[float]]:
    """The CPU time of each shard of each stage, one process at a time."""
    bench.empty_work()
    listing = bench.folder / "linux.listing"
    listing.unlink(missing_ok=True)
    times = {"list": [bench.cognate("list", "linux", "-o", listing).cpu]} if listed else {}
    sources = ["--listing", str(listing)] if listed else ["linux"]
    for stage in STAGES:
        times[stage] = [bench.stage(stage, sources, "--shard", f"{index}/{count}").cpu for index in range(count)]
    bench.cognate("report", bench.work / "clones", "--format", "csv", "-o", bench.report)
    return times


def shards(bench: Bench) -> None:
    divisions = [(1, False), (16, True), (16, False)]
    rounds, reports = [], set()
    for _ in range(bench.repeats):
        for count, listed in divisions:
            rounds.append(sharded(bench, count, listed))
            reports.add(bench.report_digest())
    if len(reports) != 1:
        sys.exit(f"the shard count changed the report: {reports}")

    def medians(division: int, stage: str) -> list[float]:
        runs = [times.get(stage, [0.0]) for times in rounds[division :: len(divisions)]]
        return [statistics.median(shard) for shard in zip(*runs, strict=True)]

    rows, totals = [], [0.0] * len(divisions)
    for stage in ["list", *STAGES]:
        sums = [sum(medians(division, stage)) for division in range(len(divisions))]
        totals = [total + more for total, more in zip(totals, sums, strict=True)]
        spread = max(medians(1, stage)) / statistics.mean(medians(1, stage))
        rows.append([stage, *(f"{seconds:.2f} s" for seconds in sums), f"{spread:.2f}"])
    rows.append(["total", *(f"{total:.2f} s ({total / totals[0]:.2f})" for total in totals), ""])
    header = ["Stage", "1 shard", "16 shards", "16 that each walk the tree", "Slowest of 16 over the mean"]
    table("CPU time of shards on Linux", header, rows)


def memory(bench: Bench) -> None:
    budgets = ["16G", "512M", "128M"]
    reports = set()

    def within(budget: str) -> Cost:
        cost = bench.first_run("linux", "--memory", budget)
        reports.add(bench.report_digest())
        return cost

    costs = bench.in_turn(*(partial(within, budget) for budget in budgets))
    if len(reports) != 1:
        sys.exit(f"the memory budget changed the report: {reports}")
    rows = [
        [size, *cost.cells(), f"{cost.wall / costs[0].wall:.2f}"] for size, cost in zip(budgets, costs, strict=True)
    ]
    table("Linux within a budget", ["--memory", *COST_HEADER, "Wall over the first"], rows)
