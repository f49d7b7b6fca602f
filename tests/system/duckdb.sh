#!/usr/bin/env bash
# DuckDB reads every table, and the query in docs/datasets.md lists the pairs that the CSV report does.
set -euo pipefail
repository=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# This project's own code, twice, has copies, near misses and nested functions.
cp -r "$repository/src" src
cp -r "$repository/src/similarity" "$repository/examples/shop" src/results/
for options in "--match shape" "--against src/results" "--min-lines 5000" "--shards 3"; do
  # shellcheck disable=SC2086
  "$COGNATE" run src --min-lines 2 --min-tokens 10 --part-size 256K $options --format csv -o pairs.csv
  python3 "$repository/tests/system/duckdb_check.py" tables
done
python3 "$repository/tests/system/duckdb_check.py" query "$repository/docs/datasets.md"
