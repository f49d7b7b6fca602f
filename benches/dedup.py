"""`cognate dedup` beside the MinHash recipe, on real code as tables; and on a synthetic crowd of edited copies."""

import random
import shutil
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import duckdb
import minhash
import pyarrow as pa
import pyarrow.parquet as pq
from harness import Bench, Cost, disk_bytes, megabytes, table

FILE_BYTES = 16 << 20
CROWD = 100_000


def as_tables(bench: Bench, name: str, corpora: Sequence[str]) -> Path:
    """The source files as Snappy Parquet, in enough files to keep the recipe's processes busy."""
    folder = bench.folder / f"{name}-table"
    if folder.exists():
        return folder
    bench.empty_work()
    bench.stage("tokenize", corpora)
    unfinished = folder.with_suffix(".unfinished")
    shutil.rmtree(unfinished, ignore_errors=True)
    unfinished.mkdir()
    files, paths, size = bench.source_files(), [], 0
    for number, file in enumerate(files):
        paths.append(file.path)
        size += file.size
        if size >= FILE_BYTES or number == len(files) - 1:
            texts = [(bench.corpora / path).read_bytes().decode(errors="replace") for path in paths]
            pq.write_table(pa.table({"path": paths, "content": texts}), unfinished / f"{number:09}.parquet")
            paths, size = [], 0
    return unfinished.rename(folder)


def dedup(bench: Bench, source: Path) -> Cost:
    bench.empty_work()
    shutil.rmtree(bench.folder / "deduplicated", ignore_errors=True)
    return bench.cognate("dedup", source, "-o", bench.folder / "deduplicated", "--work", bench.work, "--memory", "2G")


def recipe(bench: Bench, source: Path) -> Cost:
    shutil.rmtree(bench.folder / "minhash", ignore_errors=True)
    return bench.measure(sys.executable, Path(minhash.__file__).resolve(), source, bench.folder / "minhash")


def paths_in(folder: Path) -> set[str]:
    return {path for (path,) in duckdb.execute("SELECT path FROM read_parquet(?)", [f"{folder}/*.parquet"]).fetchall()}


def jaccard_pairs(source: Path) -> Iterator[tuple[str, str]]:
    """Every pair at 0.8 by MinHash's own measure, exactly: such sets share one of their rarest fifth."""
    rows = pq.read_table(source)
    paths = list(map(str, rows["path"].to_pylist()))
    sets = [frozenset(map(hash, minhash.shingles(str(content)))) for content in rows["content"].to_pylist()]
    frequency = Counter(shingle for own in sets for shingle in own)
    holders: dict[int, list[int]] = {}
    for row, own in enumerate(sets):
        candidates: set[int] = set()
        for shingle in sorted(sorted(own), key=frequency.__getitem__)[: len(own) // 5 + 1]:
            if frequency[shingle] > 1:
                candidates.update(holders.setdefault(shingle, []))
                holders[shingle].append(row)
        for other in candidates:
            if 4 * max(len(own), len(sets[other])) <= 5 * min(len(own), len(sets[other])):
                if 9 * len(own & sets[other]) >= 4 * (len(own) + len(sets[other])):
                    yield paths[other], paths[row]


def overlap_pairs(bench: Bench, source: Path) -> list[tuple[str, str]]:
    """Every pair at 0.8 by Cognate's measure, and those of exact copies."""
    pairs = bench.folder / "pairs.parquet"
    options = ["--from", "table", "--granularity", "file", "--threshold", "0.8", "--min-lines", "1"]
    bench.cognate("run", source, *options, "--work", bench.work, "-o", pairs)
    query = r"""
        SELECT regexp_replace(path_a, '^.*?\.parquet/\d+/', ''), regexp_replace(path_b, '^.*?\.parquet/\d+/', '')
        FROM read_parquet($1)
        UNION SELECT a.path, b.path FROM read_parquet($2) a JOIN read_parquet($2) b USING (content)
        WHERE a.path < b.path
    """
    return duckdb.execute(query, [str(pairs), f"{source}/*.parquet"]).fetchall()


def mistakes(pairs: list[tuple[str, str]], everything: set[str], kept: set[str]) -> list[str]:
    """The removed rows that have no kept twin, and the kept rows that have an earlier one."""
    twinned = {own for a, b in pairs for own, other in [(a, b), (b, a)] if other in kept}
    return [f"{len(everything - kept - twinned):,}", f"{len({max(pair) for pair in pairs if kept.issuperset(pair)}):,}"]


def compare(bench: Bench, name: str, corpora: Sequence[str], with_mistakes: bool) -> None:
    source = as_tables(bench, name, corpora)
    costs = bench.in_turn(partial(dedup, bench, source), partial(recipe, bench, source))
    everything = paths_in(source)
    kept = {
        "cognate dedup": paths_in(bench.folder / "deduplicated/kept"),
        "MinHash": paths_in(bench.folder / "minhash"),
    }
    rows = [
        [tool, *cost.cells(), f"{cost.wall / costs[0].wall:.1f}", f"{len(everything - own):,}"]
        for (tool, own), cost in zip(kept.items(), costs, strict=True)
    ]
    title = f"{name}: {len(everything):,} rows in {megabytes(disk_bytes(source))} of Parquet"
    table(title, ["Tool", "Wall", "CPU", "Largest process", "Wall over Cognate's", "Removed"], rows)
    if with_mistakes:
        measures = {"shingles": list(jaccard_pairs(source)), "tokens": overlap_pairs(bench, source)}
        rows = [
            [f"{tool}, by {measure}", *mistakes(pairs, everything, own)]
            for tool, own in kept.items()
            for measure, pairs in measures.items()
        ]
        table(f"{name}: against all pairs at 0.8", ["Tool", "Removed with no kept twin", "Duplicates left"], rows)


def crowd(bench: Bench) -> None:
    lines = (bench.corpora / "openjdk/java.base/java/util/StringJoiner.java").read_text().splitlines()
    code = [line for line in lines if not line.lstrip().startswith(("/*", "*", "//"))]
    statements = [number for number, line in enumerate(code) if line.endswith(";")]
    rows, source, chance = [], bench.folder / "crowd.parquet", random.Random(1)
    for count, edits in [(CROWD // 10, 3), (CROWD, 3), (CROWD, 12)]:
        copies = []
        for copy in range(count):
            edited = set(chance.sample(statements, edits))
            copies.append("\n".join(f"step{copy}({at});" if at in edited else line for at, line in enumerate(code)))
        pq.write_table(pa.table({"path": [f"{copy}.java" for copy in range(count)], "content": copies}), source)
        cost = dedup(bench, source)
        kept = len(paths_in(bench.folder / "deduplicated/kept"))
        rows.append([f"{count:,}", f"{edits} of {len(statements)}", f"{kept:,}", *cost.cells()])
    table(
        "Synthetic edited copies of one file", ["Copies", "Statements replaced", "Kept", "Wall", "CPU", "Memory"], rows
    )
