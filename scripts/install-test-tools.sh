#!/usr/bin/env bash
# Installs what `make test-system` and `make lint` need, on Debian 12.
set -euo pipefail
cd "$(dirname "$0")/.."

packages=(chromium git iproute2 munge neovim python3-venv shellcheck slurm-wlm)
command -v npm >/dev/null || packages+=(npm)
scripts/install-debian-packages.sh "${packages[@]}"
scripts/install-python-tools.sh tests/system/requirements.txt
scripts/install-report-validators.sh
