#!/usr/bin/env bash
# The pre-commit hooks, configs/ci.toml and the commands of examples/ci/github.yml stop a new copy in a Git repository.
set -euo pipefail
repository=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
PATH="$(dirname "$COGNATE"):$PATH"
export PRE_COMMIT_HOME=$scratch/cache GITHUB_STEP_SUMMARY=$scratch/summary.md GIT_CONFIG_GLOBAL=$scratch/gitconfig
git config --global user.name test
git config --global user.email test@example.invalid

commit() {
  git add --all
  git commit --quiet --message "$1"
}

# The commit must fail, and name the place that the second argument matches.
refused() {
  if commit "$1" 2>../refusal; then
    echo "the hook let this through: $1" >&2
    exit 1
  fi
  grep --quiet "$2" ../refusal
}

git init --quiet --initial-branch main hooks
cp "$repository/.pre-commit-hooks.yaml" hooks
pre-commit validate-manifest hooks/.pre-commit-hooks.yaml
(cd hooks && commit "Add the hooks")

git init --quiet --initial-branch main project
cd project
cp -r "$repository/examples/shop" "$repository/configs/ci.toml" .
mv ci.toml cognate.toml
cat >.pre-commit-config.yaml <<YAML
repos:
  - repo: $scratch/hooks
    rev: $(git -C ../hooks rev-parse HEAD)
    hooks:
      - id: cognate-installed
YAML
pre-commit install >/dev/null
git add --all
cognate run --update-baseline >/dev/null
commit "Start with known clones"
git mv shop/native shop/moved
commit "Move some of them"

# The hook must choose its own files, also where the configuration does not.
sed -i '/^tracked/d' cognate.toml
echo "A commit needs a change." >notes.txt
git add cognate.toml notes.txt
cp shop/inventory/StockExport.java shop/Scratch.java
git commit --quiet --message "Leave a copy untracked"
rm shop/Scratch.java

echo 'built/' >.gitignore
mkdir built
cp shop/inventory/StockExport.java "built/-it's \"größer\" *.java"
git add --force built
refused "Add an ignored copy" 'größer" \*.java:15  escape'
git rm --quiet --force -r built

cp "$repository/configs/ci.toml" cognate.toml
cp shop/inventory/StockExport.java shop/Copy.java
refused "Add a copy" 'shop/Copy.java:15  escape'

# The gate on a change needs neither configuration nor baseline.
git rm --quiet --force cognate.toml cognate-baseline.json
sed -i 's/cognate-installed/cognate-check-installed/' .pre-commit-config.yaml
refused "Add a copy" 'shop/Copy.java:[0-9]* is a new copy of shop/'

git update-ref refs/remotes/origin/main HEAD
sed -n 's/^ *\(cognate check .*\)/\1/p' "$repository/examples/ci/github.yml" | GITHUB_BASE_REF=main bash >../annotations
grep --quiet '^::error file=shop/Copy.java,' ../annotations
grep --quiet 'shop/Copy.java:' "$GITHUB_STEP_SUMMARY"
grep --quiet '"uri":"shop/Copy.java"' clones.sarif
grep --quiet 'shop/Copy.java' clones.html

python3 - "$repository/examples/ci/github.yml" <<'PYTHON'
import sys, yaml
workflow = yaml.load(open(sys.argv[1]), yaml.BaseLoader)
assert workflow["permissions"] == {"actions": "read", "contents": "read", "security-events": "write"}
assert "pull_request" in workflow["on"] and workflow["on"]["push"]["branches"] == ["main"]
PYTHON
echo "The gate: ok"
