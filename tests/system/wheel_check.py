"""Uses the installed `cognate` module, and reads what `dedup` writes with pyarrow, Polars and DuckDB."""

import datetime
import decimal
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import threading
import time
import warnings
from pathlib import Path

import cognate
import duckdb
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq


def function(stem: str) -> str:
    return f"def {stem}(values):\n" + "".join(f"    {stem}{line} = values[{line}] + {stem}\n" for line in range(12))


ROWS = pa.table(
    {
        "path": pa.array(["a.py", "a.py", None, "c.py", "d.py"]).dictionary_encode(),
        "content": pa.array(
            [function("red"), function("red") + "x = 1", "", None, function("blue")], pa.large_string()
        ),
        "stars": pa.array([1, 5, None, 2, None], pa.int16()),
        "licences": [["MIT", None], ["0BSD"], None, [], ["MIT"]],
        "meta": [{"size": 1, "tags": [1.5]}, None, {"size": None, "tags": None}, None, {"size": 4, "tags": []}],
        "seen": pa.array([datetime.datetime(2024, 1, day) for day in range(1, 6)], pa.timestamp("us")),
        "price": [decimal.Decimal("1.50"), None, None, decimal.Decimal("-2.25"), None],
        "blob": [b"\xff", b"", None, b"\0", b"x"],
    }
)


def documented_examples_run(page: Path) -> None:
    examples = re.findall(r"```python\n(.*?)```\n\n```text\n(.*?)```", page.read_text(), flags=re.DOTALL)
    assert examples
    for code, printed in examples:
        assert subprocess.check_output([sys.executable, "-c", code], text=True) == printed, code


def other_programs_read_the_output() -> None:
    pq.write_table(ROWS, "rows.parquet", row_group_size=2, compression="gzip")
    nested = ROWS.select(["path", "content", "stars", "licences", "meta"])
    Path("rows.jsonl").write_text("".join(json.dumps(row) + "\n" for row in nested.to_pylist()))
    for source, table in [("rows.parquet", ROWS), ("rows.jsonl", nested)]:
        subprocess.run(["cognate", "dedup", source, "-o", "out"], check=True, stdout=subprocess.DEVNULL)
        expected = table.take([0, 2, 3, 4]).to_pylist()
        assert pq.read_table("out/kept").to_pylist() == expected
        assert pl.read_parquet("out/kept/*.parquet").to_dicts() == expected
        assert duckdb.execute("SELECT kept FROM 'out/kept/*.parquet' kept").fetchall() == [(row,) for row in expected]
        assert duckdb.execute("SELECT row, kept_row FROM 'out/removed/*.parquet'").fetchall() == [(1, 0)]
        assert pl.read_parquet("out/removed/*.parquet")["kept_path"].to_list() == ["a.py"]
        if table is ROWS:
            assert pq.read_table("out/kept").schema == pq.read_table(source).schema


def every_kind_of_table_works() -> None:
    tables: list[cognate.Source] = [ROWS, pl.DataFrame(ROWS), ROWS.to_pandas()]
    for table in tables:
        result = cognate.dedup(table, keep="stars")
        assert result.removed.select(["row", "kept_row", "file"]).to_pylist() == [{"row": 0, "kept_row": 1, "file": ""}]
        assert result.kept["stars"].to_pylist() == [5, None, 2, None]
        assert "Removed 1 of 5 rows" in result.summary
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            clones = cognate.find(table)
        assert [warning.category for warning in caught] == [cognate.CognateWarning]
        pairs = clones.pairs.select(["path_a", "row_a", "row_b"]).to_pylist()
        assert pairs == [{"path_a": "a.py", "row_a": 0, "row_b": 1}]
        assert clones.groups["row"].to_pylist() == [0, 1]
    benchmark = pa.table({"path": ["task.py"], "content": [function("blue")]})
    assert cognate.dedup(ROWS, against=benchmark).removed["row"].to_pylist() == [4]
    Path("solution.py").write_text(function("blue"))
    across = cognate.find("solution.py", against=benchmark).pairs.select(["path_a", "row_a", "path_b", "row_b"])
    assert across.to_pylist() == [{"path_a": "solution.py", "row_a": None, "path_b": "task.py", "row_b": 0}]


def errors_are_exceptions() -> None:
    sources: list[cognate.Source] = ["missing", ROWS.drop_columns(["content"])]
    for source, words in zip(sources, ["does not exist", "its columns are path"], strict=True):
        try:
            cognate.find(source)
        except cognate.CognateError as error:
            assert words in str(error), error
        else:
            raise AssertionError(words)


def an_interrupt_ends_the_command() -> None:
    # The command waits for a writer to this pipe for ever.
    os.mkfifo("list")
    children = Path(f"/proc/self/task/{os.getpid()}/children")
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(1, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
    started = time.monotonic()
    try:
        cognate.find("examples", files_from="list")
    except KeyboardInterrupt:
        assert time.monotonic() - started >= 1 and not (children.exists() and children.read_text())
    else:
        raise AssertionError("not interrupted")


assert shutil.which("cargo") is None
documented_examples_run(Path(sys.argv[1]))
other_programs_read_the_output()
every_kind_of_table_works()
errors_are_exceptions()
an_interrupt_ends_the_command()
print("the wheel works")
