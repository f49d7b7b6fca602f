#!/usr/bin/env bash
# Formatting, lints and types, for the Rust, shell and Python in the repository.
set -euo pipefail
cd "$(dirname "$0")/.."

cargo fmt --check
cargo clippy --locked --all-targets -- -D warnings
cargo check --locked
RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps --lib
scripts/check_layers.py
benches/fit.py --check
git ls-files -z '*.sh' .ci/run | xargs -0 shellcheck --external-sources
ruff format --check .
ruff check .
git ls-files -z '*.py' | xargs -0 mypy --strict --cache-dir target/mypy
