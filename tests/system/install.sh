#!/usr/bin/env bash
# `cargo install` works from a package archive and from a git URL, and the binary runs outside the checkout.
# So does a program that uses the packaged library.
set -euo pipefail
repository=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Debug builds share the tests' compiled dependencies. INSTALL_PROFILE=release builds what users get.
install_and_run() {
  local name=$1
  shift
  cargo install --quiet --locked --profile "${INSTALL_PROFILE:-dev}" --target-dir "$scratch/target" \
    --root "$scratch/$name" "$@"
  "$scratch/$name/bin/cognate" run shop --work "$name.work" --format csv >"$name.csv"
  diff expected.csv "$name.csv"
}

cargo package --quiet --locked --allow-dirty --no-verify --target-dir "$scratch"
cd "$scratch"
cp -r "$repository/examples/shop" shop
"$COGNATE" run shop --format csv >expected.csv
grep -q 'shop/billing/Invoices.java,.*,shop/billing/Quotes.java' expected.csv
# A copy, so that installing does not replace the binary under test.
mkdir target
cp -a "$repository/target/debug" target/
[ "${INSTALL_PROFILE:-dev}" = dev ] || cp -a "$repository/target/$INSTALL_PROFILE" target/

tar --extract --file package/cognate-*.crate
install_and_run from-archive --path cognate-*/
install_and_run from-git --git "file://$repository" --rev "$(git -C "$repository" rev-parse HEAD)" cognate

mkdir -p caller/src
cp cognate-*/examples/duplicates.rs caller/src/main.rs
cp cognate-*/Cargo.lock caller/
cat >caller/Cargo.toml <<MANIFEST
[package]
name = "caller"
edition = "2024"

[dependencies]
cognate = { path = "../$(echo cognate-*/)" }

$(sed -n '/^\[profile.dev\]/,$p' "$repository/Cargo.toml")

# As in the tests, so that compiled dependencies are shared.
[profile.dev.package.cognate]
opt-level = 0
MANIFEST
cargo run --quiet --offline --manifest-path caller/Cargo.toml --target-dir target -- shop >called.txt
grep -q '^11 lines to save in ' called.txt
[ "$(grep -c '% "shop/' called.txt)" = 3 ]
echo "installed from an archive and from git, and called as a library"
