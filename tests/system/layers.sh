#!/usr/bin/env bash
# The check of the layers fails on each kind of import that it forbids.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Adds a line to the start of a file, in a copy of the source.
refuses() {
  local file=$1 line=$2 complaint=$3
  rm -rf "$scratch/src"
  cp -r src "$scratch/"
  sed -i "1i $line" "$scratch/src/$file"
  if scripts/check_layers.py "$scratch/src" 2>"$scratch/said"; then
    echo "$file may not have: $line" >&2
    exit 1
  fi
  grep -q "$complaint" "$scratch/said"
}

refuses dataset/shard.rs 'use crate::{error::ErrorKind, stages::{Execution as Run}};' 'higher layer'
refuses similarity/join.rs 'fn f() { crate::source::list(); }' 'higher layer'
refuses stages/index.rs 'use super::rank::recipe;' 'no stage may import another'
refuses dataset/manifest.rs 'use super::Dataset;' 'import each other'
refuses results/filter.rs 'use clap::ValueEnum;' 'belongs in cli'
echo "the layers are checked"
