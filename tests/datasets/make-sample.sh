#!/usr/bin/env bash
# Stores examples/shop as the sample of a new format version: make-sample.sh BINARY tests/datasets/vN
# The sample of a released version is never made again.
set -euo pipefail
cognate=$(realpath "$1")
mkdir "$2"
sample=$(realpath "$2")
# The manifests record the folder, so it has a plain name.
scratch=/tmp/cognate-sample
mkdir "$scratch"
trap 'rm -rf "$scratch"' EXIT
cp -r "$(dirname "$0")/../../examples/shop" "$scratch"
cd "$scratch"

for shard in 0/2 1/2; do "$cognate" tokenize shop --part-size 8K -o tokens --shard $shard; done
"$cognate" tokenize shop --granularity fragment -o fragments/tokens

# TOKENS FOLDER MODE
later_stages() {
  "$cognate" rank "$1" -o "$2/ranks" --match "$3"
  "$cognate" index "$2/ranks" -o "$2/index"
  "$cognate" query "$2/index" -o "$2/candidates"
  "$cognate" verify "$2/candidates" -o "$2/clones"
  "$cognate" report "$2/clones" --format csv -o "$2/pairs.csv"
}
later_stages tokens by-tokens tokens
later_stages tokens by-shape shape
later_stages fragments/tokens fragments tokens
cp -r . "$sample"
