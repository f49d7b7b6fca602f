"""The usual recipe for deduplicating code, as a peer: MinHash of 5-word shingles, LSH at 0.8, and one row a cluster.

Usage: minhash.py TABLES OUTPUT. Each core hashes and writes some of the Parquet files in the folder TABLES.
"""

import multiprocessing
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from rensa import RMinHash  # type: ignore[import-not-found,import-untyped,unused-ignore]

HASHES, BANDS, SHINGLE = 128, 9, 5
# 9 bands of 13 hashes make the fewest mistakes at 0.8.
ROWS = 13
WORD = re.compile(r"\w+")


def shingles(content: str) -> set[str]:
    words = WORD.findall(content)
    return set(map(" ".join, zip(*(words[start:] for start in range(SHINGLE)), strict=False))) or {" ".join(words)}


def contents(table: Path) -> Iterator[str]:
    for batch in pq.ParquetFile(table).iter_batches(256, columns=["content"], use_threads=False):
        yield from map(str, batch["content"].to_pylist())


def band_keys(table: Path) -> list[list[int]]:
    keys = []
    for content in contents(table):
        sketch = RMinHash(HASHES, 42)
        sketch.update(list(shingles(content)))
        digest = sketch.digest()
        keys.append([hash((band, *digest[band * ROWS : (band + 1) * ROWS])) for band in range(BANDS)])
    return keys


def leaders(keys: list[list[int]]) -> list[int]:
    """The first row of each row's cluster."""
    above = list(range(len(keys)))

    def leader(row: int) -> int:
        while above[row] != row:
            above[row] = above[above[row]]
            row = above[row]
        return row

    firsts: dict[int, int] = {}
    for row, own in enumerate(keys):
        for key in own:
            low, high = sorted([leader(row), leader(firsts.setdefault(key, row))])
            above[high] = low
    return [leader(row) for row in range(len(keys))]


def write_kept(table: Path, output: Path, is_kept: list[bool]) -> None:
    pq.write_table(pq.read_table(table, use_threads=False).filter(pa.array(is_kept)), output / table.name)


def main(folder: Path, output: Path) -> None:
    tables = sorted(folder.glob("*.parquet"))
    output.mkdir(parents=True)
    with multiprocessing.Pool() as pool:
        keys = pool.map(band_keys, tables, chunksize=1)
        is_kept = (row == leader for row, leader in enumerate(leaders([row for table in keys for row in table])))
        work = [(table, output, [next(is_kept) for _ in rows]) for table, rows in zip(tables, keys, strict=True)]
        pool.starmap(write_kept, work, chunksize=1)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
