"""Finds code clones, and removes them from a table of code.

Each function runs the `cognate` command that this package installs. Its keyword arguments are that command's flags,
with `_` for `-`: `min_tokens=30`, `match="scored"`, `exclude=["vendor", "*.min.js"]`, `strict=True`.
"""

import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from ._command import CognateError, CognateWarning, Option, run
from ._sources import Source, Sources

__all__ = ["Clones", "CognateError", "CognateWarning", "Deduplicated", "Option", "Source", "dedup", "find"]


@dataclass(frozen=True)
class Clones:
    """`pairs` has the columns of `--format parquet`, and `groups` those of `--format groups`.

    For a table in memory, `pairs` also has `row_a` and `row_b`, and `groups` has `row`.
    """

    pairs: pa.Table
    groups: pa.Table


@dataclass(frozen=True)
class Deduplicated:
    """The rows that stay, the others each with its kept twin, and the summary that the command prints."""

    kept: pa.Table
    removed: pa.Table
    summary: str


def find(source: Source, *, against: Source | None = None, **options: Option) -> Clones:
    """The clones in paths, or in an Arrow, pandas or Polars table. With `against`, only those across the two.

    Paths of Parquet or JSON Lines files need `from_="table"`.
    """
    with tempfile.TemporaryDirectory(prefix="cognate-") as scratch:
        sources = Sources(Path(scratch), source, against)
        options = {"work": Path(scratch, "work"), **sources.options, **options}
        tables: list[pa.Table] = []
        # The second run finds every stage current.
        for form, sides in [("parquet", ["_a", "_b"]), ("groups", [""])]:
            output = Path(scratch, form)
            run("run", sources.paths, {**options, "format": form, "output": output}, warns=not tables)
            tables.append(sources.with_rows(pq.read_table(output), sides))
        return Clones(*tables)


def dedup(source: Source, *, against: Source | None = None, keep: str = "first", **options: Option) -> Deduplicated:
    """Removes each row that is a clone of a kept one, or with `against` each that holds a clone of a function there.

    `keep` is "first", "largest", or a column whose greatest value wins.
    """
    with tempfile.TemporaryDirectory(prefix="cognate-") as scratch:
        sources = Sources(Path(scratch), source, against)
        options = {"work": Path(scratch, "work"), "output": Path(scratch, "out"), **sources.options, **options}
        summary = run("dedup", sources.paths, {**options, "keep": keep})
        output = Path(str(options["output"]))
        removed = sources.without_files(_read_parts(output / "removed"))
        kept = _read_parts(output / "kept") if sources.table is None else _without_rows(sources.table, removed)
        # The last line names the output folder.
        summary = summary.rstrip().rpartition("\n")[0].replace(scratch + os.sep, "")
        return Deduplicated(kept, removed, summary)


def _read_parts(folder: Path) -> pa.Table:
    return pa.concat_tables(map(pq.read_table, sorted(folder.glob("*.parquet"))), promote_options="permissive")


def _without_rows(table: pa.Table, removed: pa.Table) -> pa.Table:
    """Slices keep every type as it is, even one that Parquet or `Table.filter` lacks."""
    rows = [row for row in removed["row"].to_pylist() if row is not None]
    starts, ends = [0, *(row + 1 for row in rows)], [*rows, len(table)]
    slices = [table.slice(start, end - start) for start, end in zip(starts, ends, strict=True) if start < end]
    return pa.concat_tables(slices or [table.slice(0, 0)])
