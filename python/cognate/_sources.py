"""Handing paths and tables to the command, and giving its results back in the caller's terms."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

import pyarrow as pa
import pyarrow.parquet as pq

from ._command import Option, StrPath


@runtime_checkable
class ArrowStream(Protocol):
    """A table of Arrow, Polars, DuckDB, or pandas 2.2 or later."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


Source = StrPath | Sequence[StrPath] | ArrowStream


def _without_dictionaries(table: pa.Table) -> pa.Table:
    """pyarrow cannot write a dictionary of string views, which is what Polars gives for a categorical column."""
    for place, field in enumerate(table.schema):
        if pa.types.is_dictionary(field.type) and str(field.type.value_type) == "string_view":
            plain = table.column(place).cast(pa.dictionary(field.type.index_type, pa.large_string()))
            table = table.set_column(place, field.name, plain.cast(pa.large_string()))
    return table


def _stored(source: Source, file: Path) -> tuple[list[str], pa.Table | None]:
    """The paths of a source. A table is written to `file` first."""
    if isinstance(source, str | os.PathLike):
        return [os.fspath(source)], None
    if isinstance(source, ArrowStream):
        table = pa.RecordBatchReader.from_stream(source).read_all()
        pq.write_table(_without_dictionaries(table), file, compression="lz4", row_group_size=4096, use_dictionary=False)
        return [str(file)], table
    if isinstance(source, Sequence):
        return [os.fspath(path) for path in source], None
    raise TypeError(f"give paths, or an Arrow, pandas or Polars table, not a {type(source).__name__}")


class Sources:
    """What is searched, and what it is compared with."""

    def __init__(self, scratch: Path, source: Source, against: Source | None) -> None:
        self._prefix = f"{scratch}{os.sep}"
        self.paths, self.table = _stored(source, scratch / "table.parquet")
        older, older_table = ([], None) if against is None else _stored(against, scratch / "against.parquet")
        self._has_table = self.table is not None or older_table is not None
        self.options: dict[str, Option] = {"against": older, "from_": None if self.table is None else "table"}

    def with_rows(self, found: pa.Table, sides: Sequence[str]) -> pa.Table:
        """Splits each `TABLE/ROW/PATH` of a table in memory into the row and its path."""
        for side in sides if self._has_table else []:
            rows: list[int | None] = []
            paths: list[str] = []
            for address in map(str, found[f"path{side}"].to_pylist()):
                is_row = address.startswith(self._prefix)
                row, _, path = address.removeprefix(self._prefix).partition("/")[2].partition("/")
                rows.append(int(row) if is_row else None)
                paths.append(path if is_row else address)
            found = _replaced(found, f"path{side}", paths).append_column(f"row{side}", pa.array(rows, pa.uint64()))
            found = self._without_scratch(found, f"project{side}")
        return found

    def without_files(self, removed: pa.Table) -> pa.Table:
        return self._without_scratch(self._without_scratch(removed, "file"), "kept_file")

    def _without_scratch(self, table: pa.Table, column: str) -> pa.Table:
        """A table in memory is in no file, so its name is empty."""
        names = map(str, table[column].to_pylist())
        return _replaced(table, column, ["" if name.startswith(self._prefix) else name for name in names])


def _replaced(table: pa.Table, column: str, values: list[str]) -> pa.Table:
    return table.set_column(table.schema.get_field_index(column), column, pa.array(values, pa.string()))
