#!/usr/bin/env bash
# Unpacks real code into DIR/NAME for each NAME, unless it is there. Needs Debian 12's apt, pip for pythonnet, and
# Git for the corpora in projects.txt.
set -euo pipefail

declare -A packages=(
  [openjdk]=openjdk-17-source
  [linux]=linux-source-6.1
  [linux-6.12]=linux-source-6.12
  [gcc-12]=gcc-12-source
  [gcc-11]=gcc-11-source
  [gdb]=gdb-source
  [binutils]=binutils-source
  [glibc]=glibc-source
  [openjfx]=openjfx-source
  [go]=golang-1.19-src
)
projects=$(realpath "$(dirname "$0")/projects.txt")

if [ $# -lt 2 ]; then
  echo "usage: $0 DIR NAME...  (names: ${!packages[*]} pythonnet LANGUAGE-projects)" >&2
  exit 2
fi
mkdir -p "$1"
root=$(realpath "$1")
shift
scratch=$(mktemp -d "$root/.download-XXXXXX")
trap 'rm -rf "$scratch"' EXIT

# Leaves the package's sources in ./tree: its largest archive unpacked, or else its files as they are.
unpack_debian() {
  apt-get -qq -o APT::Sandbox::User="$(id -un)" download "$1"
  dpkg-deb --extract ./*.deb package
  archive=$(find package -type f -size +1M \( -name '*.tar.xz' -o -name '*.tar.bz2' -o -name src.zip \) \
    -not -path '*/testdata/*' -printf '%s %p\n' | sort -n | tail -n 1 | cut -d ' ' -f 2-)
  case $archive in
    '') mv package tree ;;
    *.zip) python3 -m zipfile --extract "$archive" tree ;;
    *) mkdir tree && tar --extract --file "$archive" --directory tree --strip-components 1 ;;
  esac
}

# Leaves the source files of the corpus's repositories in ./tree, and downloads no other files.
check_out_projects() {
  grep "^$1 " "$projects" | while read -r _ repository commit extensions; do
    folder=tree/${repository#*/}
    git init --quiet "$folder"
    git -C "$folder" remote add origin "https://github.com/$repository"
    git -C "$folder" fetch --quiet --depth 1 --filter=blob:none origin "$commit"
    tr ' ' '\n' <<<"$extensions" | sed 's/^/*./' | git -C "$folder" sparse-checkout set --no-cone --stdin
    git -C "$folder" checkout --quiet --detach "$commit"
    rm -rf "$folder/.git"
  done
  # jscpd leaves larger files out, and both programs must read the same.
  find tree -type f -size +1000000c -delete
}

for name; do
  [ -e "$root/$name" ] && continue
  echo "fetching $name" >&2
  mkdir "$scratch/$name"
  cd "$scratch/$name"
  if [ "$name" = pythonnet ]; then
    python3 -m pip download --quiet --no-deps --no-binary pythonnet pythonnet==3.0.5
    mkdir tree
    tar --extract --file pythonnet-*.tar.gz --directory tree --strip-components 1
  elif grep -q "^$name " "$projects"; then
    check_out_projects "$name"
  else
    unpack_debian "${packages[$name]:?no corpus is called $name}"
  fi
  mv tree "$root/$name"
  cd "$root"
  rm -rf "${scratch:?}/$name"
done
