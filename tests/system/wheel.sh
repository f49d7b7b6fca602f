#!/usr/bin/env bash
# The wheel installs into a new environment that has no Rust, and the documented Python example runs there.
set -euo pipefail
repository=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# A debug build is the tests' own. INSTALL_PROFILE=release builds what users get.
maturin build --quiet --profile "${INSTALL_PROFILE:-dev}" --strip=false --out "$scratch/wheels"
cd "$scratch"
python3 -m venv environment
cp -r "$repository/examples" examples
mapfile -t readers < <(grep -E '^(duckdb|pandas|polars|pyarrow)==' "$repository/tests/system/requirements.txt")
environment/bin/pip install --quiet --disable-pip-version-check --no-compile wheels/cognate_clones-*.whl "${readers[@]}"

bare=(env "PATH=$scratch/environment/bin")
"${bare[@]}" cognate run examples/shop --format csv >pairs.csv
"${bare[@]}" python "$repository/tests/system/wheel_check.py" "$repository/docs/python.md"
