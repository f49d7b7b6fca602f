#!/usr/bin/env bash
# Installs the parsers that `make check-spans` needs for Go, JavaScript, TypeScript, PHP and Ruby, on Debian 12.
set -euo pipefail
cd "$(dirname "$0")/.."

packages=(php-ast php-cli php-parser)
command -v go >/dev/null || packages+=(golang-go)
command -v npm >/dev/null || packages+=(npm)
scripts/install-debian-packages.sh "${packages[@]}"
npm install --silent --ignore-scripts --prefix target/tools/spans typescript@5.9.3 @ruby/prism@2.1.0
